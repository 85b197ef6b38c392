package sparksmop.internal.solver.continuation;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.penalty.Face;
import sparksmop.internal.solver.newton.FaceHessian;
import sparksmop.internal.solver.newton.NewtonSystem;
import sparksmop.internal.solver.newton.Tolerance;
import sparksmop.internal.solver.pool.Pool;
import sparksmop.internal.solver.problem.Budget;

/**
 * Newton's method on the penalty's faces, within a working set. With q the penalty's gradient on a
 * face and H the objective's Hessian there, an iteration is:
 *
 * <ol>
 *   <li>widen the face where the correlations show that the objective would fall;
 *   <li>solve H·d = the objective's negative gradient;
 *   <li>if rho is sought, solve H·h = q for the drift h, and move lambda by the sensitivity qᵀh;
 *   <li>follow the step, and narrow the face at the boundaries that it meets.
 * </ol>
 *
 * <p>A neighbouring point of a path takes five to ten iterations, whatever the conditioning. Where
 * the face changes too much for that, {@link ProximalGradient} finds it first.
 */
final class FaceNewton {
  /** Lambda moves only while no optimality condition fails by more than this share of it. */
  private static final double NEARLY_OPTIMAL = 0.05;

  /**
   * For so many iterations lambda may move before the point is optimal. After that it moves only at
   * optimal points, which prevents cycling.
   */
  private static final int EAGER_ITERATIONS = 20;

  /** So many iterations near one lambda mean that rounding or degeneracy is in the way. */
  private static final int MOST_ITERATIONS = 150;

  /** In the eager iterations, a step that opposes entering directions is solved again so often. */
  private static final int MOST_RESOLVES = 2;

  /** So many directions may enter at once, and one more for every four on the face. */
  private static final int FEWEST_ENTERING = 16;

  /** The share of its error that an iterated step may leave while the face changes. */
  private static final double ROUGH_STEP = 0.1;

  /** The same once it has settled. */
  private static final double FINE_STEP = 0.02;

  /** The range of the error allowed in the drift, and the error allowed across groups. */
  private static final double FINEST_DRIFT = 0.05;

  private static final double LOOSEST_DRIFT = 0.9;
  private static final double DRIFT_ACROSS = 0.2;

  /**
   * A column enters only if its violation exceeds the largest error on the face by this factor, so
   * that a copy of a chosen column never does.
   */
  private static final double ABOVE_ERROR = 1.01;

  /**
   * H's diagonal gets so many times the least ridge. That is well above the rounding of a factor
   * updated thousands of times, so that a dependent column gives a long step and not a wild one.
   */
  private static final double RIDGES = 100;

  /**
   * After so many clusters have met in one step, proximal steps sort them faster than iterations.
   */
  private static final int MANY_MERGES = 20;

  /** How a run on one working set ended. */
  enum Outcome {
    MET,
    /** Lambda has fallen so far that the working set should be chosen anew. */
    MOVED,
    FAILED
  }

  /** A Newton step on a face, at the lambda that it moves to. */
  private record Step(Face face, FaceHessian hessian, double lambda, double[] direction) {}

  private final NewtonSystem system;
  private final Budget budget;
  private final LocalFit fit;
  private final LambdaSearch search;
  private final double accuracy;
  private int iterations;

  /** The lambda at which the count of iterations last started again. */
  private double deepest = Double.POSITIVE_INFINITY;

  /**
   * From a fit that is nearly optimal at the search's lambda.
   *
   * @param accuracy by what share a correlation may miss its optimality condition
   */
  FaceNewton(Pool pool, LocalFit fit, LambdaSearch search, double accuracy) {
    system = pool.system();
    budget = pool.problem().budget();
    this.fit = fit;
    this.search = search;
    this.accuracy = accuracy;
  }

  Outcome run(WorkingSet set) {
    search.forgetBracket();
    double first = search.lambda();
    double[] norms = Arrays.stream(set.matrix().squaredNorms()).map(Math::sqrt).toArray();
    ProximalGradient proximal = new ProximalGradient(set, fit, search);
    int merges = 0;
    while (iterations++ < MOST_ITERATIONS && !budget.expired()) {
      Face face = set.gauge().face(set.x());
      double error = error(face, set);
      Face wider = widen(face, set, error, norms);
      error = wider == null ? error : Math.max(error, error(wider, set));
      if (error <= accuracy) {
        if (search.isMet(fit.residualNorm(), set.gauge().value(set.x()), accuracy)) {
          return Outcome.MET;
        }
        search.narrowBracket(fit.residualNorm(), accuracy);
      }
      if (merges >= MANY_MERGES) {
        proximal.run(budget);
        merges = 0;
      } else {
        if (wider != null) {
          face = Entering.withoutAlike(wider, set.descent(wider, search.lambda()), set.matrix());
        }
        Step step = step(face, set, error, wider != null);
        search.moveTo(step.lambda);
        ProjectedSearch line =
            new ProjectedSearch(
                step.face, step.hessian, set.descent(step.face, step.lambda), step.direction);
        double[] end = step.face.spread(line.levels(), norms.length);
        if (!set.moveTowards(end, line.fitChange(), fit, step.lambda)) {
          return Outcome.FAILED;
        }
        merges = line.merges();
      }
      if (search.lambda() <= first * LambdaSearch.LONGEST_STEP) {
        // The count starts again only at a new lowest lambda, so that swings cannot go on for ever.
        if (search.lambda() <= deepest * LambdaSearch.LONGEST_STEP) {
          deepest = search.lambda();
          iterations = 0;
        }
        return Outcome.MOVED;
      }
      System.arraycopy(set.matrix().transposeTimes(fit.dual()), 0, set.z(), 0, norms.length);
    }
    return Outcome.FAILED;
  }

