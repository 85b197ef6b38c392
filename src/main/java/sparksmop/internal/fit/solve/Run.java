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
import sparksmop.internal.model.RowVector;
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

/**
 * A problem with its sieve. It keeps the history of the passes, and turns the sieve's answers into
 * results in the user's units.
 */
public final class Run implements AutoCloseable {
  private final ScaledProblem problem;
  private final Settings settings;
  private final Budget budget;
  private final boolean forPath;
  private final boolean isFold;
  private final List<Pass> history;
  private @Nullable Sieve sieve;
  private @Nullable Run variant;

  public Run(Regression regression, Budget budget, boolean forPath) {
    this(
        ScaledProblem.of(regression, regression.weights(), budget),
        forPath,
        false,
        new ArrayList<>());
  }

  private Run(ScaledProblem problem, boolean forPath, boolean isFold, List<Pass> history) {
    this.problem = problem;
    this.forPath = forPath;
    this.isFold = isFold;
    this.history = history;
    settings = problem.regression().settings();
    budget = problem.budget();
  }

  /** See {@link ScaledProblem#on}. Such a run reports no progress and gets no refit. */
  public Run on(String rowsName, double[] weights, Settings own, Budget share) {
    return new Run(problem.on(rowsName, weights, own, share), forPath, true, new ArrayList<>());
  }

  /**
   * A run for a single solve of another regression, with the same rows, budget and history. It
   * closes the variant before it.
   */
  Run variant(Regression other) {
    if (variant != null) {
      variant.close();
    }
    variant =
        new Run(ScaledProblem.of(other, problem.rowWeights(), budget), false, isFold, history);
    return variant;
  }

  /** Whether some unpenalised columns must not be negative, which one sieve cannot do. */
  public boolean hasSignConstraints() {
    return settings.nonNegative() && !problem.freeColumns().isEmpty();
  }

  public boolean isFold() {
    return isFold;
  }

  public ScaledProblem problem() {
    return problem;
  }

  /** The first call fetches the columns of any warm start. */
  public Sieve sieve() {
    if (sieve == null) {
      Pool pool = new Pool(problem, problem.regression().gauge());
      sieve = new Sieve(pool, new SolverChoice(pool, settings, forPath), settings);
    }
    return sieve;
  }

  /** Begins a solve, which {@link SharedScan} takes on from there. */
  public Solve solve(Target target) {
    Goal goal = Goal.of(target, problem);
    return hasSignConstraints() ? new SignConstraints(this, goal) : new Solve(this, goal);
  }

  /** Adds a round to the history. A round that needed no scan replaces the last pass's row. */
  public void record(Answer latest) {
    if (isFold) {
      return;
    }
    history.removeIf(pass -> pass.number() == budget.passes());
    Point point = latest.point();
    Pass pass =
        new Pass(
            budget.passes(),
            lambda(latest, point.residualNorm()),
            point.residualNorm(),
            latest.goal().rho(point.residualNorm()),
            latest.certificate().relativeGap(),
            sieve().pool().size(),
            point.chosen().size(),
            budget.seconds());
    history.add(pass);
    settings.progress().accept(pass);
  }

  /** The lambda to report for an answer. */
  private double lambda(Answer answer, double residualNorm) {
    Point point = answer.point();
    if (answer.status() == Status.OPTIMAL && answer.goal() instanceof Goal.Penalised penalised) {
      return penalised.multiplier();
    }
    // Even without a proof, since only this lambda tells the user what the default multiplier was.
    if (answer.goal() instanceof Goal.SquareRoot root) {
      return root.multiplier() * residualNorm;
    }
    return point.chosen().isEmpty() && answer.status() != Status.INFEASIBLE
        ? sieve().lambdaMax()
        : point.lambda();
  }

  /** An answer as a result. Only a final one gets the refit that the settings may ask for. */
  public FitResult result(Answer solved, Model model, boolean isFinal) {
    Point point = solved.point();
    double residualNorm = problem.inputLoss().norm(model.residual());
    LinearModel refitted =
        isFinal && !isFold && settings.refit()
            ? Refit.of(model.coefficients(), model.columns(), problem)
            : null;
    Answer answer = solved.remeasured(residualNorm, problem.labelRounding(), settings.tolerance());
    Certificate certificate = answer.certificate();
    Proof proof =
        new Proof(
            answer.status(),
            certificate.objective(),
            certificate.lowerBound(),
            answer.status() == Status.INFEASIBLE ? Double.NaN : certificate.relativeGap(),
            residualNorm,
            answer.goal().rho(residualNorm),
            lambda(answer, residualNorm),
            sieve().lambdaMax(),
            problem.centredLabelNorm(),
            RowVector.of(point.dual().vector()),
            point.dualTail());
    long[] near = sieve().near(point);
    return new FitResult(
        model.coefficients(), refitted, near, proof, budget.statistics(answer.method(), history));
  }

  @Override
  public void close() {
    try (problem) {
      release();
    }
  }

  /** Leaves the memory of its columns to other fits. It can solve nothing afterwards. */
  public void release() {
    if (sieve != null) {
      sieve.pool().release();
      sieve = null;
    }
    if (variant != null) {
      variant.close();
      variant = null;
    }
  }
}
