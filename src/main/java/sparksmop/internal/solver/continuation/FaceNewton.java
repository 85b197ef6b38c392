package sparksmop.internal.solver.continuation;

import java.util.Arrays;
import java.util.function.DoubleFunction;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.linalg.ThinMatrix;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.linalg.newton.FaceHessian;
import sparksmop.internal.linalg.newton.PenaltyHessian;
import sparksmop.internal.linalg.newton.SystemSequence;
import sparksmop.internal.penalty.Face;
import sparksmop.internal.penalty.Gauge;
import sparksmop.internal.solver.FaceSystem;
import sparksmop.internal.solver.pool.Pool;

/**
 * Newton's method on the penalty's faces, within a working set W. With y the loss's negative
 * gradient, B a face's directions, q the penalty's gradient and H the objective's Hessian on it:
 *
 * <ol>
 *   <li>widen the face where the correlations Wᵀy show that the objective would fall;
 *   <li>solve H·d = BᵀWᵀy − lambda·q;
 *   <li>follow d, and narrow the face at the boundaries that it meets.
 * </ol>
 *
 * <p>On a fixed face the squared residual norm is c + lambda²·qᵀh, where H·h = q: exactly for the
 * lasso, and nearby otherwise. So step 2 also finds the lambda that meets a given rho. A
 * neighbouring point of a path takes about five rounds, whatever the conditioning.
 *
 * <p>An instance reaches one aim.
 */
final class FaceNewton {
  /** Lambda moves by at most this factor at once, or most columns that enter would leave again. */
  static final double LONGEST_STEP = 0.8;

  /** And only while no optimality condition fails by more than this share of it. */
  private static final double NEARLY_OPTIMAL = 0.05;

  /** After so many rounds near the aim, lambda moves only at optimal points, which cannot cycle. */
  private static final int EAGER_ROUNDS = 12;

  /** So many rounds near the aim mean that rounding or degeneracy is in the way. */
  private static final int MOST_ROUNDS = 150;

  /**
   * Entering columns that a step would move the wrong way are dropped, in the eager rounds at most
   * so many times.
   */
  private static final int MOST_RESOLVES = 2;

  /** So many directions may enter at once, and one more for every four on the face. */
  private static final int FEWEST_ENTERING = 16;

  /** The share of its error that an iterated Newton step may leave while the face changes. */
  private static final double ROUGH_STEP = 0.1;

  /** The same once it has settled, unless less gives the accuracy asked for. */
  private static final double FINE_STEP = 0.02;

  /** The share of error allowed in h, which only predicts the next lambda. */
  private static final double ROUGH_DRIFT = 0.03;

  /**
   * A column enters once it is so many times further off than the chosen ones, which a copy of one
   * never is.
   */
  private static final double ABOVE_ERROR = 1.01;

  /** How a run on one working set ended. */
  enum Outcome {
    MET,
    /** Lambda has fallen so far that the working set should be chosen anew. */
    MOVED,
    FAILED
  }

  /**
   * The columns of a working set. The method writes to the arrays.
   *
   * @param drift h by column, as it was when last worked out
   */
  record WorkingSet(ThinMatrix matrix, Gauge gauge, double[] x, double[] z, double[] drift) {}

  /** A Newton step on a face, at the lambda that it moves to. */
  private record Step(Face face, FaceHessian hessian, double lambda, double[] direction) {}

  private final Pool pool;
  private final SystemSequence systems;
  private final LocalFit fit;
  private final Aim aim;
  private final double accuracy;
  private double lambda;
  private int rounds;

  /** The lambda at which the count of rounds last started again. */
  private double deepest = Double.POSITIVE_INFINITY;

  /** The lambda that meets rho lies between these, as far as optimal points have shown. */
  private double below;

  private double above;

  /**
   * From a fit that is nearly optimal at some lambda.
   *
   * @param accuracy by what share a correlation may miss its optimality condition
   */
  FaceNewton(
      Pool pool, SystemSequence systems, LocalFit fit, double from, Aim aim, double accuracy) {
    this.pool = pool;
    this.systems = systems;
    this.fit = fit;
    this.aim = aim;
    this.accuracy = accuracy;
    lambda = from;
  }

