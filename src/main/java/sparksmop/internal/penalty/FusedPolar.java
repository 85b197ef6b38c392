package sparksmop.internal.penalty;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.LongStream;
import sparksmop.internal.matrix.RunSums;
import sparksmop.internal.matrix.RunSums.Piece;
import sparksmop.internal.matrix.RunSums.Run;

/**
 * The polar of the fused penalty: the largest, over runs of neighbouring columns and both signs, of
 *
 * <pre>
 * ±Σ z / cost,   cost = α · length + (1 − α) · the run's ends that are not ends of the matrix
 * </pre>
 *
 * <p>For a trial value t, Kadane's algorithm finds the run with the largest excess ±Σ z − t · cost.
 * If that is not positive, t bounds the polar; otherwise the run's ratio is a better t.
 */
record FusedPolar(Chain chain, double l1Ratio, boolean nonNegative) {
  /** Violators named at once, unless the pool is larger. */
  private static final int FEWEST_VIOLATORS = 1000;

  /** A run whose ratio is within this share of the trial value attains it. */
  private static final double TIGHT = 1e-6;

  /** Over the runs within the chain, for correlations by place. */
  double of(double[] z) {
    return atBest(z, new double[z.length]);
  }

  /** The same with each run's sum shrunk by its errors. Some one z within them has this polar. */
  double atBest(double[] z, double[] errors) {
    double trial;
    double best = 0;
    do {
      trial = best;
      best =
          Math.max(
              bestRatio(z, errors, 1, trial), nonNegative ? 0 : bestRatio(z, errors, -1, trial));
    } while (best > trial);
    return trial;
  }

  /**
   * Correlations within their errors of z whose polar is at most t, which {@link #atBest} must
   * allow. That holds if flows f of at most t(1 − α) between neighbours leave |z[k] + f[k − 1] −
   * f[k]| ≤ tα everywhere. A forward sweep finds the range of each flow; a backward one picks them.
   */
  double[] nearestWithin(double t, double[] z, double[] errors) {
    double absorbed = t * l1Ratio;
    double supplied = nonNegative ? Double.POSITIVE_INFINITY : absorbed;
    double[] lowIn = new double[z.length];
    double[] highIn = new double[z.length];
    double[] lowOut = new double[z.length];
    double[] highOut = new double[z.length];
    for (int k = 0; k < z.length; k++) {
      boolean joined = chain.holdsNeighbour(k, -1);
      lowIn[k] = joined ? lowOut[k - 1] : -capacity(t, k, -1);
      highIn[k] = joined ? highOut[k - 1] : capacity(t, k, -1);
      double most = capacity(t, k, 1);
      lowOut[k] = clamp(lowIn[k] + z[k] - errors[k] - absorbed, -most, most);
      highOut[k] = clamp(highIn[k] + z[k] + errors[k] + supplied, -most, most);
    }
    double[] near = new double[z.length];
    double out = 0;
    for (int k = z.length - 1; k >= 0; k--) {
      out = chain.holdsNeighbour(k, 1) ? out : clamp(z[k], lowOut[k], highOut[k]);
      double in = clamp(out - z[k], lowIn[k], highIn[k]);
      near[k] = clamp(z[k], out - in - supplied, out - in + absorbed);
      out = in;
    }
    return near;
  }

  private double capacity(double t, int place, int side) {
    return chain.hasNeighbour(place, side) ? t * (1 - l1Ratio) : 0;
  }

  private static double clamp(double value, double low, double high) {
    return Math.max(low, Math.min(high, value));
  }

  private double bestRatio(double[] z, double[] errors, int sign, double trial) {
    double best = 0;
    double sum = 0;
    double cost = 0;
    for (int place = 0; place < z.length; place++) {
      double opening = chain.hasNeighbour(place, -1) ? 1 - l1Ratio : 0;
      if (!chain.holdsNeighbour(place, -1) || sum - trial * cost < -trial * opening) {
        sum = 0;
        cost = opening;
      }
      sum += sign * z[place] - errors[place];
      cost += l1Ratio;
      best = Math.max(best, sum / (cost + (chain.hasNeighbour(place, 1) ? 1 - l1Ratio : 0)));
    }
    return best;
  }

