package sparksmop.internal.solver.proof;

import sparksmop.internal.loss.LossFunction;
import sparksmop.internal.penalty.Norm;
import sparksmop.internal.solver.pool.Point;
import sparksmop.internal.solver.pool.Pool;
import sparksmop.internal.solver.problem.Rounding;

/**
 * A point's dual vector, with correlations on the pool that rounding cannot have understated.
 *
 * @param norm the penalty, or its tangent norm at the point, whose polar the proof takes
 * @param polarError what rounding may still add to the polar of these correlations
 */
public record ProvenDual(Point point, double[] correlations, Norm norm, double polarError) {

  /** Adds a {@link DualTail} where rounding could raise the polar by more than this share. */
  public static ProvenDual of(Point point, double share, Pool pool) {
    double[] z = pool.correlations(point.dual());
    double[] errors = errors(point.dual().vector(), pool);
    double[] worst = Rounding.atWorst(z, errors, pool.gauge().scoring().nonNegative());
    Norm norm =
        pool.gauge().tangentFor(pool.spread(point.chosen(), point.values()), worst, share / 2);
    ProvenDual plain = new ProvenDual(point, worst, norm, norm.polarError(errors));
    double[] wanted = norm.atBest(z, errors, point.lambda());
    double polar = Math.max(norm.polar(wanted), point.chosen().isEmpty() ? 0 : point.lambda());
    return plain.polar() <= polar * (1 + share)
        ? plain
        : new DualTail(plain, errors, pool).steer(wanted, polar, share);
  }

  /**
   * The rounding error of each correlation. The solver takes a column that the free vectors explain
   * as 0, but a checker would not, so all of its correlation is error.
   */
  private static double[] errors(double[] y, Pool pool) {
    double[] errors = Rounding.ofCorrelations(pool.matrix(), y);
    for (int j = 0; j < errors.length; j++) {
      if (pool.matrix().unprojectedNorms()[j] == 0) {
        errors[j] = Rounding.ofExplained(pool.term(j), y, pool.problem());
      }
    }
    return errors;
  }

  /** An upper bound on the polar over the pool. */
  double polar() {
    return norm.polar(correlations) + polarError;
  }

  /** What this proves for a goal, given an upper bound on the norm's polar over all columns. */
  public Certificate certificate(Goal goal, LossFunction loss, double polar, double tolerance) {
    return Certificate.of(goal, point, loss, polar + polarError, norm.overstatement(), tolerance);
  }
}
