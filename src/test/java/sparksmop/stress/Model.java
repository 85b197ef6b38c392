package sparksmop.stress;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import sparksmop.Groups;
import sparksmop.Loss;
import sparksmop.Penalty;
import sparksmop.Settings;
import sparksmop.internal.matrix.rows.LossFacts;

/** What data and settings mean according to the documentation, worked out apart from the solver. */
final class Model {
  final Settings settings;
  final double[][] columns;

  /**
   * Under an intercept, a column within 0.1% of its first value is less that value in the proof.
   */
  final double[][] shifted;

  /** The number of labels or classes. */
  final int tasks;

  final double[] labels;
  final double[] ones;

  /** The square roots of the row weights: the diagonal of D. */
  final double[] roots;

  /** What multiplies each coefficient inside the penalty: 0 if free, infinite if excluded. */
  final double[] costs;

  /** Null for least squares. */
  final ReferenceLoss loss;

  private final double[] weights;
  private final double labelNorm;

  /** The columns from here on are intercepts, which may be negative. */
  private int signedFrom = Integer.MAX_VALUE;

  Model(double[][] inputColumns, double[] labels, double[] weights, Settings settings) {
    this(new RandomData(inputColumns, labels, weights), settings);
  }

  private Model(RandomData data, Settings settings) {
    this.settings = settings;
    tasks = 1;
    labels = data.labels();
    weights = data.weights();
    loss = ReferenceLoss.of(settings, labels, weights, data.facts(), 1);
    ones = new double[labels.length];
    Arrays.fill(ones, 1);
    roots = Arrays.stream(weights).map(Math::sqrt).toArray();
    columns = expand(data.columns(), settings.polyDegree());
    costs = IntStream.range(0, columns.length).mapToDouble(this::cost).toArray();
    shifted = Arrays.stream(columns).map(this::shift).toArray(double[][]::new);
    labelNorm =
        loss != null
            ? Math.sqrt(2 * loss.ofEmptyModel(settings.intercept()))
            : settings.intercept() ? centredNorm(labels) : Exact.norm(weighted(labels));
  }

  /**
   * Several labels or classes as one: the rows once for each, and a copy of each column for each.
   * The intercepts come last.
   */
  private Model(List<Model> tasks, Settings given) {
    int count = tasks.size();
    this.tasks = count;
    Model first = tasks.get(0);
    int width = first.columns.length;
    settings = given.withPenalty(ofCopies(given.penalty(), width, count)).withIntercept(false);
    labels = tasks.stream().flatMapToDouble(task -> Arrays.stream(task.labels)).toArray();
    weights = tasks.stream().flatMapToDouble(task -> Arrays.stream(task.weights)).toArray();
    roots = Arrays.stream(weights).map(Math::sqrt).toArray();
    ones = Dice.vector(labels.length, () -> 1);
    costs = new double[count * (width + (first.settings.intercept() ? 1 : 0))];
    columns = new double[costs.length][labels.length];
    shifted = new double[costs.length][labels.length];
    int rows = first.labels.length;
    for (int id = 0; id < costs.length; id++) {
      int j = id / count;
      costs[id] = j < width ? first.costs[j] : 0;
      System.arraycopy(
          j < width ? first.columns[j] : first.ones, 0, columns[id], id % count * rows, rows);
      System.arraycopy(
          j < width ? first.shifted[j] : first.ones, 0, shifted[id], id % count * rows, rows);
    }
    loss = ReferenceLoss.of(given, labels, weights, LossFacts.NONE, count);
    labelNorm =
        given.loss() == Loss.MULTINOMIAL
            ? Math.sqrt(2 * loss.ofEmptyModel(given.intercept()))
            : Exact.norm(tasks.stream().mapToDouble(Model::labelNorm).toArray());
    signedFrom = count * width;
  }