  /** Over all runs, from a scan's sums over the columns outside the chain. */
  Screening.Bounds of(double[] z, RunSums rest) {
    double own = of(z);
    // Sums that were taken at a lower trial value only overstate an excess.
    double trial = Math.max(own, rest.level() / l1Ratio);
    List<Run> violated = bestRuns(pieces(z, 1, trial, rest.positive()), trial);
    if (!nonNegative) {
      violated.addAll(bestRuns(pieces(z, -1, trial, rest.negative()), trial));
    }
    // At a trial value that is the polar itself no run has an excess, but the pool may lack the run
    // that attains it. No score names its empty or excluded columns.
    double least = Math.max(own, trial * (1 - TIGHT));
    violated.removeIf(run -> run.last() < run.first() || run.sum() <= (least - trial) * cost(run));
    violated.sort(Comparator.comparingDouble(run -> -run.sum() / cost(run)));
    double excess = violated.stream().mapToDouble(Run::sum).reduce(0, Math::max);
    double lower = violated.isEmpty() ? own : trial + violated.get(0).sum() / cost(violated.get(0));
    long[] violators =
        violated.stream()
            .flatMapToLong(run -> LongStream.rangeClosed(run.first(), run.last()))
            .filter(id -> Arrays.binarySearch(chain.ids(), id) < 0)
            .distinct()
            .limit(trial == 0 ? 0 : Math.max(FEWEST_VIOLATORS, chain.size()))
            .toArray();
    double leastCost = Math.min(1, l1Ratio * chain.columns());
    return new Screening.Bounds(lower, trial + excess / leastCost, violators);
  }

  private double cost(Run run) {
    int ends = (run.first() > 0 ? 1 : 0) + (run.last() < chain.columns() - 1 ? 1 : 0);
    return l1Ratio * (run.last() - run.first() + 1) + (1 - l1Ratio) * ends;
  }

  /**
   * Pieces that cover every column in order: the scan's, the chain's, and empty columns between.
   */
  private List<Piece> pieces(double[] z, int sign, double trial, List<Piece> scanned) {
    double level = trial * l1Ratio;
    List<Piece> sorted = new ArrayList<>(scanned);
    for (int place = 0; place < z.length; place++) {
      sorted.add(Piece.constant(chain.ids()[place], chain.ids()[place], sign * z[place] - level));
    }
    sorted.sort(Comparator.comparingLong(piece -> piece.whole().first()));
    List<Piece> pieces = new ArrayList<>();
    long next = 0;
    for (Piece piece : sorted) {
      long first = piece.whole().first();
      if (first > next) {
        pieces.add(Piece.constant(next, first - 1, -level));
      }
      if (first >= next) {
        pieces.add(piece);
        next = piece.whole().last() + 1;
      } else if (Arrays.binarySearch(chain.ids(), first) < 0) {
        // Only an empty column of the chain, which no block stores, may lie within a piece.
        throw new IllegalStateException("the source does not keep neighbouring columns together");
      }
    }
    if (next < chain.columns()) {
      pieces.add(Piece.constant(next, chain.columns() - 1, -level));
    }
    return pieces;
  }

  /** For each piece, the runs that end in it with the largest excess, which is their sum. */
  private List<Run> bestRuns(List<Piece> pieces, double trial) {
    double end = trial * (1 - l1Ratio);
    List<Run> runs = new ArrayList<>();
    Run open = new Run(0, -1, 0);
    for (Piece piece : pieces) {
      runs.add(Run.better(open.then(piece.prefix()), piece.inner().less(end)).less(end));
      open = Run.better(open.then(piece.whole()), piece.suffix().less(end));
    }
    runs.add(open);
    return runs;
  }
}
