package sparksmop.internal.fit.solve;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import sparksmop.Pass;
import sparksmop.Settings;
import sparksmop.Status;
import sparksmop.Target;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.LinearModel;
import sparksmop.internal.model.Proof;
import sparksmop.internal.model.Statistics;
import sparksmop.internal.penalty.Gauge;
import sparksmop.internal.solver.SolverChoice;
import sparksmop.internal.solver.pool.Point;
import sparksmop.internal.solver.pool.Pool;
import sparksmop.internal.solver.problem.Budget;
import sparksmop.internal.solver.problem.Regression;
import sparksmop.internal.solver.problem.ScaledProblem;
import sparksmop.internal.solver.proof.Answer;
import sparksmop.internal.solver.proof.Certificate;
import sparksmop.internal.solver.proof.Goal;
import sparksmop.internal.solver.sieve.Sieve;

/** One sieve on one problem, from the user's settings to results in the user's units. */
public final class Run implements AutoCloseable {
  private final Regression regression;

  private final Settings settings;
  private final Budget budget;
  private final Gauge gauge;
  private final ScaledProblem problem;
  private final List<Pass> history;
  private @Nullable SignConstraints signs;

  public Run(Regression regression, Budget budget) {
    this(regression, ScaledProblem.of(regression, regression.weights(), budget), new ArrayList<>());
  }

  private Run(Regression regression, ScaledProblem problem, List<Pass> history) {
    this.regression = regression;

    this.problem = problem;
    settings = regression.settings();
    this.history = history;

    budget = problem.budget();
    gauge = regression.gauge();
  }

  /** The same problem on a fold's rows, which reports no progress. */
  public Run forFold(int fold, double[] weights) {
    return new Run(
        regression.with(settings.withRefit(false).withProgress(pass -> {})),
        problem.forFold(fold, weights),
        new ArrayList<>());
  }

  /** Whether some unpenalised columns must not be negative, which one sieve cannot do. */
  public boolean hasSignConstraints() {
    return settings.nonNegative() && !problem.freeColumns().isEmpty();
  }

  /** The same rows under other settings, with the same budget and history. */
  Run with(Settings others) {
    Regression other = regression.with(others);
    return new Run(other, ScaledProblem.of(other, problem.rowWeights(), budget), history);
  }

  Settings settings() {
    return settings;
  }

  public ScaledProblem problem() {
    return problem;
  }

  Target resolve(Target target) {
    return Goals.resolve(target, problem, gauge);
  }

  public Goal goal(Target target) {
    return Goals.of(resolve(target), problem, settings.tolerance());
  }

  /** A sieve from the warm start, if there is one. */
  Sieve sieve(boolean forPath) {
    Pool pool = new Pool(problem, gauge);
    return new Sieve(pool, new SolverChoice(pool, settings, forPath), settings);
  }

  /** Begins a solve. A path takes over the sieve of its first one. */
  public Solve solve(Target target, boolean forPath) {
    if (!hasSignConstraints()) {
      Goal goal = goal(target);
      return new SievedSolve(this, sieve(forPath), goal);
    }
    signs = signs == null ? new SignConstraints(this) : signs;
    return signs.towards(resolve(target));
  }

  /** A round that needed no scan, as the driver held every column, updates the last pass's row. */
  public void record(Sieve sieve, Answer latest) {
    history.removeIf(pass -> pass.number() == budget.passes());
    Point point = latest.point();
    Pass pass =
        new Pass(
            budget.passes(),
            lambda(sieve, latest, point.residualNorm()),
            point.residualNorm(),
            latest.goal().rho(point.residualNorm()),
            latest.certificate().relativeGap(),
            sieve.pool().size(),
            point.chosen().size(),
            budget.seconds());
    history.add(pass);
    settings.progress().accept(pass);
  }

  private static double lambda(Sieve sieve, Answer answer, double residualNorm) {
    Point point = answer.point();
    if (answer.status() == Status.OPTIMAL && answer.goal() instanceof Goal.Penalised penalised) {
      return penalised.multiplier();
    }
    // Proved or not: a default multiplier, which the objective holds, is reported no other way.
    if (answer.goal() instanceof Goal.SquareRoot root) {
      return root.multiplier() * residualNorm;
    }
    return point.chosen().isEmpty() && answer.status() != Status.INFEASIBLE
        ? sieve.lambdaMax()
        : point.lambda();
  }

  /** Safe on any thread. */
  public Model model(Point point) {
    return Model.of(problem, point.chosen(), point.values());
  }

  public Fitted fitted(Sieve sieve, Answer solved, boolean isFinal) {
    return fitted(sieve, solved, model(solved.point()), isFinal);
  }

  /** Only a final result gets the refit that the settings may ask for. */
  public Fitted fitted(Sieve sieve, Answer solved, Model model, boolean isFinal) {
    Point point = solved.point();
    double residualNorm = problem.inputLoss().norm(model.residual());
    LinearModel refitted = isFinal && settings.refit() ? Refit.of(model, problem) : null;
    Answer answer = solved.remeasured(residualNorm, problem.labelRounding(), settings.tolerance());
    Certificate certificate = answer.certificate();
    FitResult result =
        new FitResult(
            model.coefficients(),
            refitted,
            sieve.near(point),
            new Proof(
                answer.status(),
                certificate.objective(),
                certificate.lowerBound(),
                answer.status() == Status.INFEASIBLE ? Double.NaN : certificate.relativeGap(),
                residualNorm,
                answer.goal().rho(residualNorm),
                lambda(sieve, answer, residualNorm),
                sieve.lambdaMax(),
                problem.centredLabelNorm(),
                point.dual().vector(),
                point.dualTail()),
            new Statistics(
                answer.method(),
                budget.fallbacks(),
                budget.passes(),
                budget.rootSteps(),
                budget.newtonSteps(),
                budget.seconds(),
                budget.scanSeconds(),
                List.copyOf(history)));
    return new Fitted(result, model.residual());
  }

  @Override
  public void close() {
    try (problem) {
      if (signs != null) {
        signs.close();
      }
    }
  }
}
