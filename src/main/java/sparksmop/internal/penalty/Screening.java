package sparksmop.internal.penalty;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import sparksmop.internal.matrix.ScanRequest;
import sparksmop.internal.matrix.ScanResult;
import sparksmop.internal.matrix.Scoring;

/**
 * How a scan finds the columns that a penalty may choose, and bounds its polar over the rest. A
 * unit is a column, or a group of columns that are collected together.
 */
public interface Screening {
  /** How a scan turns correlations into scores. */
  Scoring scoring();

  /** Whether the polar needs a histogram of all scores. */
  default boolean needsHistograms() {
    return false;
  }

  /** Whether the polar needs sums over runs of neighbouring columns, taken at a trial value. */
  default boolean needsRuns() {
    return false;
  }

  /**
   * The scan for some dual vectors; see {@link ScanRequest} for the other arguments.
   *
   * @param trialPolars for each vector, a guess at its polar, asked for only if {@link #needsRuns}
   */
  default ScanRequest request(
      double[][] duals, double[] floors, long[] known, int limit, IntToDoubleFunction trialPolars) {
    double[] levels = new double[needsRuns() ? duals.length : 0];
    Arrays.setAll(levels, i -> entryLevel(0) * trialPolars.applyAsDouble(i));
    return ScanRequest.of(duals, floors, scoring(), known, limit)
        .withDistinct(ignoresCopies())
        .withHistograms(needsHistograms())
        .withRunLevels(levels);
  }

  /** Bounds on the polar over all columns, from the pool's correlations and a scan of the rest. */
  Bounds polar(double[] z, ScanResult rest, int residual);

  /** The score, over lambda, below which a unit stays at 0 while so many columns are chosen. */
  default double entryLevel(long chosen) {
    return 1;
  }

  /** Whether a column's exact copy adds nothing to the problem. */
  default boolean ignoresCopies() {
    return false;
  }

  /** The number of a column's unit. */
  default long unitOf(long id) {
    return id;
  }

  /** The ids, ascending, of all columns in the same units as these. */
  default long[] wholeUnits(long[] ids) {
    return ids;
  }

  /**
   * An interval that holds the polar.
   *
   * @param violators columns, beside the scan's candidates, that raise it above the pool's
   */
  record Bounds(double lower, double upper, long[] violators) {
    Bounds(double lower, double upper) {
      this(lower, upper, new long[0]);
    }
  }
}
