package sparksmop.internal.solver.problem;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.linalg.coded.CodedVector;
import sparksmop.internal.linalg.coded.SharedProducts;
import sparksmop.internal.matrix.Column;

/** Sums over the columns as the input has them, as if computed in twice the precision. */
public final class Compensated {
  /** Bounds the memory of the copies that wait. */
  private static final int MOST_WAITING = 256;

  /** Class scores beyond this have too few digits left for their differences. */
  private static final double LARGEST_SCORE = 1e4;

  private final List<Multiple> waiting = new ArrayList<>();
  private final double[] sums;
  private final double[] errors;

  private record Multiple(double multiple, CodedVector vector) {}

  private Compensated(double[] start) {
    sums = start;
    errors = new double[start.length];
  }

  /**
   * Whether the loss needs the differences of these class scores, and they may have lost digits.
   */
  public static boolean hasHugeScores(ScaledProblem problem, double[] residual) {
    return problem.regression().loss().scoresEachClass()
        && Vectors.largestMagnitude(residual) > LARGEST_SCORE;
  }

  /**
   * A whole model's residual. Where class scores are huge, each row's largest is moved to near 0,
   * which changes no probability.
   */
  public static double[] residual(
      ScaledProblem problem, double[] intercepts, List<Column> columns, double[] coefficients) {
    LabelLayout layout = problem.regression().layout();
    double[] residual =
        residual(layout, problem.residualAtZero(), intercepts, columns, coefficients);
    if (!hasHugeScores(problem, residual)) {
      return residual;
    }
    double[] levels = Vectors.filled(layout.rows(), Double.POSITIVE_INFINITY);
    for (int i = 0; i < residual.length; i++) {
      levels[i % levels.length] = Math.min(levels[i % levels.length], Math.rint(residual[i]));
    }
    double[] start = problem.residualAtZero().clone();
    Arrays.setAll(start, i -> start[i] - levels[i % levels.length]);
    return residual(layout, start, intercepts, columns, coefficients);
  }

  /** b − intercept − Σ coefficient · column, with an intercept for each label. */
  public static double[] residual(
      LabelLayout layout,
      double[] labels,
      double[] intercepts,
      List<Column> columns,
      double[] coefficients) {
    double[][] byLabel = new double[layout.labels()][];
    Arrays.setAll(byLabel, label -> layout.part(labels, label).clone());
    List<Compensated> sums = Stream.of(byLabel).map(Compensated::new).toList();
    for (int label = 0; label < intercepts.length; label++) {
      sums.get(label).add(-intercepts[label], null, Vectors.filled(layout.rows(), 1));
    }

    for (int j = 0; j < coefficients.length; j++) {
      Column column = columns.get(j);
      int label = layout.label(column.id());
      CodedVector codes = column.coded();
      if (codes == null) {
        sums.get(label).add(-coefficients[j], column.rows(), column.values());
      } else {
        sums.get(label).add(-coefficients[j], codes);
      }
    }

    return Vectors.joined(sums.stream().map(Compensated::total).toList());
  }

  private void add(double multiple, int @Nullable [] rows, double[] values) {
    for (int k = 0; k < values.length; k++) {
      addProduct(rows == null ? k : rows[k], multiple, values[k]);
    }
  }

  private void addProduct(int row, double multiple, double value) {
    double product = multiple * value;
    errors[row] += Math.fma(multiple, value, -product);
    accumulate(row, product);
  }

  /**
   * Splits each multiple into a leading part, so coarse that its products with codes add up exactly
   * in doubles, and a rest so small that its rounding is negligible.
   */
  private void addCodes() {
    if (waiting.isEmpty()) {
      return;
    }
    CodedVector[] vectors = waiting.stream().map(Multiple::vector).toArray(CodedVector[]::new);
    double lastDigit =
        Math.ulp(8 * waiting.stream().mapToDouble(term -> Math.abs(term.multiple)).sum())
            / Stream.of(vectors).mapToDouble(CodedVector::step).min().orElseThrow();
    double[] leading =
        waiting.stream()
            .mapToDouble(term -> Math.rint(term.multiple / lastDigit) * lastDigit)
            .toArray();
    double[] rest =
        Vectors.plus(waiting.stream().mapToDouble(Multiple::multiple).toArray(), -1, leading);
    add(1, null, SharedProducts.EXACT.sum(vectors, leading));
    add(1, null, SharedProducts.EXACT.sum(vectors, rest));
    waiting.clear();
  }

  /** Takes a coded vector, whose other number is added at once, and whose codes wait. */
  private void add(double multiple, CodedVector vector) {
    if (!vector.hasOther()) {
      waiting.add(new Multiple(multiple, vector));
      return;
    }
    vector.forEachOther(i -> addProduct(i, multiple, vector.other()));
    waiting.add(new Multiple(multiple, vector.withoutOther()));
    if (waiting.size() >= MOST_WAITING) {
      addCodes();
    }
  }

  private double[] total() {
    addCodes();
    return Vectors.plus(sums, 1, errors);
  }

  /** Σ column · scale · (y + tail), over the rows from the first on. */
  static double correlation(Column column, int first, double[] scales, double[] y, double[] tail) {
    Compensated sum = new Compensated(new double[1]);
    int[] rows = column.rows();
    double[] values = column.values();
    for (int k = 0; k < values.length; k++) {
      int i = first + (rows == null ? k : rows[k]);
      double entry = values[k] * scales[i];
      double entryError = Math.fma(values[k], scales[i], -entry);
      double product = entry * y[i];
      sum.errors[0] += Math.fma(entry, y[i], -product) + entryError * y[i] + entry * tail[i];
      sum.accumulate(0, product);
    }
    return sum.sums[0] + sum.errors[0];
  }

  /** Knuth's two-sum. */
  private void accumulate(int i, double addend) {
    double sum = sums[i] + addend;
    double absorbed = sum - sums[i];
    errors[i] += (sums[i] - (sum - absorbed)) + (addend - absorbed);
    sums[i] = sum;
  }
}
