package sparksmop.internal.linalg.newton;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.linalg.Vectors;

/**
 * Flexible conjugate gradients for a positive definite Aw = rhs. The caller preconditions the
 * residual, and may do so differently at each step.
 */
public final class ConjugateGradients {
  /** An unfinished solve still gives a direction of descent, from which Newton's method goes on. */
  private static final int MOST_STEPS = 200;

  /** An earlier direction d, with Ad and dᵀAd. */
  private record Direction(double[] vector, double[] image, double curvature) {}

  private final UnaryOperator<double[]> matrix;
  private final int memory;
  private final Deque<Direction> earlier = new ArrayDeque<>();
  private final double[] solution;
  private final double[] residual;
  private int steps;
  private boolean stuck;

  /**
   * Starts at the best multiple of a guess, or at 0.
   *
   * @param memory each direction is made conjugate to so many before it. One is enough for a
   *     preconditioner that never changes
   */
  public ConjugateGradients(
      UnaryOperator<double[]> matrix, double[] rhs, double @Nullable [] guess, int memory) {
    this.matrix = matrix;
    this.memory = memory;
    solution = new double[rhs.length];
    residual = rhs.clone();
    if (guess != null) {
      step(guess.clone());
      earlier.clear();
      stuck = false;
    }
  }

  /** Whether a further step is within a limit, and rounding has not prevented the last. */
  public boolean canGoOn(double limit) {
    return !stuck && steps < Math.min(limit, MOST_STEPS);
  }

  /** Whether it has reached a limit or is stuck, so that a factor should take over if one can. */
  public boolean hasFailed(double limit) {
    return steps >= limit || (stuck && Double.isFinite(limit));
  }

  /** Steps along a preconditioned residual, which it overwrites. */
  public void step(double[] direction) {
    steps++;
    for (Direction old : earlier) {
      Vectors.add(-Vectors.dot(direction, old.image) / old.curvature, old.vector, direction);
    }
    double[] image = matrix.apply(direction);
    double curvature = Vectors.dot(direction, image);
    double length = Vectors.dot(direction, residual) / curvature;
    stuck = !(curvature > 0 && Double.isFinite(length));
    if (stuck) {
      return;
    }
    Vectors.add(length, direction, solution);
    Vectors.add(-length, image, residual);
    earlier.add(new Direction(direction, image, curvature));
    if (earlier.size() > memory) {
      earlier.remove();
    }
  }

  /** Not to be written to. */
  public double[] residual() {
    return residual;
  }

  public double[] solution() {
    return solution;
  }

  public int steps() {
    return steps;
  }
}
