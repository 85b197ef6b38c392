package sparksmop.internal.penalty;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.linalg.Ranking;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.matrix.ScanResult;
import sparksmop.internal.matrix.Scoring;

/** SLOPE: p(x) = Σ weight(i) · (the i-th largest |x|). Not for sharing among threads. */
public final class SortedL1 implements Gauge {
  private final SlopeWeights allWeights;
  private final long columns;
  private final L1 magnitudes;

  /** The weights so far computed, shared with the gauges made from this one. */
  private final double[] weights;

  /** The order of the last prox, which the next one nearly shares. */
  private final int[] order;

  public SortedL1(SlopeWeights weights, long columns, boolean nonNegative) {
    this(weights, columns, new L1(nonNegative), new double[0], 0);
  }

  private SortedL1(SlopeWeights allWeights, long columns, L1 magnitudes, double[] known, int size) {
    this.allWeights = allWeights;
    this.columns = columns;
    this.magnitudes = magnitudes;
    weights = size <= known.length ? known : Arrays.copyOf(known, size);
    for (int rank = known.length; rank < size; rank++) {
      weights[rank] = allWeights.weight(rank);
    }
    order = new int[size];
    Arrays.setAll(order, j -> j);
  }

  @Override
  public Gauge on(long[] ids) {
    return new SortedL1(allWeights, columns, magnitudes, weights, ids.length);
  }

  @Override
  public double value(double[] x) {
    Face face = face(x);
    return Vectors.dot(face.levels(), face.slopes());
  }

  @Override
  public void prox(double[] v, double[] steps, double lambda, double[] u) {
    if (v.length == 0) {
      return;
    }
    double threshold = lambda * steps[0];
    double[] sizes = scores(v);
    // Sizes below the least threshold end at 0 in any order, so they need no sorting.
    double floor = threshold * weights[v.length - 1];
    for (int j = 0; j < sizes.length; j++) {
      sizes[j] = sizes[j] > floor ? sizes[j] : 0;
    }
    Ranking.sort(order, sizes);
    double[] ranked = Vectors.gather(sizes, Arrays.copyOf(order, Vectors.support(sizes).length));
    Arrays.fill(u, 0);
    int rank = 0;
    for (Run run : fallingRuns(ranked, threshold, 0)) {
      for (; rank < run.end && run.sum > 0; rank++) {
        u[order[rank]] = Math.copySign(run.sum / run.count, v[order[rank]]);
      }
    }
  }

  /** One direction for each cluster of equal magnitudes, largest first. */
  @Override
  public Face face(double[] x) {
    double[] sizes = new double[x.length];
    Arrays.setAll(sizes, j -> Math.abs(x[j]));
    int[] ranked = Ranking.above(0, sizes);
    Face.Builder face = new Face.Builder(ranked.length);
    double slope = 0;
    for (int rank = 0; rank < ranked.length; rank++) {
      face.addMember(ranked[rank], x[ranked[rank]]);
      slope += weights[rank];
      if (rank + 1 == ranked.length || sizes[ranked[rank + 1]] < sizes[ranked[rank]]) {
        face.endDirection(sizes[ranked[rank]], slope);
        slope = 0;
      }
    }
    return face.chained().build();
  }

