package sparksmop.internal.loss;

import java.util.Arrays;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import sparksmop.InvalidInputException;
import sparksmop.internal.linalg.Vectors;

/**
 * Half the deviance of labels b in {0, 1} under log-odds η = Ax, and its dual:
 *
 * <pre>
 * f(η) = Σ weight · (log(1 + exp η) − b·η)
 * f(η) ≥ Σ weight · H(b − r) − Σ weight · r·η    for any r with b − r in [0, 1]
 * </pre>
 *
 * <p>H is the binary entropy in nats, and the two sides are equal at r = b − probability. The dual
 * vector is y = Dr.
 */
public final class LogisticLoss implements CurvedLoss {
  /** Newton's method gains a unit of log-odds a step where the free columns separate some rows. */
  private static final int MOST_STEPS = 100;

  /** One more Newton step after a gain this small reaches rounding. */
  private static final double CONVERGED = 1e-14;

  /** A row's curvature is at least this share of its residual, which bounds its Newton step. */
  private static final double LEAST_CURVATURE_SHARE = 1e-3;

  /** Keeps a row that is fitted beyond all doubt from dropping out of the weighted space. */
  private static final double LEAST_CURVATURE = 1e-100;

  /** The share of ‖y‖ by which rounding may push an entry out of the entropy's domain. */
  private static final double DOMAIN_ROUNDING = 1e-13;

  private final double[] labels;
  private final WeightedSpace space;
  private final boolean hasOnlyIntercept;

  LogisticLoss(double[] given, WeightedSpace space) {
    this.space = space;
    labels = classes(given);
    hasOnlyIntercept = space.hasOnlyIntercept();
  }

  /** 1 for the larger of the labels' two values, and 0 for the smaller. */
  public static double[] classes(double[] labels) {
    double[] values =
        Arrays.stream(labels).map(label -> label + 0.0).distinct().limit(3).sorted().toArray();
    if (values.length != 2) {
      throw new InvalidInputException(
          "the logistic loss needs a label with two classes, but "
              + (values.length == 1
                  ? "every label is " + values[0]
                  : "its values include %s, %s and %s".formatted(values[0], values[1], values[2])));
    }
    return Arrays.stream(labels).map(label -> label == values[1] ? 1 : 0).toArray();
  }

  @Override
  public double[] labels() {
    return labels;
  }

  @Override
  public Residual at(double[] prediction) {
    double[] logOdds = predictor(prediction);
    double[] residuals = residuals(logOdds);
    // Projected under the curvatures, a tiny residual changes only by a share of itself.
    double[] curvatures = curvaturesAt(residuals);
    WeightedSpace curved = space.reweighted(curvatures);
    double[] rest = curved.weighted(Vectors.over(residuals, curvatures));
    curved.confine(rest);
    double[] dual = space.weighted(Vectors.times(curvatures, curved.unweighted(rest)));
    space.confine(dual);
    return new Residual(dual, Math.sqrt(2 * value(logOdds)));
  }

  @Override
  public double[] predictor(double[] prediction) {
    double[] logOdds = space.unweighted(prediction);
    minimiseOverFree(logOdds);
    return logOdds;
  }

  @Override
  public double[] fitFree(double[] residual) {
    double[] logOdds = Vectors.plus(labels, -1, residual);
    // Newton's method starts from centred log-odds, since it crawls where they are all extreme.
    double[] centring = space.fit(logOdds);
    Vectors.add(-1, space.combination(centring), logOdds);
    return Vectors.plus(minimiseOverFree(logOdds), -1, centring);
  }

  /** Newton's method, which moves the log-odds and returns the coefficients that it added. */
  private double[] minimiseOverFree(double[] logOdds) {
    OptionalDouble intercept =
        hasOnlyIntercept
            ? LogisticIntercept.best(logOdds, labels, space.weights())
            : OptionalDouble.empty();
    if (intercept.isPresent()) {
      for (int i = 0; i < logOdds.length; i++) {
        logOdds[i] += intercept.getAsDouble();
      }
      return new double[] {intercept.getAsDouble()};
    }
    double[] total = space.fit(new double[logOdds.length]);
    double value = value(logOdds);
    for (int step = 0; step < MOST_STEPS && total.length > 0; step++) {
      double[] residuals = residuals(logOdds);
      double[] curvatures = curvaturesAt(residuals);
      double[] move = space.reweighted(curvatures).fit(Vectors.over(residuals, curvatures));
      double[] change = space.combination(move);
      double length = 2;
      double before = value;
      do {
        length /= 2;
        value = value(Vectors.plus(logOdds, length, change));
      } while (value > before * (1 + 10 * CONVERGED) && length > CONVERGED);
      Vectors.add(length, change, logOdds);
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
  public double leastNorm(double[] y) {
    return Math.sqrt(2 * Math.max(0, entropy(y, 1)));
  }

  @Override
  public double leastAlignment(double[] y, double rho) {
    return dualValue(y, 1) - rho * rho / 2;
  }

  @Override
  public double dualValue(double[] y, double largestScale) {
    return entropy(y, Math.min(1, largestScale)) * (1 - 4 * Vectors.EPSILON);
  }

  @Override
  public double[] dual(double[] residual) {
    return space.weighted(residuals(Vectors.plus(labels, -1, residual)));
  }

  @Override
  public double value(double[] logOdds) {
    double sum = 0;
    for (int i = 0; i < labels.length; i++) {
      double margin = sign(i) * logOdds[i];
      sum += space.weights()[i] * (log1p(Math.exp(-Math.abs(margin))) + Math.max(0, -margin));
    }
    return sum;
  }

  /** b − probability, without cancellation. */
  @Override
  public double[] residuals(double[] logOdds) {
    double[] residuals = new double[labels.length];
    for (int i = 0; i < residuals.length; i++) {
      residuals[i] = sign(i) / (1 + Math.exp(sign(i) * logOdds[i]));
    }
    return residuals;
  }

  /** probability · (1 − probability) for each residual, kept away from 0. */
  @Override
  public double[] curvaturesAt(double[] residuals) {
    double[] curvatures = new double[residuals.length];
    for (int i = 0; i < curvatures.length; i++) {
      double size = Math.abs(residuals[i]);
      curvatures[i] = Math.max(LEAST_CURVATURE, size * Math.max(1 - size, LEAST_CURVATURE_SHARE));
    }
    return curvatures;
  }

  /** Whether b − r lies in [0, 1], to rounding. */
  @Override
  public boolean isInDomain(double[] y) {
    double slack = DOMAIN_ROUNDING * Vectors.norm(y);
    return IntStream.range(0, y.length)
        .allMatch(i -> sign(i) * y[i] >= -slack && sign(i) * y[i] <= space.roots()[i] + slack);
  }

  /** Σ weight · H(b − scale · r) for a scale of at most 1; −∞ outside the domain. */
  public double entropy(double[] y, double scale) {
    if (!isInDomain(y)) {
      return Double.NEGATIVE_INFINITY;
    }
    double[] residuals = space.unweighted(y);
    double sum = 0;
    for (int i = 0; i < y.length; i++) {
      double q = scale * sign(i) * residuals[i];
      if (q > 0 && q < 1) {
        sum -= space.weights()[i] * (q * Math.log(q) + (1 - q) * log1p(-q));
      }
    }
    return sum;
  }

  /** Kahan's form, which is as exact as {@link Math#log1p} and needs no native call. */
  private static double log1p(double x) {
    double sum = 1 + x;
    return sum == 1 ? x : Math.log(sum) * (x / (sum - 1));
  }

  private double sign(int row) {
    return 2 * labels[row] - 1;
  }
}
