package sparksmop.internal.solver.smop;

import java.util.Arrays;
import java.util.SplittableRandom;
import sparksmop.internal.linalg.ThinMatrix;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.linalg.newton.PenaltyHessian;
import sparksmop.internal.penalty.Face;
import sparksmop.internal.penalty.Gauge;
import sparksmop.internal.solver.newton.NewtonSystem;
import sparksmop.internal.solver.problem.Budget;
import sparksmop.internal.solver.problem.Rounding;

/**
 * Solves a subproblem with a polyhedral penalty exactly: Newton steps within a face, which narrows
 * where a step meets its boundary and widens at its optimum. No scale of a column matters to it.
 */
public final class ActiveSet {
  /** Each step within a face gains the digits that conditioning leaves, so a few suffice. */
  private static final int MOST_REFINEMENTS = 4;

  /** One for each singular value that the ridge hides, of which there are seldom many. */
  private static final int MOST_CONJUGATE_STEPS = 30;

  /**
   * Directions added at once, and one more for every twenty held. Most of a larger batch leave
   * again.
   */
  private static final int FEWEST_ADDED = 4;

  private final Subproblem problem;
  private final Gauge gauge;
  private final ThinMatrix matrix;
  private final NewtonSystem system;
  private final Budget budget;
  private final double[] norms;
  private final double[] ridge;
  private Face face;
  private double[] y;

  public ActiveSet(Subproblem problem, double[] x, NewtonSystem system, Budget budget) {
    this.problem = problem;
    gauge = problem.gauge();
    this.system = system;
    this.budget = budget;
    matrix = problem.matrix();
    norms = Arrays.stream(matrix.squaredNorms()).map(Math::sqrt).toArray();
    ridge = NewtonSystem.ridge(matrix);
    face = gauge.face(x);
    y = problem.residual(x);
  }

  /**
   * Writes the best point reached to the iterate, and returns whether it is as accurate as asked.
   */
  public boolean solve(Iterate iterate, double accuracy) {
    // Without a penalty nothing holds back a step that follows rounding along dependent columns.
    double roundings = problem.lambda() > 0 ? 0.5 : 32;
    int mostIterations = 100 + 10 * matrix.size();
    double[] z = matrix.transposeTimes(y);
    boolean solved = false;
    int refinements = 0;
    for (int iteration = 0; iteration < mostIterations && !budget.expired(); iteration++) {
      double[] slack = Vectors.scaled(roundings, Rounding.ofCorrelations(matrix, y));
      double allowed = accuracy * problem.lambda() * gauge.entryLevel(0);
      Arrays.setAll(slack, j -> slack[j] + allowed);
      if (refinements == MOST_REFINEMENTS || isWithin(negativeGradient(z), face.total(slack))) {
        Face wider =
            gauge.widen(face, z, problem.lambda(), slack, norms, FEWEST_ADDED + face.size() / 20);
        if (wider == null) {
          solved = refinements < MOST_REFINEMENTS;
          break;
        }
        face = wider;
        refinements = 0;
      }
      if (refinements == 0) {
        descend(negativeGradient(z));
        refinements++;
      } else if (refine(negativeGradient(z), face.total(slack))) {
        refinements++;
      }
      z = matrix.transposeTimes(y);
    }
    iterate.x = face.spread(face.levels(), norms.length);
    iterate.y = y;
    iterate.z = z;
    return solved;
  }

  /** Trades dependent columns against each other until at most so many are chosen. */
  public void thinTo(int most) {
    SplittableRandom random = new SplittableRandom(0);
    while (face.size() > most && !budget.expired()) {
      PenaltyHessian hessian = face.hessian(ridge, 0);
      double[] step =
          Arrays.stream(hessian.diagonal())
              .map(d -> random.nextGaussian() / Math.sqrt(d))
              .toArray();
      // Inverse iteration leaves the part of the step that does not change Wx.
      for (int i = 0; i < 3; i++) {
        step = system.solveInColumns(matrix, face, hessian, hessian.times(step), 0);
      }
      step = Vectors.scaled(Vectors.dot(step, face.slopes()) > 0 ? -1 : 1, step);
      double length = lengthToBoundary(step);
      if (!Double.isFinite(length)) {
        break;
      }
      move(step, length);
    }
    y = problem.residual(face.spread(face.levels(), norms.length));
  }