  double lambda() {
    return lambda;
  }

  Outcome run(WorkingSet set) {
    below = 0;
    above = Double.POSITIVE_INFINITY;
    double first = lambda;
    double[] norms = Arrays.stream(set.matrix.squaredNorms()).map(Math::sqrt).toArray();
    while (rounds++ < MOST_ROUNDS && !pool.problem().budget().expired()) {
      Face face = set.gauge.face(set.x);
      double error = error(face, set);
      // Columns that enter before the face is settled would mostly leave again.
      double[] slack =
          Vectors.filled(
              norms.length,
              lambda
                  * Math.max(ABOVE_ERROR * error, accuracy / 2)
                  * set.gauge.entryLevel(face.members().length));
      Face wider =
          set.gauge.widen(face, set.z, lambda, slack, norms, FEWEST_ENTERING + face.size() / 4);
      error = wider == null ? error : Math.max(error, error(wider, set));
      if (error <= accuracy) {
        double norm = fit.residualNorm();
        if (aim.isMet(lambda, norm, set.gauge.value(set.x), accuracy)) {
          return Outcome.MET;
        }
        below = norm < aim.rho() * (1 - accuracy) ? lambda : below;
        above = norm > aim.rho() * (1 + accuracy) ? lambda : above;
      }
      face =
          wider == null
              ? face
              : Entering.withoutAlike(wider, descent(wider, set, lambda), set.matrix);
      Step step = step(face, set, error, wider != null);

      if (step == null || !move(step, set)) {

        return Outcome.FAILED;
      }
      if (lambda <= first * LONGEST_STEP) {
        // Only a descent to new ground renews the allowance: lambda may also swing up and down.
        if (lambda <= deepest * LONGEST_STEP) {
          deepest = lambda;
          rounds = 0;
        }
        return Outcome.MOVED;
      }
      System.arraycopy(set.matrix.transposeTimes(fit.dual()), 0, set.z, 0, norms.length);
    }
    return Outcome.FAILED;
  }

  /** BᵀWᵀy − lambda·q, the objective's negative gradient on a face. */
  private static double[] descent(Face face, WorkingSet set, double lambda) {
    return Vectors.plus(face.gather(set.z), -lambda, face.gradient());
  }

  /**
   * The largest share by which a direction's own lambda differs from the present one. A gradient
   * across a group counts only by its square, as it does in the duality gap.
   */
  private double error(Face face, WorkingSet set) {
    double[] descent = descent(face, set, lambda);
    double[] slopes = face.gradient();
    double largest = 0;
    for (PenaltyHessian.Block group : face.curved()) {
      double along = group.along(descent);
      double squares = 0;
      for (int c = group.start(); c < group.end(); c++) {
        squares += descent[c] * descent[c];
        descent[c] = 0;
      }
      double slope = group.along(slopes);
      double norm = group.along(face.levels());
      double weight = norm > 0 ? group.curvature() * norm : slope;
      largest =
          Math.max(
              largest,
              (Math.abs(along) + (squares - along * along) / (2 * lambda * weight)) / slope);
    }
    double least = set.gauge.entryLevel(face.members().length);
    for (int c = 0; c < descent.length; c++) {
      double share = Math.abs(descent[c]) / Math.max(least, Math.abs(slopes[c]));
      largest = share > largest ? share : largest;
    }
    return largest / lambda;
  }

  /** Null if the system does not fit in memory. */
  private @Nullable Step step(Face first, WorkingSet set, double error, boolean widened) {
    Face face = first;
    for (int resolves = 0; ; resolves++) {
      pool.problem().budget().countNewtonStep();
      Step step = stepOn(face, set, error, widened);
      face =
          step == null || !widened || (resolves == MOST_RESOLVES && rounds <= EAGER_ROUNDS)
              ? null
              : Entering.withoutOpposed(face, step.direction);
      if (face == null) {
        return step;
      }
    }
  }

