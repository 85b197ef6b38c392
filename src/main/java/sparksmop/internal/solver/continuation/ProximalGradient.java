package sparksmop.internal.solver.continuation;

import sparksmop.internal.linalg.ThinMatrix;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.solver.newton.Curvature;
import sparksmop.internal.solver.problem.Budget;

/**
 * Accelerated proximal gradient steps on the loss's quadratic model, restarted whenever the
 * momentum points uphill. Each costs two products and may reorder all of SLOPE's clusters, while an
 * iteration of Newton's method takes a cluster past only one neighbour.
 */
final class ProximalGradient {
  /** They end once the gradient, in root mean square, is this share of lambda. */
  private static final double SETTLED = 5e-6;

  /** If that did not find the face, each further run goes on to this share of the last. */
  private static final double TIGHTENING = 0.3;

  private static final int MOST_STEPS = 2000;

  /** Lambda is corrected towards rho after every so many steps. */
  private static final int CORRECTED_EVERY = 20;

  /** The step size grows by this factor until it is too long, and is then cut by the next. */
  private static final double GROWTH = 1.03;

  private static final double CUT = 0.6;

  private final WorkingSet set;
  private final LocalFit fit;
  private final LambdaSearch search;
  private double settled = SETTLED;
  private double stepSize;

  ProximalGradient(WorkingSet set, LocalFit fit, LambdaSearch search) {
    this.set = set;
    this.fit = fit;
    this.search = search;
    stepSize = 1 / fit.curvature().mean();
  }

  /** Moves the working set's coefficients, the fit and lambda. */
  void run(Budget budget) {
    Curvature curvature = fit.curvature();
    ThinMatrix matrix = set.matrix().rough();
    double[] unitSteps = set.gauge().steps(set.matrix().squaredNorms());
    double enough = settled * search.lambda() * set.gauge().entryLevel(0);
    settled *= TIGHTENING;
    // The iterate and the point ahead of it, each with the change of the fit since the start.
    double[] x = set.x();
    double[] change = new double[fit.dual().length];
    double[] ahead = x;
    double[] changeAhead = change;
    double[] z = set.z();
    int sinceRestart = 0;
    for (int step = 1; step <= MOST_STEPS && !budget.expired(); step++) {
      double[] steps = Vectors.scaled(stepSize, unitSteps);
      double[] next = new double[x.length];
      set.gauge()
          .prox(Vectors.plus(ahead, 1, Vectors.times(steps, z)), steps, search.lambda(), next);
      double[] move = Vectors.plus(next, -1, ahead);
      double[] image = matrix.times(move);
      double[] descent = Vectors.over(move, steps);
      if (Vectors.dot(image, curvature.times(image)) > Vectors.dot(move, descent)) {
        stepSize *= CUT;
        continue;
      }
      stepSize *= GROWTH;
      double[] stride = Vectors.plus(next, -1, x);
      double[] nextChange = Vectors.plus(changeAhead, 1, image);
      sinceRestart = Vectors.dot(descent, stride) < 0 ? 0 : sinceRestart + 1;
      double momentum = sinceRestart / (sinceRestart + 3.0);
      ahead = Vectors.plus(next, momentum, stride);
      changeAhead = Vectors.plus(nextChange, momentum, Vectors.plus(nextChange, -1, change));
      x = next;
      change = nextChange;
      if (Vectors.norm(descent) <= enough * Math.sqrt(x.length)) {
        break;
      }
      if (step % CORRECTED_EVERY == 0) {
        double gain = Vectors.dot(change, Vectors.plus(fit.dual(), 1, dualAfter(change)));
        search.correct(Math.pow(fit.residualNorm(), 2) - gain);
      }
      z = matrix.transposeTimes(dualAfter(changeAhead));
    }
    double[] exactChange = set.matrix().times(Vectors.plus(x, -1, set.x()));
    set.moveTowards(x, exactChange, fit, search.lambda());
  }

  /** The model's negative gradient after a change of the fit. */
  private double[] dualAfter(double[] change) {
    return Vectors.plus(fit.dual(), -1, fit.curvature().times(change));
  }
}