  /** Splits clusters, the zeros among them, whose largest correlations exceed their weights. */
  @Override
  public @Nullable Face widen(
      Face face, double[] z, double lambda, double[] slack, double[] norms, int limit) {
    int chosen = face.members().length;
    double[] signs = new double[z.length];
    double[] correlations = scores(z);
    for (int k = 0; k < chosen; k++) {
      signs[face.members()[k]] = face.signs()[k];
      correlations[face.members()[k]] = face.signs()[k] * z[face.members()[k]];
    }
    int[] ranked = Arrays.copyOf(face.members(), z.length);
    for (int j = 0, rank = chosen; j < z.length; j++) {
      if (signs[j] == 0) {
        ranked[rank++] = j;
        signs[j] = z[j];
      }
      correlations[j] -= slack[j];
    }
    int[] starts = Arrays.copyOf(face.starts(), face.size() + 2);
    starts[face.size() + 1] = z.length;
    // By rank, what a cut after it would gain.
    double[] gains = new double[z.length];
    for (int c = 0; c <= face.size(); c++) {
      int[] cluster = Arrays.copyOfRange(ranked, starts[c], starts[c + 1]);
      Ranking.sort(cluster, correlations);
      System.arraycopy(cluster, 0, ranked, starts[c], cluster.length);
      double excess = 0;
      double length = 0;
      int from = 0;
      for (Run run : fallingRuns(Vectors.gather(correlations, cluster), lambda, starts[c])) {
        for (; from < run.end; from++) {
          length += norms[cluster[from]];
        }
        excess += run.sum;
        boolean cuts = c < face.size() ? run.end < cluster.length : run.sum > 0;
        gains[starts[c] + run.end - 1] = cuts ? excess / length : 0;
      }
    }
    boolean[] cutAfter = new boolean[z.length];
    int[] best = Ranking.best(limit, gains);
    Arrays.stream(best).forEach(rank -> cutAfter[rank] = true);
    return best.length == 0 ? null : split(face, ranked, signs, starts, cutAfter);
  }

  /** So many ranks up to an end, with the sum of their values less their weights. */
  private record Run(int end, int count, double sum) {}

  /**
   * Cuts values, less their weights from a rank on, into runs whose means fall. It pools adjacent
   * violators.
   */
  private List<Run> fallingRuns(double[] values, double threshold, int firstRank) {
    List<Run> runs = new ArrayList<>();
    for (int i = 0; i < values.length; i++) {
      int count = 1;
      double sum = values[i] - threshold * weights[firstRank + i];
      for (int last = runs.size() - 1;
          last >= 0 && runs.get(last).sum * count <= sum * runs.get(last).count;
          last--) {
        count += runs.get(last).count;
        sum += runs.remove(last).sum;
      }
      runs.add(new Run(i + 1, count, sum));
    }
    return runs;
  }

  private Face split(Face face, int[] ranked, double[] signs, int[] starts, boolean[] cutAfter) {
    Face.Builder wider = new Face.Builder(ranked.length);
    for (int c = 0; c <= face.size(); c++) {
      double slope = 0;
      for (int rank = starts[c]; rank < starts[c + 1]; rank++) {
        wider.addMember(ranked[rank], signs[ranked[rank]]);
        slope += weights[rank];
        if (cutAfter[rank] || (c < face.size() && rank + 1 == starts[c + 1])) {
          wider.endDirection(c < face.size() ? face.levels()[c] : 0, slope);
          slope = 0;
        }
      }
    }
    return wider.chained().build();
  }

  @Override
  public double[] scores(double[] z) {
    return magnitudes.scores(z);
  }

  @Override
  public Scoring scoring() {
    return magnitudes.scoring();
  }

  @Override
  public double polar(double[] z) {
    double[] scores = scores(z);
    // A score lifts the ratio only if, over its own weight, it beats the first one's.
    double floor =
        z.length == 0
            ? 0
            : Math.nextDown(Vectors.max(scores) * (weights[z.length - 1] / weights[0]));
    double polar = 0;
    double sum = 0;
    double weight = 0;
    int rank = 0;
    for (int j : Ranking.above(floor, scores)) {
      sum += scores[j];
      weight += weights[rank++];
      polar = Math.max(polar, sum / weight);
    }
    return polar;
  }

  @Override
  public Bounds polar(double[] z, ScanResult rest, int residual) {
    double[] scores = scores(z);
    return SortedPolar.of(
        Vectors.gather(scores, Ranking.above(0, scores)),
        rest.histograms().get(residual),
        allWeights);
  }

  @Override
  public boolean needsHistograms() {
    return true;
  }

  @Override
  public double entryLevel(long chosen) {
    return allWeights.weight(Math.min(chosen, columns - 1));
  }

  @Override
  public double[] steps(double[] squaredNorms) {
    return Gauge.sharedStep(squaredNorms);
  }
}
