package sparksmop.internal.model;

import java.io.Serializable;
import sparksmop.Status;

/**
 * What is proved of a model over all columns, with the dual vector that proves it.
 *
 * @param lambdaMax the smallest lambda at which no penalised column is chosen
 * @param labelNorm ‖b‖ after centring and weighting
 * @param dualTail the dual vector's digits beyond a double's; nearly always empty
 */
public record Proof(
    Status status,
    double objective,
    double lowerBound,
    double relativeGap,
    double residualNorm,
    double rho,
    double lambda,
    double lambdaMax,
    double labelNorm,
    RowVector dual,
    double[] dualTail)
    implements Serializable {
  /** Claims nothing, and knows only the lambda. */
  public static Proof none(double lambda) {
    double unknown = Double.NaN;
    double[] empty = {};
    return new Proof(
        Status.NOT_CONVERGED,
        unknown,
        0,
        1,
        unknown,
        unknown,
        lambda,
        unknown,
        unknown,
        RowVector.of(empty),
        empty);
  }

  public Proof withDual(RowVector vector, double[] tail) {
    return new Proof(
        status,
        objective,
        lowerBound,
        relativeGap,
        residualNorm,
        rho,
        lambda,
        lambdaMax,
        labelNorm,
        vector,
        tail);
  }

  /** The same figures with a lower bound that is smaller by this share. */
  public Proof loosened(double share) {
    return new Proof(
        status,
        objective,
        lowerBound * (1 - share),
        objective > 0 ? relativeGap + share * lowerBound / objective : relativeGap,
        residualNorm,
        rho,
        lambda,
        lambdaMax,
        labelNorm,
        dual,
        dualTail);
  }

  /** The same figures with the trivial lower bound of 0. */
  Proof withdrawn() {
    return new Proof(
        Status.NOT_CONVERGED,
        objective,
        0,
        1,
        residualNorm,
        rho,
        lambda,
        lambdaMax,
        labelNorm,
        RowVector.of(new double[dual.length()]),
        new double[0]);
  }
}