  private double error(Face face, WorkingSet set) {
    double lambda = search.lambda();
    return new FaceError(face, set.gauge()).share(set.descent(face, lambda), lambda);
  }

  /** Columns that entered before the face has settled would mostly leave again. */
  private @Nullable Face widen(Face face, WorkingSet set, double error, double[] norms) {
    double slack =
        search.lambda()
            * Math.max(ABOVE_ERROR * error, accuracy / 2)
            * set.gauge().entryLevel(face.members().length);
    int limit = FEWEST_ENTERING + face.size() / 4;
    return set.gauge()
        .widen(face, set.z(), search.lambda(), Vectors.filled(norms.length, slack), norms, limit);
  }

  /** The step on a face, less the entering directions that it would move the wrong way. */
  private Step step(Face first, WorkingSet set, double error, boolean widened) {
    Face face = first;
    for (int resolves = 0; ; resolves++) {
      budget.countNewtonStep();
      Step step = stepOn(face, set, error, widened);
      face =
          !widened || (resolves == MOST_RESOLVES && iterations <= EAGER_ITERATIONS)
              ? null
              : Entering.withoutOpposed(face, step.direction);
      if (face == null) {
        return step;
      }
    }
  }

  /** The Newton step, which moves lambda as well once the error is small. */
  private Step stepOn(Face face, WorkingSet set, double error, boolean widened) {
    double lambda = search.lambda();
    boolean optimal = error <= accuracy;
    boolean movesLambda = optimal || (error <= NEARLY_OPTIMAL && iterations <= EAGER_ITERATIONS);
    boolean seeksRho = movesLambda && search.seeksRho() && face.size() > 0;
    double next = movesLambda && !seeksRho ? search.lowered() : lambda;
    double[] ridge =
        Vectors.scaled(RIDGES * fit.curvature().mean(), NewtonSystem.ridge(set.matrix()));
    FaceHessian hessian =
        system.hessian(set.matrix(), face, fit.curvature(), face.hessian(ridge, next));
    double[] descent = set.descent(face, lambda);
    FaceError measure = new FaceError(face, set.gauge());
    double share = optimal || widened ? ROUGH_STEP : FINE_STEP;
    Tolerance tolerance = measure.tolerance(descent, share, lambda, accuracy);
    // From an optimal point, the move of lambda is all that matters unless it is tiny.
    double[] direction =
        optimal
                && (!seeksRho
                    || Math.abs(search.mismatch(fit.residualNorm())) > Math.sqrt(accuracy))
            ? new double[face.size()]
            : system.solve(hessian, descent, null, tolerance);
    if (!seeksRho && next == lambda) {
      return new Step(face, hessian, next, direction);
    }
    double[] slopes = face.gradient();
    double[] drift =
        Vectors.over(face.gather(set.drift()), face.total(Vectors.filled(ridge.length, 1)));
    double squaredNorm =
        Math.pow(fit.residualNorm(), 2)
            - Vectors.dot(direction, Vectors.plus(descent, 2 * lambda, slopes))
            - Vectors.dot(direction, hessian.penalty().times(direction));
    if (seeksRho) {
      next = search.towardsRho(squaredNorm, Vectors.dot(drift, slopes));
    }
    // The drift's error counts as far as lambda moves, so the old drift often serves.
    double enough = tolerance.error() / Math.abs(lambda - next);
    double allowed = enough > FINEST_DRIFT ? Math.min(enough, LOOSEST_DRIFT) : FINEST_DRIFT;
    drift =
        system.solve(
            hessian, slopes, drift, new Tolerance(tolerance.norm(), allowed, DRIFT_ACROSS));
    System.arraycopy(face.spread(drift, ridge.length), 0, set.drift(), 0, ridge.length);
    if (seeksRho) {
      next = search.towardsRho(squaredNorm, Vectors.dot(drift, slopes));
    }
    return new Step(face, hessian, next, Vectors.plus(direction, lambda - next, drift));
  }
}
