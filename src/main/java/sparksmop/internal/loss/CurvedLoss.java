package sparksmop.internal.loss;

import java.util.stream.IntStream;
import sparksmop.internal.linalg.Vectors;

/**
 * A {@link RowLoss} on given labels and row weights. It fits the free coefficients by Newton's
 * method, and takes every bound from one inequality: a convex f lies above its tangents, so
 *
 * <pre>
 * f(η) ≥ c(y) − yᵀDη    for every η,
 * </pre>
 *
 * <p>where c(y) is the value at η = 0 of the tangent with the slope −Dy. The two sides are equal
 * where y is the weighted residual at η.
 */
public final class CurvedLoss implements LossFunction {
  /** Where the free columns separate rows, each Newton step moves the predictor by only about 1. */
  private static final int MOST_STEPS = 100;

  /** One more Newton step after a gain this small reaches rounding. */
  private static final double CONVERGED = 1e-14;

  /** The share of ‖y‖ by which rounding may push an entry beyond the slopes that f has. */
  private static final double SLOPE_ROUNDING = 1e-13;

  private final RowLoss row;
  private final double[] labels;
  private final WeightedSpace space;

  CurvedLoss(RowLoss row, double[] labels, WeightedSpace space) {
    this.row = row;
    this.labels = labels;
    this.space = space;
  }

  @Override
  public Residual at(double[] prediction) {
    double[] predictor = predictor(prediction);
    double[] residuals = residuals(predictor);
    // The dual must be orthogonal to the free vectors. Projecting it with the curvatures as weights
    // changes a tiny residual only by a share of itself, so it keeps its sign.
    double[] curvatures = curvaturesAt(residuals);
    WeightedSpace curved = space.reweighted(curvatures);
    double[] rest = curved.weighted(Vectors.over(residuals, curvatures));
    curved.confine(rest);
    double[] dual = space.weighted(Vectors.times(curvatures, curved.unweighted(rest)));
    space.confine(dual);
    return new Residual(dual, Math.sqrt(2 * value(predictor)));
  }

  /** η for a weighted and projected prediction, with the best free coefficients. */
  public double[] predictor(double[] prediction) {
    double[] predictor = space.unweighted(prediction);
    minimiseOverFree(predictor);
    return predictor;
  }

  @Override
  public double[] fitFree(double[] residual) {
    double[] predictor = Vectors.plus(labels, -1, residual);
    // Newton's method starts from a centred predictor, since it crawls where all rows are extreme.
    double[] centring = space.fit(predictor);
    Vectors.add(-1, space.combination(centring), predictor);
    return Vectors.plus(minimiseOverFree(predictor), -1, centring);
  }

  /** Newton's method, which moves the predictor and returns the coefficients that it added. */
  private double[] minimiseOverFree(double[] predictor) {
    double[] total = new double[space.free().size() * space.labels()];
    double value = value(predictor);
    for (int step = 0; step < MOST_STEPS && total.length > 0; step++) {
      double[] residuals = residuals(predictor);
      double[] curvatures = curvaturesAt(residuals);
      double[] move = space.reweighted(curvatures).fit(Vectors.over(residuals, curvatures));
      double[] change = space.combination(move);
      double length = 2;
      double before = value;
      do {
        length /= 2;
        value = value(Vectors.plus(predictor, length, change));
      } while (value > before * (1 + 10 * CONVERGED) && length > CONVERGED);
      Vectors.add(length, change, predictor);
      Vectors.add(length, move, total);
      if (length * Vectors.dot(space.weighted(residuals), space.weighted(change))
          <= CONVERGED * value) {
        break;
      }
    }
    return total;
  }

  @Override
  public double norm(double[] residual) {
    return Math.sqrt(2 * value(Vectors.plus(labels, -1, residual)));
  }

  @Override
  public double[] dual(double[] residual) {
    return space.weighted(residuals(Vectors.plus(labels, -1, residual)));
  }

  @Override
  public double leastNorm(double[] y) {
    return Math.sqrt(2 * Math.max(0, tangentAtZero(y, 1)));
  }

  @Override
  public double leastAlignment(double[] y, double rho) {
    return dualValue(y, 1) - rho * rho / 2;
  }

  @Override
  public double dualValue(double[] y, double largestScale) {
    return tangentAtZero(y, Math.min(1, largestScale)) * (1 - 4 * Vectors.EPSILON);
  }

  /** f(η). */
  public double value(double[] predictor) {
    double[] weights = space.weights();
    double sum = 0;
    for (int i = 0; i < labels.length; i++) {
      sum += weights[i] * row.value(labels[i], predictor[i]);
    }
    return sum;
  }

  /** Each row's negative derivative, without its weight. */
  public double[] residuals(double[] predictor) {
    double[] residuals = new double[labels.length];
    for (int i = 0; i < residuals.length; i++) {
      residuals[i] = row.residual(labels[i], predictor[i]);
    }
    return residuals;
  }

  /** Each row's second derivative where it has this residual, kept above 0. */
  public double[] curvaturesAt(double[] residuals) {
    double[] curvatures = new double[residuals.length];
    for (int i = 0; i < curvatures.length; i++) {
      curvatures[i] = row.curvature(labels[i], residuals[i]);
    }
    return curvatures;
  }

  /** Whether f has a tangent for this dual vector, to rounding, so that its bound is finite. */
  public boolean hasTangent(double[] y) {
    double slack = SLOPE_ROUNDING * Vectors.norm(y);
    double[] roots = space.roots();
    return IntStream.range(0, y.length)
        .allMatch(
            i -> roots[i] == 0 || row.hasTangent(labels[i], y[i] / roots[i], slack / roots[i]));
  }

  /** c(scale · y); −∞ if there is no such tangent. */
  private double tangentAtZero(double[] y, double scale) {
    double slack = SLOPE_ROUNDING * Vectors.norm(y);
    double[] roots = space.roots();
    double sum = 0;
    for (int i = 0; i < y.length; i++) {
      if (roots[i] > 0) {
        sum +=
            space.weights()[i]
                * row.tangentAtZero(labels[i], scale * (y[i] / roots[i]), scale * slack / roots[i]);
      }
    }
    return sum;
  }
}
