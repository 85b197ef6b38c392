package sparksmop.internal.solver;

import org.jspecify.annotations.Nullable;
import sparksmop.RootFinder;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.solver.problem.Budget;
import sparksmop.internal.solver.problem.ScaledProblem;

/** Meets a goal on the pool alone, by a root search in log(lambda). */
final class ReducedSolver {
  /** The largest factor between two values of lambda, so that each solve starts near its end. */
  private static final double LONGEST_STEP = Math.log(5);

  /** The error allowed in a solve, as a share of the mismatch whose sign it must get right. */
  private static final double ERROR_SHARE = 0.2;

  /** Beyond this error a solve's residual says little about the columns that are missing. */
  private static final double LOOSEST = 0.2;

  /** Once this share of the pool is chosen, a further descent would only overfit it. */
  private static final double CROWDED = 0.4;

  /** Lambda falls by at most this factor, plus this number over how many columns are chosen. */
  private static final double GENTLE_FALL = 1.4;

  private static final double FEW_COLUMNS = 400;

  private static final double FINEST = 1e-13;

  /** Bisection needs about 50 steps to reach rounding, and may start again a few times. */
  private static final int MOST_STEPS = 300;

  /** A residual at this cosine to every column may be the shortest there is. */
  private static final double NEARLY_ORTHOGONAL = 1e-5;

  /** Why a search ended. */
  enum End {
    MET,
    /** Lambda is as low as it may go before more columns are collected. */
    DESCENDING,
    /** The residual is too long, and no column in the pool seems able to shorten it. */
    ORTHOGONAL,
    STALLED
  }

  /** Where and why a search ended. */
  record Outcome(Point point, End end) {}

  /**
   * What to search for.
   *
   * @param accuracy of the certificate over the pool
   * @param descent the largest factor by which lambda may fall
   * @param rise the factor, if above 1, by which lambda starts higher
   * @param mayBeOutOfReach whether to stop at a residual that looks like the shortest
   */
  record Order(Goal goal, double accuracy, double descent, double rise, boolean mayBeOutOfReach) {}

  private final ScaledProblem design;
  private final Pool pool;
  private final ValueFunction values;
  private final RootFinder method;
  private final Budget budget;

  /** The mismatch's slope when last seen, for the first step of the next search. */
  private double lastSlope = Double.NaN;

  ReducedSolver(
      ScaledProblem design, Pool pool, ValueFunction values, RootFinder method, Budget budget) {
    this.design = design;
    this.pool = pool;
    this.values = values;
    this.method = method;
    this.budget = budget;
  }

  Outcome solve(Order order, Point start) {
    double lambdaMax = pool.lambdaMax();
    Point zero = Point.zero(lambdaMax, design);
    if (zero.residualNorm() == 0 || order.goal.mismatch(zero) <= 0) {
      return new Outcome(zero, End.MET);
    }
    if (lambdaMax == 0) {
      return new Outcome(zero, End.ORTHOGONAL);
    }
    boolean warm = !start.chosen().isEmpty() && start.lambda() > 0 && start.lambda() < lambdaMax;
    return search(order, warm ? start : zero, Math.log(lambdaMax));
  }

