package sparksmop.internal.solver.lasso;

import org.jspecify.annotations.Nullable;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.solver.continuation.Support;
import sparksmop.internal.solver.continuation.SupportObjective;

/** A {@link LassoProblem} on its support. */
final class LassoObjective implements SupportObjective {
  private final LassoProblem problem;
  private final LocalFit fit;
  private final Support support;
  private final SupportSystem system;

  /** What the penalty adds to the Hessian's diagonal. */
  private double shift;

  /** The system must be the one that the support tells of its removals. */
  LassoObjective(LassoProblem problem, LocalFit fit, Support support, SupportSystem system) {
    this.problem = problem;
    this.fit = fit;
    this.support = support;
    this.system = system;
  }

  @Override
  public double[][] duals() {
    return new double[][] {fit.dual()};
  }

  @Override
  public double residualNorm() {
    return fit.residualNorm();
  }

  @Override
  public double penalty() {
    return problem.penalty(support.values());
  }

  @Override
  public double[] slopes() {
    return problem.slopes(support.signs(), support.values());
  }

  @Override
  public double[] scores(double[] correlations, int @Nullable [] positions) {
    double[] scores = new double[correlations.length];
    for (int j = 0; j < scores.length; j++) {
      scores[j] = problem.score(correlations[j]);
    }
    return scores;
  }

  /** A ridge shares a coefficient among columns that are alike, so it needs all of them. */
  @Override
  public boolean prefersOneOfAlike() {
    return problem.ridge() == 0;
  }

  @Override
  public void linearise(double lambda, double[] gradient) {
    shift = lambda * problem.ridge();
  }

  @Override
  public double[] solve(double[] rhs, double @Nullable [] guess, double errorShare) {
    return system.solve(
        new SupportHessian(support.columns(), fit.curvature(), shift), rhs, guess, errorShare);
  }

  @Override
  public double penaltyCurvature(double[] direction) {
    return shift * Vectors.dot(direction, direction);
  }

  @Override
  public boolean move(double lambda, double[] gradient, double[] direction) {
    ProjectedSearch.Step step =
        ProjectedSearch.along(
            direction, support, gradient, fit.curvature(), lambda * problem.ridge());
    double[] x = support.values();
    double[] change = Vectors.plus(step.x(), -1, x);
    double share =
        fit.advance(
            step.fitChange(),
            part -> lambda * (problem.penalty(Vectors.plus(x, part, change)) - penalty()));
    if (share == 1) {
      support.moveTo(step.x());
      support.remove(step.leaving());
    } else {
      support.moveTo(Vectors.plus(x, share, change));
    }
    return share > 0;
  }
}
