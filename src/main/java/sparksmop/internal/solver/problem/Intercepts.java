package sparksmop.internal.solver.problem;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.matrix.Column;

/**
 * Each label's intercept, for columns that the solver took less their offsets.
 *
 * <p>An intercept that carries offsets of 1e10 has a last digit of 1e-6. What that rounding leaves
 * is a constant, and so, very nearly, is a column far from 0. So the last digits of one such
 * column's coefficient and of the intercept are chosen together, as on a vernier scale.
 */
public final class Intercepts {
  /**
   * The most that an intercept's rounding leaves in a residual, as a share of the labels' norm. It
   * holds for offsets of up to 1e12 times a column's spread.
   */
  public static final double MOST_ROUNDING = 2e-10;

  /** The share by which a coefficient may be moved, which is far below any tolerance. */
  private static final double NEGLIGIBLE = 1e-9;

  /** So many trials gain five digits, after which the column's own spread undoes the gain. */
  private static final int MOST_TRIALS = 1 << 17;

  private final ColumnOptions options;
  private final List<Column> columns;
  private final double[] coefficients;
  private final double[] offsets;
  private final double[] values;

  private Intercepts(
      ColumnOptions options, double[] free, List<Column> columns, double[] coefficients) {
    this.options = options;
    this.columns = columns;
    this.coefficients = coefficients;
    offsets = columns.stream().mapToDouble(options::offset).toArray();
    int labels = options.layout().labels();
    values = options.intercept() ? Arrays.copyOf(free, labels) : new double[labels];
  }

  /**
   * Each label's intercept for the columns as the input has them; 0 where none is fitted.
   *
   * @param free the free vectors' coefficients under shifted columns, the intercepts first
   * @param coefficients of the columns; one for each label may be changed in its last digits
   */
  public static double[] unshifted(
      ColumnOptions options, double[] free, List<Column> columns, double[] coefficients) {
    Intercepts intercepts = new Intercepts(options, free, columns, coefficients);
    IntStream.range(0, intercepts.values.length).forEach(intercepts::takeOffsets);
    return intercepts.values;
  }

  /** Subtracts coefficient · offset for each of the label's columns from its intercept. */
  private void takeOffsets(int label) {
    int[] far = IntStream.of(Vectors.support(offsets)).filter(j -> label(j) == label).toArray();
    if (far.length == 0
        || !Double.isFinite(values[label] + Vectors.sumOfMagnitudes(coefficients))) {
      return;
    }
    BigDecimal exact = new BigDecimal(values[label]);
    for (int j : far) {
      exact = exact.subtract(new BigDecimal(coefficients[j]).multiply(new BigDecimal(offsets[j])));
    }
    values[label] = exact.doubleValue();
    double rest = exact.subtract(new BigDecimal(values[label])).doubleValue();
    // The rest goes to the smallest term that it hardly changes, since that has the finest digits.
    IntStream.of(far)
        .filter(j -> NEGLIGIBLE * term(j) > Math.abs(rest))
        .boxed()
        .min(Comparator.comparingDouble(this::term))
        .ifPresent(j -> addThrough(j, rest));
  }

  /**
   * Adds a constant that is too small for the intercept, by trying small moves of both it and the
   * column's coefficient.
   */
  private void addThrough(int column, double constant) {
    double coefficient = coefficients[column];
    double intercept = values[label(column)];
    double offset = offsets[column];
    double[] shifted = options.shifted(columns.get(column)).values();
    double spread = Vectors.norm(shifted) / Math.sqrt(shifted.length);
    double stride = Math.max(Math.ulp(intercept), Math.ulp(coefficient) * Math.abs(offset));
    double least = Math.abs(constant);
    for (int trial = 0; trial < MOST_TRIALS; trial++) {
      int strides = trial % 2 == 0 ? trial / 2 : -(trial + 1) / 2;
      double moved = coefficient + (constant + strides * stride) / offset;
      double change = Math.abs(moved - coefficient);
      if (change * spread >= least || change > NEGLIGIBLE * Math.abs(coefficient)) {
        break;
      }
      double rest = constant - (moved - coefficient) * offset;
      double shift = (intercept + rest) - intercept;
      double error = Math.abs(rest - shift) + change * spread;
      if (error < least) {
        least = error;
        coefficients[column] = moved;
        values[label(column)] = intercept + shift;
      }
    }
  }

  private double term(int column) {
    return Math.abs(coefficients[column] * offsets[column]);
  }

  private int label(int column) {
    return options.layout().label(columns.get(column).id());
  }
}
