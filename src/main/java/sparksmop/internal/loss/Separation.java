package sparksmop.internal.loss;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import sparksmop.internal.linalg.Subspace;
import sparksmop.internal.linalg.Vectors;

/**
 * The rows that the free vectors alone can fit perfectly, such as those of a batch that holds one
 * class. Their loss tends to 0 only as coefficients grow without bound. So the solver leaves them
 * out, and each model is then moved along the separating direction until their loss is negligible.
 *
 * @param direction coefficients of the free vectors
 * @param image of the direction: 0 on the other rows, and at least 1 in magnitude on these
 */
public record Separation(int[] rows, double[] direction, double[] image) {
  private static final Separation NONE = new Separation(new int[0], new double[0], new double[0]);

  /** Newton's method on the free vectors leaves a separated row a far smaller residual. */
  private static final double FITTED = 1e-6;

  /** A smaller change of the linear predictor may be rounding. */
  private static final double CLEAR = 1e-6;

  /** Finds them for a loss, which the function makes on any space. */
  public static Separation of(Function<WeightedSpace, LossFunction> lossOn, WeightedSpace given) {
    // Only whether a row counts matters here, and a tiny weight would hide its residual.
    double[] counts = Arrays.stream(given.weights()).map(Math::signum).toArray();
    WeightedSpace space = new WeightedSpace(counts, given.free());
    if (given.free().isEmpty() || !(lossOn.apply(space) instanceof CurvedLoss loss)) {
      return NONE;
    }
    double[] predictor = loss.predictor(new double[counts.length]);
    double[] residuals = loss.residuals(predictor);
    int[] rows =
        IntStream.of(Vectors.support(counts))
            .filter(i -> Math.abs(residuals[i]) < FITTED)
            .toArray();
    while (rows.length > 0) {
      // The part of the predictor that the other rows leave open must improve each of these.
      WeightedSpace others = space.without(rows);
      double[] open = Vectors.plus(predictor, -1, space.combination(others.fit(predictor)));
      int[] improved =
          IntStream.of(rows).filter(i -> open[i] * Math.signum(predictor[i]) > CLEAR).toArray();
      if (improved.length == rows.length) {
        return along(open, rows, space);
      }
      rows = improved;
    }
    return NONE;
  }

  private static Separation along(double[] change, int[] rows, WeightedSpace space) {
    double least = IntStream.of(rows).mapToDouble(i -> Math.abs(change[i])).min().orElseThrow();
    double[] image = new double[change.length];
    Vectors.scatter(Vectors.scaled(1 / least, Vectors.gather(change, rows)), rows, image);
    // A category's indicators add up to the intercept, so the fit passes over the last of them.
    // Those that lie within the separated rows go first, and then they alone need to grow.
    List<double[]> free = space.free();
    WeightedSpace others = space.without(rows);
    int[] order =
        IntStream.range(0, free.size())
            .boxed()
            .sorted(Comparator.comparing(k -> Vectors.norm(others.weighted(free.get(k))) > 0))
            .mapToInt(k -> k)
            .toArray();
    List<double[]> ordered = IntStream.of(order).mapToObj(free::get).toList();
    double[] direction = new double[order.length];
    Vectors.scatter(new WeightedSpace(space.weights(), ordered).fit(image), order, direction);
    for (int k = 0; k < direction.length; k++) {
      double effect = Math.abs(direction[k]) * Vectors.norm(free.get(k));
      direction[k] = effect > Subspace.MOST_ROUNDING * Vectors.norm(image) ? direction[k] : 0;
    }
    return new Separation(rows, direction, image);
  }

  /**
   * How far along the direction a model must go for the loss on all rows to come within a limit.
   *
   * @param residual the model's b − Ax
   */
  public double distance(double[] residual, LossFunction allRows, double longestNorm) {
    double distance = 0;
    while (allRows.norm(Vectors.plus(residual, -distance, image)) > longestNorm) {
      distance += Math.max(1, Math.floor(distance / 16));
    }
    return distance;
  }
}
