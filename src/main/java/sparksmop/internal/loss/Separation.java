package sparksmop.internal.loss;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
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

  /** A row with a smaller residual after the best fit of the free vectors may be separated. */
  private static final double FITTED = 1e-6;

  /** A smaller change of the linear predictor may be rounding. */
  private static final double CLEAR = 1e-6;

  /** Beyond this distance, only rounding can be keeping the loss above its limit. */
  private static final double FURTHEST = 1e6;

  /** Finds the separated rows of each label. */
  public static Separation of(LossFamily family, double[] labels, WeightedSpace space) {
    if (space.free().isEmpty() || !(family instanceof RowLoss loss)) {
      return NONE;
    }
    List<Separation> parts =
        IntStream.range(0, space.labels())
            .mapToObj(
                label ->
                    ofOne(
                        loss,
                        space.part(labels, label),
                        space.part(space.weights(), label),
                        space.free()))
            .toList();
    double[] image = parts.stream().flatMapToDouble(part -> Arrays.stream(part.image)).toArray();
    return new Separation(
        Vectors.support(image),
        Vectors.interleaved(parts.stream().map(Separation::direction).toArray(double[][]::new)),
        image);
  }

  private static Separation ofOne(
      RowLoss family, double[] labels, double[] weights, List<double[]> free) {
    // Only whether a row counts matters here, and a tiny weight would hide its residual.
    double[] counts = Arrays.stream(weights).map(Math::signum).toArray();
    WeightedSpace space = new WeightedSpace(counts, free, 1);
    CurvedLoss loss =
        new CurvedLoss(new RowSum(family, labels, space), new double[counts.length], space);
    Evaluation best = loss.best(new double[counts.length], space.noFree());
    double[] predictor = best.predictor();
    double[] residuals = best.residuals();
    int[] rows =
        IntStream.of(Vectors.support(counts))
            .filter(i -> family.escape(labels[i]) != 0 && Math.abs(residuals[i]) < FITTED)
            .toArray();
    while (rows.length > 0) {
      // Take the part of the predictor that the other rows do not determine. The rows are separated
      // if it improves the fit of every one.
      WeightedSpace others = space.without(rows);
      double[] open = Vectors.plus(predictor, -1, space.combination(others.fit(predictor)));
      int[] improved =
          IntStream.of(rows).filter(i -> open[i] * family.escape(labels[i]) > CLEAR).toArray();
      if (improved.length == rows.length) {
        return along(open, rows, space);
      }
      rows = improved;
    }
    return new Separation(rows, new double[free.size()], new double[labels.length]);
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
    Vectors.scatter(new WeightedSpace(space.weights(), ordered, 1).fit(image), order, direction);
    for (int k = 0; k < direction.length; k++) {
      double effect = Math.abs(direction[k]) * Vectors.norm(free.get(k));
      direction[k] = effect > Subspace.MOST_ROUNDING * Vectors.norm(image) ? direction[k] : 0;
    }
    return new Separation(rows, direction, image);
  }

  /**
   * How far along the direction a model must go for the loss on all rows to come within a limit.
   *
   * @param residual of the model, as {@link LossFunction} takes it
   */
  public double distance(double[] residual, LossFunction allRows, double longestNorm) {
    double distance = 0;
    while (distance < FURTHEST
        && allRows.norm(Vectors.plus(residual, -distance, image)) > longestNorm) {
      distance += Math.max(1, Math.floor(distance / 16));
    }
    return distance;
  }
}
