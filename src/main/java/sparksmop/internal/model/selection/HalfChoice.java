package sparksmop.internal.model.selection;

import java.io.Serializable;
import sparksmop.Status;

/**
 * What one half of the rows chose.
 *
 * @param subsample its number. 0 and 1 are the halves of the first split, and so on
 * @param columns the penalised ones, ascending
 * @param pValues each one's on the other half, not corrected; empty unless they were asked for
 */
public record HalfChoice(
    int subsample,
    Status status,
    double lambda,
    double relativeGap,
    long[] columns,
    double[] pValues)
    implements Serializable {

  /** For a half that the time limit left no time to begin. */
  public static HalfChoice notFitted(int subsample) {
    return new HalfChoice(
        subsample, Status.NOT_CONVERGED, Double.NaN, Double.NaN, new long[0], new double[0]);
  }

  public boolean isProved() {
    return status == Status.OPTIMAL;
  }
}
