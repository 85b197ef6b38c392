package sparksmop.internal.solver;

import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.penalty.Gauge;
import sparksmop.internal.penalty.PolyhedralGauge;
import sparksmop.internal.solver.problem.Budget;

/**
 * The semismooth Newton augmented Lagrangian method: proximal steps in x, each solved through its
 * dual by {@link InnerSolve}. A column's step is σ over its squared length, so σ has no unit.
 *
 * <p>An outer step moves x by about σ times the error, and its Newton steps grow in number with
 * that stride. So it is the stride that is tuned and carried from solve to solve, and σ follows
 * from it.
 */
public final class Ssnal {
  /** Beyond this the Newton system in the columns cancels more digits than the step gains. */
  static final double LARGEST_SIGMA = 1e11;

  private static final double FIRST_SIGMA = 100;
  private static final double LEAST_SIGMA = 1e-2;
  private static final double MOST_GROWTH = 10;

  /** A change of σ costs a new factorisation, so one by less than this factor is not made. */
  private static final double LEAST_CHANGE = 2;

  /** Once outer steps shrink the error by this factor, a larger σ only costs Newton steps. */
  private static final double FAST_ENOUGH = 50;

  /** The stride is tuned to this many Newton steps in an outer step. */
  private static final double AIMED_STEPS = 6;

  private static final int MOST_OUTER_STEPS = 200;

  /** Outer steps that fail, or gain little at the largest σ, after which rounding is to blame. */
  private static final int PATIENCE = 5;

  /** Chooses the columns that an outer step works on. */
  interface Sieving {
    /** Their positions, ascending: whole units, among them all that are not 0. */
    int[] workingSet(Iterate iterate);

    Gauge gaugeOn(int[] positions);

    /** Moves the whole iterate to the dual variable of one on these positions. */
    void follow(Iterate part, int[] positions, Iterate whole);
  }

  private record Everything(Gauge gauge) implements Sieving {
    @Override
    public int[] workingSet(Iterate iterate) {
      return IntStream.range(0, iterate.x.length).toArray();
    }

    @Override
    public Gauge gaugeOn(int[] positions) {
      return gauge;
    }

    @Override
    public void follow(Iterate part, int[] positions, Iterate whole) {
      whole.y = part.y;
      whole.z = part.z;
    }
  }

  private final FaceSystem system;
  private final Budget budget;

  private double sigma = FIRST_SIGMA;
  private double stride = FIRST_SIGMA;
  private double growth = 1;

  public Ssnal(FaceSystem system, Budget budget) {
    this.system = system;
    this.budget = budget;
  }

  /**
   * Improves the iterate on all columns at once, and returns whether it became as accurate as
   * asked.
   *
   * @param accuracy the relative error allowed at a given residual norm
   */
  public boolean solve(Subproblem problem, Iterate iterate, DoubleUnaryOperator accuracy) {
    return solve(problem, iterate, accuracy, new Everything(problem.gauge()));
  }

  /** The same, on a working set that is chosen anew for each outer step. */
  boolean solve(
      Subproblem problem, Iterate iterate, DoubleUnaryOperator accuracy, Sieving sieving) {
    double drift =
        Vectors.norm(Vectors.plus(iterate.y, -1, problem.residual(iterate.x)))
            / Vectors.norm(iterate.y);
    double error = Math.max(problem.optimalityError(iterate), drift);
    double leastError = Double.POSITIVE_INFINITY;
    int fruitless = 0;
    for (int outer = 0;
        outer < MOST_OUTER_STEPS && fruitless < PATIENCE && !budget.expired();
        outer++) {
      double largest = largestSigma(problem, iterate);
      double wanted =
          Math.max(LEAST_SIGMA, Math.min(Math.min(largest, growth * sigma), stride / error));
      sigma =
          wanted == largest || Math.max(wanted / sigma, sigma / wanted) > LEAST_CHANGE
              ? wanted
              : sigma;
      int[] positions = sieving.workingSet(iterate);
      InnerSolve inner = step(problem, iterate, positions, sieving, accuracy);
      if (inner == null) {
        // Moving x after an unfinished inner solve can diverge.
        stride = sigma * error / MOST_GROWTH;
        fruitless++;
        continue;
      }
      stride = wanted * error * Math.max(0.3, Math.min(4, AIMED_STEPS / (inner.steps() + 0.5)));
      double before = error;
      error = Math.max(problem.optimalityError(iterate), inner.gradientError());
      growth =
          Math.max(
              inner.steps() <= 2 ? 1 : 1 / MOST_GROWTH,
              Math.min(MOST_GROWTH, FAST_ENOUGH * inner.error() / before));
      if (error <= accuracy.applyAsDouble(Vectors.norm(iterate.y))) {
        Vectors.scatter(inner.withoutRounding(), positions, iterate.x);
        return true;
      }
      fruitless = error < leastError / 2 ? 0 : fruitless + (sigma == largest ? 1 : 0);
      leastError = Math.min(leastError, error);
    }
    sigma = FIRST_SIGMA;
    stride = FIRST_SIGMA;
    return false;
  }

  /** One outer step on some columns; null, with the iterate unchanged, if it did not finish. */
  private @Nullable InnerSolve step(
      Subproblem problem,
      Iterate iterate,
      int[] positions,
      Sieving sieving,
      DoubleUnaryOperator accuracy) {
    Subproblem part =
        new Subproblem(
            problem.matrix().select(positions),
            problem.labels(),
            sieving.gaugeOn(positions),
            problem.lambda());
    Iterate local =
        new Iterate(
            Vectors.gather(iterate.x, positions), iterate.y, Vectors.gather(iterate.z, positions));
    InnerSolve inner = new InnerSolve(part, local, sigma, system, budget);
    if (!inner.run(accuracy)) {
      return null;
    }
    sieving.follow(local, positions, iterate);
    Vectors.scatter(inner.u(), positions, iterate.x);
    return inner;
  }

  /**
   * The shorter the residual, the larger σ must be to trade dependent columns against each other. A
   * polyhedral penalty leaves that to the active-set method.
   */
  private static double largestSigma(Subproblem problem, Iterate iterate) {
    double shortness = Vectors.norm(problem.labels()) / Vectors.norm(iterate.y);
    return problem.gauge() instanceof PolyhedralGauge
        ? LARGEST_SIGMA
        : LARGEST_SIGMA * Math.max(1, shortness);
  }
}
