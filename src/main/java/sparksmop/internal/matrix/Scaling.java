package sparksmop.internal.matrix;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.linalg.coded.CodeWeights;
import sparksmop.internal.linalg.coded.DosageVector;
import sparksmop.internal.linalg.coded.TwoBitVector;

/**
 * The factor by which each column is multiplied: 1 / (spread · penalty weight). It is 0, and the
 * column takes no part in a scan, where the spread is 0 or the penalty weight is 0 or infinite.
 */
public final class Scaling implements Serializable {
  private static final long serialVersionUID = 1L;

  /** Below this share of its mean, a column's standard deviation is rounding error. */
  private static final double CONSTANT = 4 * Math.ulp(1.0);

  /** Below this share of the mean square, a variance from two sums has under eleven good digits. */
  private static final double CANCELLED = 1e-4;

  /** How a column's size is measured, under the row weights. */
  public enum Spread {
    ONE,
    /** The sample standard deviation, weighted as MLlib's Summarizer weights it. */
    STANDARD_DEVIATION,
    /** The Euclidean norm. */
    NORM,
    /** The Euclidean norm, but 0 for a constant column. */
    NORM_UNLESS_CONSTANT
  }

  private final Spread spread;
  private final double[] rowWeights;
  private final double @Nullable [] penaltyWeights;
  private final CodeWeights codeWeights;
  private final boolean centred;
  private final double totalWeight;
  private final double degreesOfFreedom;
  private final int weightedRows;

  /** The columns that are measured by another scaling. */
  private PhraseSpan exempt = PhraseSpan.NONE;

  private @Nullable Scaling ofExempt;

  public Scaling(Spread spread, double[] rowWeights, double @Nullable [] penaltyWeights) {
    this(spread, rowWeights, penaltyWeights, false, null);
  }

  /**
   * Prepares the factors.
   *
   * @param centred whether every residual sums to 0, as under an intercept. A column far from 0
   *     then loses its {@link Column#offset} before any product, and before its norm is taken
   * @param multiplicities see {@link ColumnSource#multiplicities}
   */
  public Scaling(
      Spread spread,
      double[] rowWeights,
      double @Nullable [] penaltyWeights,
      boolean centred,
      double @Nullable [] multiplicities) {
    this.centred = centred;
    codeWeights = new CodeWeights(rowWeights);
    this.spread = spread;
    this.rowWeights = rowWeights;
    this.penaltyWeights = penaltyWeights;
    double total = 0;
    double squares = 0;
    int positive = 0;
    for (int i = 0; i < rowWeights.length; i++) {
      double weight = rowWeights[i];
      total += weight;
      squares += weight * weight / (multiplicities == null ? 1 : multiplicities[i]);
      positive += weight > 0 ? 1 : 0;
    }
    totalWeight = total;
    degreesOfFreedom = total - squares / total;
    weightedRows = positive;
  }

  /** Makes the other scaling measure these columns, and returns this one. */
  public Scaling except(PhraseSpan columns, Scaling other) {
    exempt = columns;
    ofExempt = other;
    return this;
  }

  /** The scaling whose spread a column has. */
  public Scaling of(long column) {
    return ofExempt != null && exempt.contains(column) ? ofExempt : this;
  }

  public Spread spread() {
    return spread;
  }

  public double[] rowWeights() {
    return rowWeights;
  }

  public boolean centred() {
    return centred;
  }

  /** Whether every factor is 1. */
  public boolean hasUnitFactors() {
    return spread == Spread.ONE && penaltyWeights == null;
  }

  /** Whether a scan takes the columns just as they are. */
  public boolean isIdentity() {
    return hasUnitFactors() && !centred;
  }

  public double factor(Column column) {
    return factor(column.id(), of(column.id()).spreadOf(column));
  }

  public double factor(long column, double columnSpread) {
    double divisor = columnSpread * (penaltyWeights == null ? 1 : penaltyWeights[(int) column]);
    return divisor > 0 ? 1 / divisor : 0;
  }

