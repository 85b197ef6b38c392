package sparksmop.internal.solver;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import sparksmop.Loss;
import sparksmop.RootFinder;
import sparksmop.Settings;
import sparksmop.Status;
import sparksmop.internal.loss.CurvedLoss;
import sparksmop.internal.solver.pool.Dual;
import sparksmop.internal.solver.pool.Point;
import sparksmop.internal.solver.pool.Pool;
import sparksmop.internal.solver.problem.Budget;
import sparksmop.internal.solver.proof.Answer;
import sparksmop.internal.solver.proof.Certificate;
import sparksmop.internal.solver.proof.ErrorBudget;
import sparksmop.internal.solver.proof.Feasibility;
import sparksmop.internal.solver.proof.Goal;
import sparksmop.internal.solver.sieve.PoolSolver.Effort;
import sparksmop.internal.solver.sieve.PoolSolver.End;
import sparksmop.internal.solver.sieve.PoolSolver.Reached;
import sparksmop.internal.solver.sieve.Search;
import sparksmop.internal.solver.sieve.Sieve;
import sparksmop.internal.solver.smop.ActiveSet;
import sparksmop.internal.solver.smop.AdaptiveSieving;
import sparksmop.internal.solver.smop.Iterate;
import sparksmop.internal.solver.smop.ProximalNewton;
import sparksmop.internal.solver.smop.SecantSolver;
import sparksmop.internal.solver.smop.Ssnal;
import sparksmop.internal.solver.smop.Subproblem;

/** Each algorithm by itself, on the problem of {@link HandWorked}. */
class AlgorithmsTest {
  private static final double CLOSE = 1e-8;
  private static final Settings LASSO = Settings.defaults().withTolerance(1e-10);

  private final Pool pool = HandWorked.pool(LASSO, 0, 1, 2);
  private final Budget budget = pool.problem().budget();
  private final Subproblem atOne =
      new Subproblem(pool.matrix(), pool.problem().emptyDual(), pool.gauge(), 1);
  private final Iterate iterate =
      new Iterate(new double[3], pool.problem().emptyDual(), new double[] {6, -2, 0.5});

  @Test
  void ssnalFindsTheSolutionAndItsResidual() {
    assertTrue(new Ssnal(pool.system(), budget).solve(atOne, iterate, norm -> 1e-10));
    assertArrayEquals(HandWorked.SOLUTION, iterate.x, CLOSE);
    assertArrayEquals(HandWorked.RESIDUAL, iterate.y, CLOSE);
  }

  @Test
  void activeSetDropsWrongSignsAndAddsWhatIsMissing() {
    double[] wrong = {-1, 0, 3};
    assertTrue(new ActiveSet(atOne, wrong, pool.system(), budget).solve(iterate, 1e-10));
    assertArrayEquals(HandWorked.SOLUTION, iterate.x, CLOSE);
  }

  /** φ(λ)² is λ²/4 + λ² + ¼ + 1 for λ from ½ to 2, and λ²/4 + 4 + ¼ + 1 from there to 6. */
  @Test
  void adaptiveSievingEvaluatesPhi() {
    AdaptiveSieving phi = new AdaptiveSieving(pool, new ErrorBudget(1e-10));
    phi.startFrom(Point.zero(6, pool), true);
    assertEquals(Math.sqrt(9.25), phi.at(4, norm -> 1e-10).residualNorm(), CLOSE);
    assertEquals(HandWorked.RHO, phi.at(1, norm -> 1e-10).residualNorm(), CLOSE);
    assertEquals(0.5, phi.elasticity(), CLOSE);
  }

  @ParameterizedTest
  @EnumSource(RootFinder.class)
  void secantSolverFindsTheLambdaOfARho(RootFinder method) {
    Goal goal = new Goal.Constrained(HandWorked.RHO, HandWorked.RHO);
    Effort effort = new Effort(1e-10, 1e3, 1, true);
    Reached reached =
        new SecantSolver(pool, LASSO.withRootFinder(method))
            .solve(goal, Point.zero(0, pool), effort);
    assertEquals(End.MET, reached.end());
    assertEquals(1, reached.point().lambda(), CLOSE);
  }

