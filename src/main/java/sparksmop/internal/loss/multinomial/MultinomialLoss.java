package sparksmop.internal.loss.multinomial;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import sparksmop.InvalidInputException;
import sparksmop.Settings;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.loss.CurvedLoss;
import sparksmop.internal.loss.LabelText;
import sparksmop.internal.loss.LossFamily;
import sparksmop.internal.loss.LossFunction;
import sparksmop.internal.loss.Metric;
import sparksmop.internal.loss.Metrics;
import sparksmop.internal.loss.WeightedSpace;
import sparksmop.internal.matrix.ColumnSource;

/**
 * f(η) = log Σ exp ηₖ − η of the row's class. The predictors list one class's after another. The
 * labels and weights that go with them may be repeated for each class, as the solver has them.
 *
 * @param values the labels that stand for the classes, ascending
 * @param names what a message calls those
 */
public record MultinomialLoss(double[] values, List<String> names) implements LossFamily {
  /** The Hessian in the intercepts has the square of this many entries. */
  public static final int MOST_CLASSES = 1000;

  /** Before the classes are known. */
  public MultinomialLoss() {
    this(new double[0], List.of());
  }

  @Override
  public String name() {
    return "multinomial";
  }

  @Override
  public LossFamily forRows(Settings settings, ColumnSource rows) {
    LossFamily.super.forRows(settings, rows);
    if (rows.lossFacts().offsets() != null) {
      throw new InvalidInputException(
          "the multinomial loss takes no offset: a term that every class has changes no probability");
    }
    double[] found = classes(rows.labels(), rows.weights());
    if (found.length < 2 || found.length > MOST_CLASSES) {
      throw new InvalidInputException(
          "the multinomial loss needs a label with 2 to %,d classes, but it has %,d"
              .formatted(MOST_CLASSES, found.length));
    }
    if ((long) found.length * rows.rows() > Integer.MAX_VALUE / Double.BYTES) {
      throw new InvalidInputException(
          "%,d classes on %,d rows are too many for the driver, which has a number for each pair"
              .formatted(found.length, rows.rows()));
    }
    return new MultinomialLoss(found, Arrays.stream(found).mapToObj(LabelText::of).toList());
  }

  @Override
  public LossFamily withClassNames(List<String> others) {
    return new MultinomialLoss(values, others);
  }

  @Override
  public boolean scoresEachClass() {
    return true;
  }

  @Override
  public int outputs() {
    return names.size();
  }

  @Override
  public double[] classes(double[] labels, double[] weights) {
    return IntStream.range(0, labels.length)
        .filter(row -> !Double.isNaN(labels[row]) && weights[row] > 0)
        .mapToDouble(row -> labels[row] + 0.0)
        .distinct()
        .sorted()
        .toArray();
  }

  /** The number of each row's class. Only a row of weight 0 can be of none. */
  @Override
  public double[] coded(double[] labels) {
    return Arrays.stream(labels)
        .map(label -> Math.max(0, Arrays.binarySearch(values, label + 0.0)))
        .toArray();
  }

  @Override
  public void requireSignal(double[] labels, double[] weights, String rows) {
    BitSet present = new BitSet();
    IntStream.of(Vectors.support(weights)).forEach(row -> present.set((int) labels[row]));
    int absent = present.nextClearBit(0);
    if (absent < outputs()) {
      throw new InvalidInputException(
          "the class '%s' is too rare: %s have none of it. Add rows of it, merge it with another class, or leave it out"
              .formatted(names.get(absent), rows));
    }
  }

  @Override
  public double[] foldStrata(double[] labels) {
    return labels;
  }

  @Override
  public LossFunction on(double[] labels, double[] offsets, WeightedSpace space) {
    return new CurvedLoss(ClassLikelihood.of(space.part(labels, 0), space), offsets, space);
  }

  /** Each free vector's coefficients then add up to 0 over the classes. */
  @Override
  public void centre(double[] free) {
    for (int from = 0; from < free.length; from += outputs()) {
      double mean = Arrays.stream(free, from, from + outputs()).average().orElseThrow();
      for (int k = from; k < from + outputs(); k++) {
        free[k] -= mean;
      }
    }
  }

  @Override
  public double[] rowErrors(double[] labels, double[] predictors, double[] weights) {
    double[] own = Vectors.part(labels, 0, predictors.length / outputs());
    double[] losses = new Softmax(predictors, own).losses();
    double[] errors = new double[labels.length];
    Arrays.setAll(errors, i -> 2 * losses[i % losses.length]);
    return errors;
  }

  @Override
  public Metrics metrics(double[] labels, double[] predictors, double[] weights) {
    int[] predicted = Softmax.likeliest(predictors, outputs());
    double[] own = Vectors.part(weights, 0, predicted.length);
    return Metrics.NONE
        .with(Metric.DEVIANCE, meanError(labels, predictors, weights))
        .with(Metric.ERROR_RATE, Metrics.mean(own, i -> predicted[i] == labels[i] ? 0 : 1));
  }

  @Override
  public List<Metric> furtherFigures() {
    return List.of(Metric.ERROR_RATE);
  }
}
