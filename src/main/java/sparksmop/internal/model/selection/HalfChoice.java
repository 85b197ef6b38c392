package sparksmop.internal.model.selection;

import java.io.Serializable;
import sparksmop.Status;

/**
 * What one half of the rows chose.
 *
 * @param subsample its number. 0 and 1 are the halves of the first split, and so on
 * @param columns the penalised ones, ascending
 * @param tested the columns that were tested on the other half; none unless p-values were asked for
 * @param pValues one for each of those, not corrected
 */
public record HalfChoice(
    int subsample,
    Status status,
    double lambda,
    double relativeGap,
    long[] columns,
    long[] tested,
    double[] pValues)
    implements Serializable {

  /** With the p-values of the columns of a point that is the same, or further down its path. */
  public HalfChoice withTests(HalfChoice further, double[] found) {
    return new HalfChoice(
        subsample,
        isProved() ? further.status : status,
        lambda,
        relativeGap,
        columns,
        further.columns,
        found);
  }

  public boolean isProved() {
    return status == Status.OPTIMAL;
  }
}
