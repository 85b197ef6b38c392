package sparksmop.internal.solver.proof;

import java.util.Arrays;
import sparksmop.internal.linalg.ThinMatrix;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.loss.LossFunction;
import sparksmop.internal.penalty.Face;
import sparksmop.internal.penalty.L1;
import sparksmop.internal.penalty.Norm;
import sparksmop.internal.solver.FaceSystem;
import sparksmop.internal.solver.pool.Point;
import sparksmop.internal.solver.pool.Pool;
import sparksmop.internal.solver.problem.Rounding;
import sparksmop.internal.solver.problem.ScaledProblem;

/**
 * A point's dual vector, with correlations on the pool that rounding cannot have understated.
 *
 * <p>Where columns differ in length by many orders, no vector of doubles keeps the long columns'
 * correlations below lambda. Those are then computed in twice the precision, and the dual vector
 * gets a tail of further digits that steers them to where they belong.
 *
 * @param norm whose polar the proof takes
 * @param polarError what rounding may add to the polar of these correlations all the same
 */
public record ProvenDual(Point point, double[] correlations, Norm norm, double polarError) {
  private static final int MOST_CORRECTIONS = 8;

  /** A longer tail would change what the scan, which saw none, found for the other columns. */
  private static final double LONGEST_TAIL = 1e-9;

  /** Adds a tail where rounding could raise the polar by more than this share. */
  public static ProvenDual of(Point point, double share, Pool pool) {
    ScaledProblem design = pool.problem();
    double[] y = point.dual().vector();
    double[] z = pool.correlations(point.dual());
    double[] errors = Rounding.ofCorrelations(pool.matrix(), y);
    double[] worst = Rounding.atWorst(z, errors, pool.gauge().scoring().nonNegative());
    Norm norm =
        pool.gauge().tangentFor(pool.spread(point.chosen(), point.values()), worst, share / 2);
    ProvenDual best = new ProvenDual(point, worst, norm, norm.polarError(errors));
    double[] wanted = Rounding.atBest(z, errors);
    double polar =
        Math.max(norm.polar(wanted), point.lambda() * (point.chosen().isEmpty() ? 0 : 1));
    if (best.polarError > 0 || norm.polar(best.correlations) <= polar * (1 + share)) {
      return best;
    }
    double[] noisy =
        Arrays.stream(errors)
            .map(error -> error > share * polar * norm.entryLevel(0) / errors.length ? 1 : 0)
            .toArray();
    double[] steered = new double[z.length];
    double[] tail = new double[design.rows()];
    for (int round = 0;
        round < MOST_CORRECTIONS && Vectors.norm(tail) <= LONGEST_TAIL * Vectors.norm(y);
        round++) {
      double[] exact = best.correlations.clone();
      for (int j : Vectors.support(noisy)) {
        exact[j] = design.exactCorrelation(pool.term(j), y, tail);
      }
      exact =
          Rounding.atWorst(
              exact,
              Vectors.scaled(
                  design.rows() * Vectors.EPSILON + Vectors.norm(tail) / Vectors.norm(y), errors),
              norm.scoring().nonNegative());
      if (norm.polar(exact) < norm.polar(best.correlations)) {
        best = new ProvenDual(round == 0 ? point : point.withTail(tail), exact, norm, 0);
      }
      if (norm.polar(exact) <= polar * (1 + share)) {
        break;
      }
      double[] scores = norm.scores(exact);
      double level = polar * norm.entryLevel(point.chosen().size() + Vectors.support(noisy).length);
      double[] change = Vectors.plus(wanted, -1, exact);
      for (int j : Vectors.support(noisy)) {
        boolean above =
            norm.scoring().ofColumn(exact[j])
                > norm.scoring().ofColumn(wanted[j])
                    + share * polar * norm.entryLevel(0) / errors.length;
        steered[j] = scores[j] > level * (1 + share / 2) && above ? 1 : steered[j];
      }
      tail = Vectors.plus(tail, 1, shortestWith(change, steered, pool.matrix(), pool.system()));
    }
    return best;
  }

  /** What this proves for a goal, given an upper bound on the norm's polar over all columns. */
  public Certificate certificate(Goal goal, LossFunction loss, double polar, double tolerance) {
    return Certificate.of(goal, point, loss, polar + polarError, norm.overstatement(), tolerance);
  }

  /** The shortest vector whose correlations with the marked columns are these. */
  private static double[] shortestWith(
      double[] correlations, double[] marked, ThinMatrix matrix, FaceSystem system) {
    Face face = new L1(false).face(marked);
    return matrix.times(
        face.spread(
            system.solveOnFace(matrix, face, 0, face.gather(correlations), 1e-9), marked.length));
  }
}
