package sparksmop.internal.linalg.newton;

import java.util.function.BinaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.linalg.Vectors;

/** Solves Aw = rhs for a positive definite A. */
public final class ConjugateGradients {
  /** Ad, from d and from Pd for the preconditioner P. */
  private final BinaryOperator<double[]> matrix;

  private final UnaryOperator<double[]> preconditioner;
  private final double[] solution;
  private final double[] residual;
  private int steps;

  /** From products with A, and with the inverse of a matrix P near it. */
  public static ConjugateGradients of(
      UnaryOperator<double[]> matrix, UnaryOperator<double[]> preconditioner, double[] rhs) {
    return new ConjugateGradients((d, unused) -> matrix.apply(d), preconditioner, rhs);
  }

  /** For A = P + a difference, which needs no product with A or P at all. */
  public static ConjugateGradients ofDifference(
      UnaryOperator<double[]> preconditioner, UnaryOperator<double[]> difference, double[] rhs) {
    return new ConjugateGradients(
        (d, product) -> Vectors.plus(product, 1, difference.apply(d)), preconditioner, rhs);
  }

  private ConjugateGradients(
      BinaryOperator<double[]> matrix, UnaryOperator<double[]> preconditioner, double[] rhs) {
    this.matrix = matrix;
    this.preconditioner = preconditioner;
    solution = new double[rhs.length];
    residual = rhs.clone();
  }

  /** Starts at a guess, if there is one. Only where products with A are at hand. */
  public ConjugateGradients from(double @Nullable [] guess) {
    if (guess != null) {
      Vectors.add(1, guess, solution);
      Vectors.add(-1, matrix.apply(guess, guess), residual);
    }
    return this;
  }

  /** Whether the residual's norm came down to the error within so many steps. */
  public boolean run(ToDoubleFunction<double[]> norm, double error, int limit) {
    double[] direction = new double[residual.length];
    double[] directionTimesP = new double[residual.length];
    double energy = Double.POSITIVE_INFINITY;
    for (; norm.applyAsDouble(residual) > error; steps++) {
      if (steps == limit) {
        return false;
      }
      double[] preconditioned = preconditioner.apply(residual);
      double previous = energy;
      energy = Vectors.dot(residual, preconditioned);
      direction = Vectors.plus(preconditioned, energy / previous, direction);
      directionTimesP = Vectors.plus(residual, energy / previous, directionTimesP);
      double[] image = matrix.apply(direction, directionTimesP);
      double length = energy / Vectors.dot(direction, image);
      if (!(length > 0 && Double.isFinite(length))) {
        return false;
      }
      Vectors.add(length, direction, solution);
      Vectors.add(-length, image, residual);
    }
    return true;
  }

  public double residualNorm() {
    return Vectors.norm(residual);
  }

  public double[] solution() {
    return solution;
  }

  public int steps() {
    return steps;
  }
}
