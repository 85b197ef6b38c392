package sparksmop.internal.penalty;

import sparksmop.internal.matrix.Histogram;

/**
 * Bounds the sorted l1 polar, max over k of (sum of the k largest scores) / (sum of k weights),
 * where most scores are known only by a histogram.
 *
 * <p>Scores are fed in as runs of equal values. Along a run the numerator is linear in k and the
 * denominator concave, so the ratio peaks at an end and only ends need checking.
 */
final class SortedPolar {
  private final double[] exact;
  private final SlopeWeights weights;
  private int taken;
  private long count;
  private double sum;
  private double polar;
  private double weightSum;

  private SortedPolar(double[] exact, SlopeWeights weights) {
    this.exact = exact;
    this.weights = weights;
  }

  /** The exact scores come largest first. */
  static Screening.Bounds of(double[] exact, Histogram rest, SlopeWeights weights) {
    SortedPolar even = new SortedPolar(exact, weights);
    SortedPolar uneven = new SortedPolar(exact, weights);
    for (int bin = 0; bin < rest.counts().length; bin++) {
      long count = rest.counts()[bin];
      double least = rest.minima()[bin];
      double most = rest.maxima()[bin];
      even.addRun(rest.sums()[bin] / count, count);
      // No scores with this sum and range have larger partial sums than those at the range's ends.
      double surplus = Math.max(0, rest.sums()[bin] - count * least);
      long atMost = most > least ? Math.min(count - 1, (long) (surplus / (most - least))) : 0;
      uneven.addRun(most, atMost);
      uneven.addRun(Math.min(most, least + surplus - atMost * (most - least)), 1);
      uneven.addRun(least, count - atMost - 1);
    }
    return new Screening.Bounds(even.finish(), uneven.finish());
  }

  private void addRun(double score, long length) {
    while (taken < exact.length && exact[taken] > score) {
      advance(exact[taken++], 1);
    }
    if (length > 0) {
      advance(score, length);
    }
  }

  private double finish() {
    addRun(0, 0);
    return polar;
  }

  private void advance(double score, long length) {
    count += length;
    sum += score * length;
    // The weights' sum only grows, so an earlier one often shows that the ratio cannot be larger.
    if (sum > polar * weightSum) {
      weightSum = weights.sum(count);
      polar = Math.max(polar, sum / weightSum);
    }
  }
}