  private Outcome search(Order order, Point start, double highest) {
    Goal goal = order.goal;
    values.startFrom(start);
    Point point = start;
    double lowest = Math.log(start.lambda() / order.descent);
    RootSearch search = new RootSearch(method, highest, LONGEST_STEP);
    double next = Math.min((Math.log(start.lambda()) + highest) / 2, firstGuess(order, start));
    double finest = order.accuracy / 2;
    double share = ERROR_SHARE;

    for (int step = 0; step < MOST_STEPS && !budget.expired(); step++) {
      double at = Math.max(next, Math.max(lowest, lowestFrom(point)));
      point = evaluate(goal, Math.exp(at), point, share, finest);
      double mismatch = goal.mismatch(point);
      if (!values.hasSieved() && Math.abs(mismatch) <= order.accuracy && !values.confirm(finest)) {
        // The bracket is that of a working set which lacked columns.
        search = new RootSearch(method, highest, LONGEST_STEP);
        next = at;
        continue;
      }
      End end = values.hasSieved() ? verdict(order, point, mismatch) : null;
      if (end != null) {
        return new Outcome(point, end);
      }
      if (mismatch > 0 && (at == lowest || isCrowded(point, start))) {
        return new Outcome(point, End.DESCENDING);
      }
      double slope = search.slopeTo(at, mismatch);
      lastSlope = slope > 0 && slope <= 1 ? slope : lastSlope;
      next =
          search.next(
              at,
              mismatch,
              method == RootFinder.NEWTON ? goal.slope(values.elasticity()) : slopeGuess(goal));
      // No slope exceeds 1, so a narrower bracket, like a root without a proof, rests on a loose
      // solve.
      if (search.width() < Math.max(Math.abs(mismatch) / 2, FINEST)
          || Math.abs(mismatch) < finest / 10) {
        if (finest < FINEST) {
          break;
        }
        finest /= 8;
        share /= 8;
        search = new RootSearch(method, highest, LONGEST_STEP);
        next = at;
      }
    }
    return new Outcome(point, End.STALLED);
  }

  /** Why the search should end at this point; null if it should not. */
  private @Nullable End verdict(Order order, Point point, double mismatch) {
    Certificate certificate =
        Certificate.of(order.goal, point, design, pool.polarAtBest(point), order.accuracy);
    if (isMet(order, mismatch, certificate)) {
      return End.MET;
    }
    if (mismatch <= 0 || Vectors.max(pool.cosines(point.dual())) >= NEARLY_ORTHOGONAL) {
      return null;
    }
    if (certificate.holds(order.accuracy) && certificate.relativeGap() < -order.accuracy) {
      return End.MET;
    }
    return order.mayBeOutOfReach && point.residualNorm() > order.goal.reach()
        ? End.ORTHOGONAL
        : null;
  }

  /** The more columns are chosen, the more a step that overshoots costs. */
  private static double lowestFrom(Point point) {
    return Math.log(point.lambda() / (GENTLE_FALL + FEW_COLUMNS / (point.chosen().size() + 1)));
  }

  private boolean isCrowded(Point point, Point start) {
    return !pool.isComplete()
        && point.chosen().size() > CROWDED * pool.size()
        && 2 * point.lambda() < start.lambda();
  }

  private double slopeGuess(Goal goal) {
    return Double.isNaN(lastSlope) ? goal.slope(0.5) : lastSlope;
  }

  private double firstGuess(Order order, Point point) {
    if (order.rise > 1) {
      return Math.log(point.lambda() * order.rise);
    }
    Goal goal = order.goal;
    double step = goal.mismatch(point) / slopeGuess(goal);
    double reach = Math.min(LONGEST_STEP, RootSearch.cautiousStep(goal.mismatch(point)));
    return Math.log(point.lambda()) - Math.max(-reach, Math.min(reach, step));
  }

  private Point evaluate(Goal goal, double lambda, Point near, double share, double finest) {
    // Near an exact fit, errors are cheap to remove now and very dear at a smaller lambda.
    return values.at(
        lambda,
        residualNorm ->
            Math.max(
                finest,
                Math.min(
                    Math.min(LOOSEST, 10 * residualNorm * residualNorm / (lambda * near.penalty())),
                    share * Math.abs(goal.mismatch(lambda, residualNorm, near)))));
  }

  /** A gap far below 0 is proof enough, but the objective may be far from the optimum's. */
  private static boolean isMet(Order order, double mismatch, Certificate certificate) {
    double accuracy = order.accuracy;
    boolean close =
        certificate.relativeGap() >= -2 * accuracy || order.goal.isEased() || mismatch == 0;
    return Math.abs(mismatch) <= accuracy && close && certificate.holds(3 * accuracy);
  }
}