  /** Multi-task joins a column's copies. Any other group is there once for each class. */
  private static Penalty ofCopies(Penalty given, int width, int count) {
    if (given.kind() == Penalty.Kind.MULTI_TASK) {
      return Penalty.group(Groups.ofSize(count));
    }
    if (given.groups().isEmpty()) {
      return given;
    }
    Groups groups = given.groups().get();
    int[] numbers = new int[(width + 1) * count];
    double[] groupWeights = Dice.vector(numbers.length, () -> 1);
    for (int id = 0; id < width * count; id++) {
      numbers[id] = (int) groups.groupOf(id / count) * count + id % count;
      groupWeights[numbers[id]] = groups.weight(groups.groupOf(id / count));
    }
    Groups copies = Groups.of(numbers, groupWeights);
    return given.kind() == Penalty.Kind.GROUP
        ? Penalty.group(copies)
        : Penalty.sparseGroup(copies, given.parameters()[0]);
  }

  static Model of(List<RandomData> data, Settings settings) {
    List<Model> tasks = data.stream().flatMap(one -> tasks(one, settings)).toList();
    return tasks.size() == 1 ? tasks.get(0) : new Model(tasks, settings);
  }

  /** A label, or the indicator of each of its classes. */
  private static Stream<Model> tasks(RandomData data, Settings settings) {
    if (settings.loss() != Loss.MULTINOMIAL) {
      return Stream.of(new Model(data, settings));
    }
    return Arrays.stream(data.labels())
        .distinct()
        .sorted()
        .mapToObj(
            value ->
                new Model(
                    data.columns(),
                    Arrays.stream(data.labels()).map(label -> label == value ? 1 : 0).toArray(),
                    data.weights(),
                    settings.withLoss(Loss.SQUARED)));
  }

  boolean isNonNegative(int column) {
    return settings.nonNegative() && column < signedFrom;
  }

  private double[] shift(double[] column) {
    boolean far = Arrays.stream(column).allMatch(value -> Math.abs(value / column[0] - 1) < 1e-3);
    return far && settings.intercept()
        ? Arrays.stream(column).map(value -> value - column[0]).toArray()
        : column;
  }

  boolean excludes(int column) {
    return Double.isInfinite(costs[column]);
  }

  /** Dv. */
  double[] weighted(double[] v) {
    return IntStream.range(0, v.length).mapToDouble(i -> roots[i] * v[i]).toArray();
  }

  /** The norm that a rho ratio refers to. */
  double labelNorm() {
    return labelNorm;
  }

  private double cost(int column) {
    double[] values = columns[column];
    double weight = settings.penaltyWeights().map(given -> given[column]).orElse(1.0);
    boolean constant =
        IntStream.range(0, values.length)
                .filter(i -> weights[i] > 0)
                .mapToDouble(i -> values[i] + 0.0)
                .distinct()
                .count()
            == 1;
    // A constant adds nothing to an intercept, but may still join two fused runs.
    boolean useless = settings.intercept() && settings.penalty().kind() != Penalty.Kind.FUSED;
    if (constant && (useless || settings.standardize())) {
      return Double.POSITIVE_INFINITY;
    }
    if (!settings.standardize()) {
      return weight;
    }
    double total = Exact.dot(ones, ones, weights);
    double freedom = total - Exact.dot(ones, weights, weights) / total;
    return weight * centredNorm(values) / Math.sqrt(freedom);
  }

  private double centredNorm(double[] v) {
    double[] centred = v;
    for (int sweep = 0; sweep < 2; sweep++) {
      double mean = Exact.dot(centred, ones, weights) / Exact.dot(ones, ones, weights);
      centred = Arrays.stream(centred).map(value -> value - mean).toArray();
    }
    return Exact.norm(weighted(centred));
  }

  private double[][] expand(double[][] inputs, int degree) {
    if (degree == 0) {
      return inputs;
    }
    List<double[]> monomials = new ArrayList<>();
    for (int order = 0; order <= degree; order++) {
      multiply(ones, inputs, 0, order, monomials);
    }
    return monomials.toArray(double[][]::new);
  }

  private static void multiply(
      double[] prefix, double[][] inputs, int first, int left, List<double[]> monomials) {
    if (left == 0) {
      monomials.add(prefix);
      return;
    }
    for (int j = first; j < inputs.length; j++) {
      double[] factor = inputs[j];
      double[] product = new double[prefix.length];
      Arrays.setAll(product, i -> prefix[i] * factor[i]);
      multiply(product, inputs, j, left - 1, monomials);
    }
  }
}
