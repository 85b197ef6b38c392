package sparksmop.internal.solver.multitask;

import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.linalg.Interleaved;
import sparksmop.internal.linalg.ThinMatrix;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.linalg.newton.GramCache;
import sparksmop.internal.linalg.newton.GramFactor;
import sparksmop.internal.solver.continuation.Support;
import sparksmop.internal.solver.continuation.SupportObjective;

/** ½‖WX − B‖² + lambda · Σ ‖row j of X‖ on its support. */
final class TaskObjective implements SupportObjective {
  /** Relative changes of the objective below this are rounding. */
  private static final double ROUNDING = 1e-13;

  /** A step that must be cut to this share is no direction of descent. */
  private static final double SHORTEST = 1e-6;

  /** An entering column counts as if it passed lambda by at least this share. */
  private static final double LEAST_EXCESS = 1e-9;

  /**
   * By position in the pool, whether a column repeats an earlier one, which then serves for both.
   */
  private final boolean[] isCopy;

  private final Support support;
  private final GramCache gram;
  private final TaskSystem system;
  private final double[][] residuals;
  private @Nullable ThinMatrix admitted;
  private TaskHessian hessian;

  /** It writes to the residuals. The system must be the one that the support tells of removals. */
  TaskObjective(
      boolean[] isCopy, Support support, GramCache gram, TaskSystem system, double[][] residuals) {
    this.isCopy = isCopy;
    this.support = support;
    this.gram = gram;
    this.system = system;
    this.residuals = residuals;
    hessian = new TaskHessian(gram, new int[0], support.width(), new double[0], new double[0]);
  }

  @Override
  public double[][] duals() {
    return residuals;
  }

  @Override
  public double residualNorm() {
    return Math.sqrt(dot(residuals, residuals));
  }

  @Override
  public double penalty() {
    return penalty(support.values());
  }

  private double penalty(double[] x) {
    return Vectors.sumOfMagnitudes(Interleaved.norms(x, support.width()));
  }

  @Override
  public double[] slopes() {
    return support.signs();
  }

  @Override
  public double[] scores(double[] correlations, int @Nullable [] positions) {
    double[] scores = Interleaved.norms(correlations, support.width());
    for (int i = 0; i < scores.length; i++) {
      scores[i] = isCopy[positions == null ? i : positions[i]] ? 0 : scores[i];
    }
    return scores;
  }

  @Override
  public boolean prefersOneOfAlike() {
    return true;
  }

  /** Two factors, and the Gram matrix with room for columns that have left. */
  @Override
  public boolean fitsIn(long bytes) {
    return 4 * GramFactor.bytes(support.size()) <= bytes;
  }

  @Override
  public void linearise(double lambda, double[] gradient) {
    ThinMatrix columns = support.columns();
    int[] slots = columns.equals(admitted) ? hessian.slots() : gram.admit(columns);
    admitted = columns;
    double[] excess = support.outward(gradient);
    double[] stiffness = Interleaved.norms(support.values(), support.width());
    for (int j = 0; j < stiffness.length; j++) {
      // At 0 the penalty has no Hessian, so an entering column gets the length it would take alone.
      double alone = Math.max(excess[j], LEAST_EXCESS * lambda) / columns.squaredNorms()[j];
      stiffness[j] = lambda / (stiffness[j] > 0 ? stiffness[j] : alone);
    }
    hessian = new TaskHessian(gram, slots, support.width(), support.signs().clone(), stiffness);
  }

  @Override
  public double[] solve(double[] rhs, double @Nullable [] guess, double errorShare) {
    return system.solve(hessian, rhs, guess, errorShare);
  }

  @Override
  public double penaltyCurvature(double[] direction) {
    return hessian.penaltyCurvature(direction);
  }

  @Override
  public boolean move(double lambda, double[] gradient, double[] direction) {
    TaskSearch search = TaskSearch.along(direction, support, gradient, hessian);
    double[] x = support.values();
    double[] change = Vectors.plus(search.x(), -1, x);
    double[][] fitChange =
        Stream.of(Interleaved.separated(change, support.width()))
            .map(support.columns()::times)
            .toArray(double[][]::new);
    double gain = dot(residuals, fitChange);
    double curvature = dot(fitChange, fitChange);
    double highest = lambda * penalty() * (1 + ROUNDING);
    for (double share = 1; share > SHORTEST; share /= 2) {
      double[] trial = share == 1 ? search.x() : Vectors.plus(x, share, change);
      if (share * (share * curvature / 2 - gain) + lambda * penalty(trial) <= highest) {
        for (int task = 0; task < residuals.length; task++) {
          Vectors.add(-share, fitChange[task], residuals[task]);
          support.columns().removed().removeFrom(residuals[task]);
        }
        support.moveTo(trial);
        support.remove(share == 1 ? search.leaving() : new boolean[0]);
        return true;
      }
    }
    return false;
  }

  private static double dot(double[][] xs, double[][] ys) {
    return IntStream.range(0, xs.length).mapToDouble(k -> Vectors.dot(xs[k], ys[k])).sum();
  }
}