  /** The objective's negative gradient, by direction. */
  private double[] negativeGradient(double[] z) {
    double[] gradient = face.gradient();
    return Vectors.plus(face.gather(z), -problem.lambda(), gradient);
  }

  private static boolean isWithin(double[] descent, double[] allowed) {
    for (int c = 0; c < descent.length; c++) {
      if (Math.abs(descent[c]) > allowed[c] / 2) {
        return false;
      }
    }
    return true;
  }

  /** Goes to the optimum of the face, or of the narrower face at whose boundaries it ends up. */
  private void descend(double[] firstDescent) {
    double[] descent = firstDescent;
    double[] change = new double[norms.length];
    while (face.size() > 0 && !budget.expired()) {
      budget.countNewtonStep();
      PenaltyHessian hessian = face.hessian(ridge, 0);
      double[] step =
          system.solveInColumns(matrix, face, face.hessian(ridge, problem.lambda()), descent, 1e-3);
      double length = Math.min(1, lengthToBoundary(step));
      Vectors.add(length, face.spread(step, change.length), change);
      // VᵀV·step is descent − M·step, so the new descent needs no product with V.
      double[] rest =
          Vectors.plus(Vectors.scaled(1 - length, descent), length, hessian.times(step));
      double[] shares = face.total(Vectors.filled(change.length, 1));
      Arrays.setAll(shares, c -> rest[c] / shares[c]);
      double[] byColumn = face.spread(shares, change.length);
      move(step, length);
      if (length == 1) {
        break;
      }
      descent = face.gather(byColumn);
    }
    // Updated, not recomputed: b − Wx would carry the rounding of b into a far shorter y.
    y = matrix.subtractFrom(y, change);
  }

  /**
   * Conjugate gradients on true products, for what the ridge and the Gram matrix's rounding hide.
   * Returns whether it stayed within the face.
   */
  private boolean refine(double[] firstDescent, double[] allowed) {
    double[] descent = firstDescent;
    double[] step = new double[descent.length];
    double energy = 1;
    for (int i = 0; i < MOST_CONJUGATE_STEPS && !isWithin(descent, allowed); i++) {
      budget.countNewtonStep();
      double[] preconditioned = system.solveOnFace(matrix, face, problem.lambda(), descent, 1e-3);
      double previous = energy;
      energy = Vectors.dot(descent, preconditioned);
      step = Vectors.plus(preconditioned, energy / previous, step);
      double[] image = matrix.times(face.spread(step, norms.length));
      double curvature =
          Vectors.dot(image, image) + problem.lambda() * face.ridge() * Vectors.dot(step, step);
      double best = Vectors.dot(descent, step) / curvature;
      double length = Math.min(best, lengthToBoundary(step));
      if (!(length >= 0 && Double.isFinite(length))) {
        break;
      }
      y = matrix.subtractFrom(y, face.spread(Vectors.scaled(length, step), norms.length));
      move(step, length);
      if (face.size() < step.length) {
        return false;
      }
      descent = negativeGradient(matrix.transposeTimes(y));
    }
    return true;
  }

  private double lengthToBoundary(double[] step) {
    double length = Double.POSITIVE_INFINITY;
    for (int boundary = 0; boundary < face.boundaries(); boundary++) {
      length = Math.min(length, lengthToBoundary(step, boundary));
    }
    return length;
  }

  private double lengthToBoundary(double[] step, int boundary) {
    double approach = -face.room(step, boundary);
    return approach > 0
        ? Math.max(0, face.room(face.levels(), boundary)) / approach
        : Double.POSITIVE_INFINITY;
  }

  private void move(double[] step, double length) {
    boolean[] reached = new boolean[face.boundaries()];
    for (int boundary = 0; boundary < reached.length; boundary++) {
      reached[boundary] = lengthToBoundary(step, boundary) <= length;
    }
    double[] levels = Vectors.plus(face.levels(), length, step);
    Arrays.setAll(levels, c -> Math.max(0, levels[c]));
    face = face.moved(levels, reached);
  }
}
