package sparksmop.internal.loss.multinomial;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.loss.Evaluation;
import sparksmop.internal.loss.Hessian;
import sparksmop.internal.loss.Likelihood;
import sparksmop.internal.loss.LogisticLoss;
import sparksmop.internal.loss.Logs;
import sparksmop.internal.loss.WeightedSpace;

/**
 * The multinomial loss on rows that have these classes.
 *
 * @param members each class's rows
 */
record ClassLikelihood(double[] classOf, int[][] members, WeightedSpace space)
    implements Likelihood {
  static ClassLikelihood of(double[] classOf, WeightedSpace space) {
    int[][] members = new int[space.labels()][];
    Arrays.setAll(
        members, k -> IntStream.range(0, classOf.length).filter(i -> classOf[i] == k).toArray());
    return new ClassLikelihood(classOf, members, space);
  }

  @Override
  public Evaluation at(double[] predictor) {
    Softmax softmax = new Softmax(predictor, classOf);
    double[] losses = softmax.losses();
    double[] weights = space.weights();
    double sum = 0;
    for (int i = 0; i < losses.length; i++) {
      sum += weights[i] > 0 ? weights[i] * losses[i] : 0;
    }
    return new Evaluation(predictor, sum, softmax.residuals(weights));
  }

  /** Against all others, a class has the logistic loss. */
  @Override
  public double[] curvaturesAt(double[] residuals) {
    double[] curvatures = new double[residuals.length];
    for (int i = 0; i < curvatures.length; i++) {
      curvatures[i] = LogisticLoss.curvature(residuals[i]);
    }
    return curvatures;
  }

  @Override
  public Optional<Hessian> coupledHessian(double[] predictor, double[] residuals) {
    return Optional.of(new SoftmaxHessian(members, residuals, space));
  }

  /** The weighted entropy of the probabilities that the residuals stand for. */
  @Override
  public double tangentAtZero(double[] residuals, double slack) {
    if (!hasTangent(residuals, slack)) {
      return Double.NEGATIVE_INFINITY;
    }
    double[] weights = space.weights();
    int rows = classOf.length;
    double entropy = 0;
    for (int k = 0; k < space.labels(); k++) {
      for (int i = 0; i < rows; i++) {
        double residual = residuals[k * rows + i];
        double probability = (classOf[i] == k ? 1 : 0) - residual;
        if (probability > 0 && weights[i] > 0) {
          double log = classOf[i] == k ? Logs.log1p(-residual) : Math.log(probability);
          entropy -= weights[i] * probability * log;
        }
      }
    }
    return entropy;
  }

  /**
   * Each row's probabilities must be positive and add up to 1. Only the total of their errors moves
   * the bound, so the rows share their slack. Those in which an unpenalised column rules out a
   * class have larger errors than the rest.
   */
  @Override
  public boolean hasTangent(double[] residuals, double slack) {
    int rows = classOf.length;
    double[] errors = Softmax.rowSums(residuals, rows);
    Arrays.setAll(errors, i -> Math.abs(errors[i]));
    for (int k = 0; k < space.labels(); k++) {
      for (int i = 0; i < rows; i++) {
        errors[i] += Math.max(0, residuals[k * rows + i] - (classOf[i] == k ? 1 : 0));
      }
    }
    return Vectors.dot(errors, space.part(space.weights(), 0))
        <= slack * Vectors.sumOfMagnitudes(space.roots());
  }

  /** The logarithms of the classes' weights. */
  @Override
  public double[] start() {
    int rows = classOf.length;
    double[] totals = new double[space.labels()];
    for (int i = 0; i < rows; i++) {
      totals[(int) classOf[i]] += space.weights()[i];
    }
    double[] start = new double[totals.length * rows];
    for (int k = 0; k < totals.length; k++) {
      Arrays.fill(start, k * rows, (k + 1) * rows, Math.log(totals[k] / Vectors.max(totals)));
    }
    return start;
  }
}