  public double spreadOf(Column column) {
    if (spread == Spread.ONE) {
      return 1;
    }
    if (column.coded() instanceof TwoBitVector coded) {
      return spreadOf(coded);
    }
    if (column.coded() instanceof DosageVector dosages) {
      double fromSums = spreadOfSums(dosages.dot(rowWeights), dosages.squares(rowWeights));
      if (!Double.isNaN(fromSums)) {
        return fromSums;
      }
    }
    double[] values = column.values();
    double plain = spreadOf(column.rows(), values, 0, values.length);
    double offset = centred && spread != Spread.STANDARD_DEVIATION ? column.offset() : 0;
    if (offset == 0 || plain == 0) {
      return plain;
    }
    double squares = 0;
    for (int i = 0; i < values.length; i++) {
      squares += rowWeights[i] * (values[i] - offset) * (values[i] - offset);
    }
    return Math.sqrt(squares);
  }

  /** The spread of a two-bit column, from the weight of each of its four values. */
  public double spreadOf(TwoBitVector column) {
    double[] weights = codeWeights.of(column);
    double other = column.other();
    double squares = weights[1] + 4 * weights[2] + weights[3] * other * other;
    if (spread == Spread.NORM) {
      return Math.sqrt(squares);
    }
    // Over the pairs of values, so that nothing cancels.
    double perWeight = 1 / totalWeight;
    double deviations =
        weights[1] * perWeight * (weights[0] + weights[2])
            + 4 * weights[0] * perWeight * weights[2];
    for (int code = 0; code < 3; code++) {
      deviations += weights[3] * perWeight * weights[code] * (other - code) * (other - code);
    }
    return spreadUnlessConstant(deviations, squares);
  }

  /**
   * The spread of a column from the weighted sums of its values and of their squares. NaN where
   * these cancel, and the column must be measured itself.
   */
  public double spreadOfSums(double sum, double squares) {
    if (spread == Spread.NORM || squares == 0) {
      return Math.sqrt(squares);
    }
    double deviations = squares - sum / totalWeight * sum;
    return deviations <= CANCELLED * squares
        ? Double.NaN
        : spreadUnlessConstant(deviations, squares);
  }

  /**
   * The spread of the column in values[from, to), whose rows are rows[from, to), or all if null.
   */
  public double spreadOf(int @Nullable [] rows, double[] values, int from, int to) {
    if (spread == Spread.ONE) {
      return 1;
    }
    double sum = 0;
    double squares = 0;
    double storedWeight = 0;
    int stored = 0;
    for (int k = from; k < to; k++) {
      double weight = rowWeights[rows == null ? k - from : rows[k]];
      sum += weight * values[k];
      squares += weight * values[k] * values[k];
      storedWeight += weight;
      stored += weight > 0 ? 1 : 0;
    }
    if (spread == Spread.NORM) {
      return Math.sqrt(squares);
    }
    double mean = sum / totalWeight;
    double zerosWeight = stored == weightedRows ? 0 : totalWeight - storedWeight;
    double drift = -zerosWeight * mean;
    double deviations = zerosWeight * mean * mean;
    for (int k = from; k < to; k++) {
      double weight = rowWeights[rows == null ? k - from : rows[k]];
      drift += weight * (values[k] - mean);
      deviations += weight * (values[k] - mean) * (values[k] - mean);
    }
    // The drift is the mean's own rounding error, which would make a constant look varied.
    return spreadUnlessConstant(deviations - drift * drift / totalWeight, squares);
  }

  private double spreadUnlessConstant(double deviations, double squares) {
    if (weightedRows < 2 || deviations <= CONSTANT * CONSTANT * squares) {
      return 0;
    }
    return Math.sqrt(spread == Spread.STANDARD_DEVIATION ? deviations / degreesOfFreedom : squares);
  }
}
