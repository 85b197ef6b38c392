package sparksmop;

import java.io.Serializable;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;

/** An answer and its proof. Not for implementing: later releases may add methods. */
public interface Solution extends Serializable {
  Status status();

  /** The fitted model, in the input's units. */
  Coefficients coefficients();

  /** The least-squares fit on the chosen columns, if asked for. The proof does not cover it. */
  Optional<Coefficients> refit();

  /** The value minimised: p(x), or the whole sum for a lambda or sqrt-lasso target. */
  double objective();

  /** No feasible point has a smaller objective. */
  double lowerBound();

  /** (objective − lowerBound) / objective. Negative only where the residual exceeds rho. */
  double relativeGap();

  /** ‖Ax − b‖, weighted. */
  double residualNorm();

  /** The bound on the residual; the residual norm itself for a target that sets none. */
  double rho();

  /** The multiplier at which x also minimises ½‖Ax − b‖² + lambda · p(x). */
  double lambda();

  /** The smallest lambda at which no penalised column is chosen. */
  double lambdaMax();

  /** The paper's accuracy measure, |residualNorm − rho| / max(1, rho). */
  default double eta() {
    return Math.abs(residualNorm() - rho()) / Math.max(1, rho());
  }

  /** The shortest residual that any x reaches; present when infeasible. */
  default OptionalDouble smallestResidualNorm() {
    return status() == Status.INFEASIBLE
        ? OptionalDouble.of(residualNorm())
        : OptionalDouble.empty();
  }

  /**
   * The vector y behind the lower bound or the infeasibility, with an entry for each row. Of joint
   * labels or classes, it is this one's part.
   */
  double[] dual();

  /**
   * Nearly always empty. Where columns differ in length by ten orders or so, no vector of doubles
   * proves the bound: y is then {@link #dual()} plus these further digits, summed exactly.
   */
  double[] dualTail();

  /** How many full scans of the matrix the solver made. */
  int passes();

  double solveSeconds();

  List<Pass> history();
}