  /** The Newton step, which moves lambda towards the aim as well once the error is small. */
  private @Nullable Step stepOn(Face face, WorkingSet set, double error, boolean widened) {
    boolean optimal = error <= accuracy;
    boolean mayMoveLambda = optimal || (error <= NEARLY_OPTIMAL && rounds <= EAGER_ROUNDS);
    double lowest = Math.max(aim.lowestLambda(), lambda * LONGEST_STEP);
    boolean seeksRho = mayMoveLambda && !aim.isLambda() && face.size() > 0;
    double next = lambda;
    if (mayMoveLambda && !seeksRho) {
      next = aim.isLambda() ? lowest : Math.max(lowest, lambda * (1 - NEARLY_OPTIMAL / 2));
    }
    FaceHessian hessian =
        new FaceHessian(
            pool.system().images(set.matrix, face),
            fit.curvature(),
            face.hessian(new double[set.x.length], next));
    if (!systems.prepare(hessian)) {
      return null;
    }
    double errorShare =
        optimal || widened
            ? ROUGH_STEP
            : Math.min(ROUGH_STEP, Math.max(FINE_STEP, accuracy / error / 4));
    double[] descent = descent(face, set, next);
    boolean farFromRho = Math.abs(fit.residualNorm() - aim.rho()) > Math.sqrt(accuracy) * aim.rho();
    double[] direction =
        optimal && seeksRho && farFromRho
            ? new double[face.size()]
            : solve(face, descent, null, errorShare);
    if (seeksRho) {
      double[] guess =
          Vectors.over(face.gather(set.drift), face.total(Vectors.filled(set.x.length, 1)));
      double[] drift = solve(face, face.gradient(), guess, ROUGH_DRIFT);
      System.arraycopy(face.spread(drift, set.x.length), 0, set.drift, 0, set.x.length);
      double squaredNorm =
          Math.pow(fit.residualNorm(), 2)
              - Vectors.dot(direction, Vectors.plus(descent, 2 * lambda, face.gradient()))
              - Vectors.dot(direction, hessian.penalty().times(direction));
      next = lambdaForRho(squaredNorm, Vectors.dot(drift, face.gradient()), lowest);
      Vectors.add(lambda - next, drift, direction);
    }
    return new Step(face, hessian, next, direction);
  }

  private double[] solve(Face face, double[] rhs, double @Nullable [] guess, double errorShare) {
    double[] flips = FaceSystem.flips(face);
    return Vectors.times(
        flips,
        systems.solve(
            Vectors.times(flips, rhs),
            guess == null ? null : Vectors.times(flips, guess),
            errorShare));
  }

  /** Where rho is met, within bounds, from the squared residual norm after a step and from qᵀh. */
  private double lambdaForRho(double squaredNorm, double sensitivity, double lowest) {
    double squared = lambda * lambda + (aim.rho() * aim.rho() - squaredNorm) / sensitivity;
    double next =
        Math.max(lowest, squared > 0 ? Math.min(Math.sqrt(squared), lambda / LONGEST_STEP) : 0);
    return next < below || next > above
        ? Math.max(lowest, (lambda + (next < below ? below : above)) / 2)
        : next;
  }

  /** Follows a step as far as the objective falls. Returns false if it cannot fall. */
  private boolean move(Step step, WorkingSet set) {
    lambda = step.lambda;
    ProjectedSearch search =
        new ProjectedSearch(
            step.face, step.hessian, descent(step.face, set, lambda), step.direction);
    double[] end = step.face.spread(search.levels(), set.x.length);
    DoubleFunction<double[]> at =
        share -> share == 1 ? end : Vectors.plus(set.x, share, Vectors.plus(end, -1, set.x));
    double highest = set.gauge.value(set.x) * (1 + LocalFit.ROUNDING);
    double share =
        fit.advance(
            search.fitChange(), part -> lambda * (set.gauge.value(at.apply(part)) - highest));
    System.arraycopy(at.apply(share), 0, set.x, 0, end.length);
    return share > 0;
  }
}
