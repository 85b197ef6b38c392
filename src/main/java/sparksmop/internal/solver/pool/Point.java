package sparksmop.internal.solver.pool;

import java.util.Arrays;
import java.util.List;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.loss.LossFunction;
import sparksmop.internal.penalty.Gauge;
import sparksmop.internal.penalty.Norm;
import sparksmop.internal.solver.problem.Rounding;
import sparksmop.internal.solver.problem.ScaledProblem;
import sparksmop.internal.solver.problem.Term;

/**
 * A solution, exact or not, of the penalised problem at one lambda.
 *
 * @param values the coefficients of the chosen terms, in the solver's scaling
 * @param freeShift see {@link LossFunction.Residual#freeShift}
 * @param penalty p(x)
 * @param residualRounding by how much rounding may have changed the residual norm
 * @param dualTail the dual vector's digits beyond a double's; empty where the proof needs none
 */
public record Point(
    double lambda,
    List<Term> chosen,
    double[] values,
    double[] freeShift,
    double penalty,
    double residualNorm,
    double residualRounding,
    Dual dual,
    double[] dualTail) {

  private static final double[] NONE = {};

  /** The model with no penalised column. */
  public static Point zero(double lambda, Pool pool) {
    ScaledProblem problem = pool.problem();

    return new Point(
        lambda,
        List.of(),
        NONE,
        problem.space().noFree(),
        0,
        problem.emptyNorm(),
        0,
        pool.emptyDual(),
        NONE);
  }

  /** From coefficients on the whole pool, with the best free coefficients. */
  public static Point of(double lambda, double[] x, Dual dual, Pool pool) {
    return of(lambda, x, pool.problem().loss().at(pool.matrix().times(x)), dual, pool);
  }

  /** The same with a given shift of those. */
  public static Point of(double lambda, double[] x, double[] freeShift, Dual dual, Pool pool) {
    return of(lambda, x, pool.problem().loss().at(pool.matrix().times(x), freeShift), dual, pool);
  }

  /** The same, where their fit is known. */
  public static Point of(
      double lambda, double[] x, LossFunction.Residual fit, Dual dual, Pool pool) {
    ScaledProblem problem = pool.problem();
    int[] support = Vectors.support(x);
    double squares = problem.magnitude() * problem.magnitude();
    for (int j : support) {
      double size = x[j] * pool.matrix().column(j).unprojectedNorm();
      squares += size * size;
    }

    double sensitivity = fit.norm() > 0 ? Vectors.norm(fit.dual()) / fit.norm() : 1;
    return new Point(
        lambda,
        Arrays.stream(support).mapToObj(pool::term).toList(),
        Vectors.gather(x, support),
        fit.freeShift(),
        pool.gauge().value(x),
        fit.norm(),
        support.length == 0 ? 0 : 2 * Vectors.EPSILON * Math.sqrt(squares) * sensitivity,
        dual,
        NONE);
  }

  public Point withTail(double[] tail) {
    return new Point(
        lambda, chosen, values, freeShift, penalty, residualNorm, residualRounding, dual, tail);
  }

  /** The cost of one product with the chosen columns, in dense multiply-adds. */
  public double work() {
    long work = 0;
    for (Term term : chosen) {
      work += term.vector().work();
    }
    return (double) work;
  }

  /** The least polar over the pool that rounding allows its dual vector, but at least lambda. */
  public double polarAtBest(Pool pool) {
    Gauge gauge = pool.gauge();
    Norm tangent = gauge.ridge() == 0 ? gauge : gauge.tangentAt(pool.spread(chosen, values));
    double[] errors = Rounding.ofCorrelations(pool.matrix(), dual.vector());
    return Math.max(tangent.polarAtBest(pool.correlations(dual), errors), lambda);
  }

  /** This point if a search can go on from it, and otherwise the empty model at this lambdaMax. */
  public Point orEmpty(double lambdaMax, Pool pool) {
    return !chosen.isEmpty() && lambda > 0 && lambda < lambdaMax ? this : zero(lambdaMax, pool);
  }
}
