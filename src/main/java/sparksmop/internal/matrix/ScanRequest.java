package sparksmop.internal.matrix;

import java.io.Serializable;

/**
 * One pass over the matrix. For each residual u, column j has the correlation factor(j) · aⱼᵀu. A
 * unit is a column, or a whole group where the source was laid out for groups.
 *
 * @param residuals each already multiplied by whatever the row weights call for
 * @param floors for each residual, or each set that the scoring joins, the score at or below which
 *     a unit is not worth returning
 * @param known ascending ids of the columns that the driver holds, whole units, which are skipped
 * @param limit about how many columns to return in all; the best unit above its floor always is
 * @param distinct whether scaled columns that are equal should take one place, as should opposite
 *     ones unless the scoring is non-negative; never set with groups
 * @param histograms whether to describe all the scores, not only the largest
 * @param runLevels for each residual, the level of its {@link RunSums}; empty if none are wanted
 * @param held copies that are not worth returning, where columns are to be distinct
 */
public record ScanRequest(
    double[][] residuals,
    double[] floors,
    Scoring scoring,
    long[] known,
    int limit,
    boolean distinct,
    boolean histograms,
    double[] runLevels,
    HeldCopies held)
    implements Serializable {

  /** A scan for the best units and the largest scores, and nothing more. */
  public static ScanRequest of(
      double[][] residuals, double[] floors, Scoring scoring, long[] known, int limit) {
    return new ScanRequest(
        residuals, floors, scoring, known, limit, false, false, new double[0], HeldCopies.NONE);
  }

  public ScanRequest withDistinct(boolean wanted) {
    return new ScanRequest(
        residuals, floors, scoring, known, limit, wanted, histograms, runLevels, held);
  }

  public ScanRequest withHistograms(boolean wanted) {
    return new ScanRequest(
        residuals, floors, scoring, known, limit, distinct, wanted, runLevels, held);
  }

  public ScanRequest withRunLevels(double[] levels) {
    return new ScanRequest(
        residuals, floors, scoring, known, limit, distinct, histograms, levels, held);
  }

  public ScanRequest without(HeldCopies copies) {
    return new ScanRequest(
        residuals, floors, scoring, known, limit, distinct, histograms, runLevels, copies);
  }

  public ScanRequest withResiduals(double[][] others) {
    return new ScanRequest(
        others, floors, scoring, known, limit, distinct, histograms, runLevels, held);
  }
}
