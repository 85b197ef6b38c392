package sparksmop.internal.penalty;

import java.util.Arrays;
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

  /** By pooling adjacent violators. */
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
    int[] starts = new int[v.length + 1];
    double[] sums = new double[v.length];
    int pools = 0;
    for (int rank = 0; rank < v.length && sizes[order[rank]] > 0; rank++) {
      double sum = sizes[order[rank]] - threshold * weights[rank];
      while (pools > 0
          && sums[pools - 1] * (rank + 1 - starts[pools])
              <= sum * (starts[pools] - starts[pools - 1])) {
        sum += sums[--pools];
      }
      sums[pools++] = sum;
      starts[pools] = rank + 1;
    }
    Arrays.fill(u, 0);
    for (int pool = 0; pool < pools && sums[pool] > 0; pool++) {
      double level = sums[pool] / (starts[pool + 1] - starts[pool]);
      for (int rank = starts[pool]; rank < starts[pool + 1]; rank++) {
        u[order[rank]] = Math.copySign(level, v[order[rank]]);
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
    int[] cuts = new int[face.size() + 1];
    double[] gains = new double[face.size() + 1];
    for (int c = 0; c <= face.size(); c++) {
      int[] cluster = Arrays.copyOfRange(ranked, starts[c], starts[c + 1]);
      Ranking.sort(cluster, correlations);
      System.arraycopy(cluster, 0, ranked, starts[c], cluster.length);
      double excess = 0;
      double length = 0;
      for (int rank = starts[c]; rank < starts[c + 1] - (c < face.size() ? 1 : 0); rank++) {
        excess += correlations[ranked[rank]] - lambda * weights[rank];
        length += norms[ranked[rank]];
        if (excess / length > gains[c]) {
          gains[c] = excess / length;
          cuts[c] = rank + 1;
        }
      }
    }
    int[] best = Ranking.above(0, gains);
    for (int i = limit; i < best.length; i++) {
      cuts[best[i]] = 0;
    }
    return best.length == 0 ? null : split(face, ranked, signs, starts, cuts);
  }

  private Face split(Face face, int[] ranked, double[] signs, int[] starts, int[] cuts) {
    Face.Builder wider = new Face.Builder(ranked.length);
    for (int c = 0; c <= face.size(); c++) {
      int end = c < face.size() ? starts[c + 1] : cuts[c];
      double slope = 0;
      for (int rank = starts[c]; rank < end; rank++) {
        wider.addMember(ranked[rank], signs[ranked[rank]]);
        slope += weights[rank];
        if (rank + 1 == cuts[c] || rank + 1 == end) {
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
