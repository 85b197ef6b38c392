package sparksmop.internal.solver.proof;

import java.util.stream.IntStream;
import sparksmop.internal.linalg.ThinMatrix;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.loss.CurvedLoss;
import sparksmop.internal.penalty.Face;
import sparksmop.internal.penalty.L1;
import sparksmop.internal.penalty.Norm;
import sparksmop.internal.solver.newton.QuadraticModel;
import sparksmop.internal.solver.pool.Point;
import sparksmop.internal.solver.pool.Pool;
import sparksmop.internal.solver.problem.Rounding;
import sparksmop.internal.solver.problem.ScaledProblem;

/**
 * Where columns differ in length by many orders, no vector of doubles keeps the long columns'
 * correlations below lambda. Those are then computed in twice the precision, and the dual vector
 * gets a tail of further digits that steers them to where they belong.
 */
final class DualTail {
  private static final int MOST_CORRECTIONS = 8;

  /** A longer tail would change what the scan, which saw none, found for the other columns. */
  private static final double LONGEST = 1e-9;

  private final ProvenDual plain;
  private final double[] errors;
  private final Pool pool;
  private final ScaledProblem problem;
  private final Norm norm;
  private final double[] y;

  /** For a dual vector whose correlations in doubles have these errors. */
  DualTail(ProvenDual plain, double[] errors, Pool pool) {
    this.plain = plain;
    this.errors = errors;
    this.pool = pool;
    problem = pool.problem();
    norm = plain.norm();
    y = plain.point().dual().vector();
  }

  /**
   * Corrects the tail until the pool's polar is near a wanted one, and returns the best proof on
   * the way.
   *
   * @param atBest correlations, within rounding of the computed ones, that have the wanted polar
   * @param share by which the polar may exceed the wanted one
   */
  ProvenDual steer(double[] atBest, double polar, double share) {
    double[] wanted = atBest;
    double negligible = share * polar * norm.entryLevel(0) / errors.length;
    int[] noisy = IntStream.range(0, errors.length).filter(j -> errors[j] > negligible).toArray();
    if (problem.loss() instanceof CurvedLoss
        && (long) Double.BYTES * y.length * noisy.length > problem.budget().spareColumnBytes()) {
      // Under a curved loss the columns that are steered may become dense.
      return plain;
    }
    double[] lengths = pool.matrix().unprojectedNorms();
    // Only a tail along the free vectors can steer a column that they explain.
    double[] tail =
        IntStream.of(noisy).anyMatch(j -> lengths[j] == 0)
            ? problem.tailAlongFreeVectors(y)
            : new double[y.length];
    double level = polar * norm.entryLevel(plain.point().chosen().size() + noisy.length);
    double[] steered = new double[errors.length];
    ProvenDual best = plain;
    for (int iteration = 0;
        iteration < MOST_CORRECTIONS && Vectors.norm(tail) <= LONGEST * Vectors.norm(y);
        iteration++) {
      ProvenDual exact = measured(tail, noisy);
      best = exact.polar() < best.polar() ? exact : best;
      if (exact.polar() <= polar * (1 + share)) {
        break;
      }
      double[] z = exact.correlations();
      // A run's correlations share one allowance, so those that must move change with each
      // iteration.
      wanted = norm.needsRuns() ? norm.atBest(z, errors, polar) : wanted;
      double[] scores = norm.scores(z);
      for (int j : noisy) {
        boolean misplaced =
            norm.needsRuns()
                ? Math.abs(z[j] - wanted[j]) > negligible * errors.length / 4
                : scores[j] > level * (1 + share / 2)
                    && norm.scoring().ofColumn(z[j])
                        > norm.scoring().ofColumn(wanted[j]) + negligible;
        steered[j] = misplaced && lengths[j] > 0 ? 1 : steered[j];
      }
      tail = Vectors.plus(tail, 1, shortestWith(Vectors.plus(wanted, -1, z), steered));
    }
    return best;
  }

  /** The proof under a tail, with the noisy columns' correlations in twice the precision. */
  private ProvenDual measured(double[] tail, int[] noisy) {
    double[] z =
        Vectors.plus(
            pool.correlations(plain.point().dual()),
            1,
            pool.matrix().transposeTimes(confined(tail)));
    double tailShare = Vectors.norm(tail) / Vectors.norm(y);
    double[] left = errors.clone();
    for (int j : noisy) {
      z[j] = problem.exactCorrelation(pool.term(j), y, tail);
      left[j] = (y.length * Vectors.EPSILON + tailShare) * errors[j];
    }
    Point point = tailShare == 0 ? plain.point() : plain.point().withTail(tail);
    return new ProvenDual(
        point,
        Rounding.atWorst(z, left, norm.scoring().nonNegative()),
        norm,
        norm.polarError(left));
  }

  private double[] confined(double[] vector) {
    double[] rest = vector.clone();
    problem.confine(rest);
    return rest;
  }

  /**
   * The shortest vector whose correlations with the marked columns are these. Under a curved loss
   * each row moves in proportion to its curvature, since a row that is fitted almost exactly would
   * otherwise leave the dual's domain.
   */
  private double[] shortestWith(double[] correlations, double[] marked) {
    int[] positions = Vectors.support(marked);
    double[] wanted = Vectors.gather(correlations, positions);
    if (problem.loss() instanceof CurvedLoss loss) {
      Point point = plain.point();
      double[] predictor =
          loss.best(
                  pool.matrix().times(pool.spread(point.chosen(), point.values())),
                  point.freeShift())
              .predictor();
      QuadraticModel model =
          new QuadraticModel(problem.space(), loss, predictor, problem.space().unweighted(y));
      return model.predicted(shortestWith(wanted, model.images(pool.matrix().select(positions))));
    }
    return shortestWith(wanted, pool.matrix().select(positions));
  }

  private double[] shortestWith(double[] correlations, ThinMatrix columns) {
    Face all = new L1(false).face(Vectors.filled(columns.size(), 1));
    return columns.times(pool.system().solveOnFace(columns, all, 0, correlations, 1e-9));
  }
}