  /** On column 0 alone, λ = 1 leaves the residual (½, −2, ½, 1), which column 1 violates. */
  @Test
  void sieveRejectsAPointUntilThePoolHoldsItsViolator() {
    Pool partial = HandWorked.pool(LASSO, 0);
    Sieve sieve = new Sieve(partial, new SecantSolver(partial, LASSO), LASSO);
    List<Status> verdicts = new ArrayList<>();
    Search search = sieve.search(new Goal.Penalised(1));
    search.startNear(sieve.start());
    while (!search.isFinished()) {
      sieve.beginRound(search.point(), List.of(search));
      sieve.judge(partial.problem().scan(sieve.request()));
      verdicts.add(search.latest().status());
    }
    Answer answer = search.best();
    assertEquals(List.of(Status.NOT_CONVERGED, Status.OPTIMAL), verdicts);
    assertArrayEquals(HandWorked.SOLUTION, HandWorked.coefficients(answer.point()), CLOSE);
    assertEquals(2.5 / 2 + 2.25, answer.certificate().lowerBound(), CLOSE);
    assertEquals(6, sieve.lambdaMax(), CLOSE);
  }

  /** The vector and its tail add up to the residual, whose bound is the optimum ‖x‖₁ = 9/4. */
  @Test
  void theLowerBoundIsThatOfTheDualVectorWithItsTail() {
    Pool whole = HandWorked.pool(LASSO, 0, 1, 2);
    Point point =
        Point.of(1, HandWorked.SOLUTION, new Dual(new double[] {0.25, -1, 0.5, 1}), whole)
            .withTail(new double[] {0.25, 0, 0, 0});
    Goal goal = new Goal.Constrained(HandWorked.RHO, HandWorked.RHO);
    assertEquals(2.25, Certificate.of(goal, point, whole, 1, 1e-6).lowerBound(), CLOSE);
  }

  /** No column touches the last row, so no residual is shorter than 1. */
  @Test
  void feasibilityProvesTheShortestResidual() {
    Pool empty = HandWorked.pool(LASSO);
    Point shortest = Feasibility.refute(0.9, Point.zero(0, empty), empty).orElseThrow();
    assertArrayEquals(new double[] {0, 0, 0, 1}, shortest.dual().vector(), CLOSE);
    assertTrue(Feasibility.refute(1.1, Point.zero(0, pool), pool).isEmpty());
  }

  /** Row i alone decides x[i]: its entry times |b − probability| is λ = ¼. */
  @Test
  void proximalNewtonSolvesTheLogisticProblem() {
    Pool classes =
        HandWorked.pool(new double[] {1, 0, 1, 0}, LASSO.withLoss(Loss.LOGISTIC), 0, 1, 2);
    ProximalNewton phi = new ProximalNewton(classes, (CurvedLoss) classes.problem().loss());
    phi.startFrom(Point.zero(1, classes), true);
    Point point = phi.at(0.25, norm -> 1e-10);
    assertArrayEquals(
        new double[] {Math.log(7) / 2, -Math.log(3), Math.log(3)},
        HandWorked.coefficients(point),
        CLOSE);
    assertEquals(
        Math.sqrt(-2 * Math.log(7.0 / 8 * 3 / 4 * 3 / 4 / 2)), point.residualNorm(), CLOSE);
  }

  @Test
  void aDualKeepsItsCorrelationsAsThePoolChanges() {
    Pool changing = HandWorked.pool(LASSO, 1, 2);
    Dual y = new Dual(new double[] {1, 3, 5, 7});
    assertArrayEquals(new double[] {3, 5}, changing.correlations(y));
    changing.shrinkTo(
        1,
        Point.of(1, new double[changing.size()], new Dual(new double[] {0, 0, 1, 0}), changing),
        List.of());
    changing.collect(new long[] {0, 1});
    assertArrayEquals(new double[] {5, 2, 3}, changing.correlations(y));
  }
}
