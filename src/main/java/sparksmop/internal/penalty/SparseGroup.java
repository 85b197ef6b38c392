package sparksmop.internal.penalty;

import java.util.Arrays;
import java.util.stream.LongStream;
import sparksmop.Groups;
import sparksmop.internal.matrix.GroupSpans;
import sparksmop.internal.matrix.Scoring;

/** p(x) = α Σ |x| + (1 − α) Σ weight · ‖x in a group‖. With α = 0 it is the group penalty. */
public final class SparseGroup implements Gauge {
  /** Newton's method for a group's norm rises monotonically, and needs far fewer steps. */
  private static final int MOST_NORM_STEPS = 100;

  private final Groups groups;
  private final long columns;
  private final Scoring scoring;
  private final double l1Ratio;
  private final int[] starts;
  private final double[] weights;

  public SparseGroup(Groups groups, long columns, double l1Ratio, boolean nonNegative) {
    this(groups, columns, new Scoring(nonNegative, l1Ratio, false), new long[0]);
  }

  private SparseGroup(Groups groups, long columns, Scoring scoring, long[] ids) {
    this.groups = groups;
    this.columns = columns;
    this.scoring = scoring;
    l1Ratio = scoring.l1Ratio();
    GroupSpans spans = GroupSpans.of(groups, ids.length, j -> ids[j]);
    starts = spans.starts();
    weights = spans.weights();
  }

  @Override
  public Gauge on(long[] ids) {
    return new SparseGroup(groups, columns, scoring, ids);
  }

  @Override
  public double value(double[] x) {
    double sum = 0;
    for (int g = 0; g < weights.length; g++) {
      sum += normWeight(g) * norm(x, g);
    }
    for (double coefficient : x) {
      sum += l1Ratio * Math.abs(coefficient);
    }
    return sum;
  }

  @Override
  public void prox(double[] v, double[] steps, double lambda, double[] u) {
    for (int g = 0; g < weights.length; g++) {
      double radius = lambda * normWeight(g);
      double squares = 0;
      for (int j = starts[g]; j < starts[g + 1]; j++) {
        double size = scoring.ofColumn(v[j]) - lambda * l1Ratio * steps[j];
        u[j] = size > 0 ? Math.copySign(size, v[j]) : 0;
        squares += (u[j] / steps[j]) * (u[j] / steps[j]);
      }
      double norm = squares > radius * radius ? normOfProx(u, steps, radius, g) : 0;
      for (int j = starts[g]; j < starts[g + 1]; j++) {
        u[j] = norm > 0 ? u[j] * norm / (norm + radius * steps[j]) : 0;
      }
    }
  }

  /** The s with ‖v / (s + radius · steps)‖ = 1, by Newton's method on the reciprocal. */
  private double normOfProx(double[] v, double[] steps, double radius, int g) {
    double norm = 0;
    for (int j = starts[g]; j < starts[g + 1]; j++) {
      norm = Math.max(norm, Math.abs(v[j]) - radius * steps[j]);
    }
    for (int step = 0; step < MOST_NORM_STEPS; step++) {
      double squares = 0;
      double slope = 0;
      for (int j = starts[g]; j < starts[g + 1]; j++) {
        if (v[j] != 0) {
          double inverse = 1 / (norm + radius * steps[j]);
          double square = v[j] * inverse * v[j] * inverse;
          squares += square;
          slope += square * inverse;
        }
      }
      double excess = Math.sqrt(squares) - 1;
      if (!(excess > Math.ulp(1.0))) {
        break;
      }
      norm += excess * squares / slope;
    }
    return norm;
  }

  @Override
  public Face face(double[] x) {
    Face.Builder face = new Face.Builder(x.length);
    for (int g = 0; g < weights.length; g++) {
      double norm = norm(x, g);
      int count = 0;
      for (int j = starts[g]; j < starts[g + 1] && norm > 0; j++) {
        // Without a kink at 0, a zero in a chosen group is as free to move as the others.
        if (x[j] != 0 || (l1Ratio == 0 && !scoring.nonNegative())) {
          face.addMember(j, 1);
          face.endDirection(x[j], l1Ratio * Math.signum(x[j]) + normWeight(g) * x[j] / norm);
          count++;
        }
      }
      if (count > 1) {
        face.curveLast(count, norm, normWeight(g));
      }
    }
    return face.build();
  }

  @Override
  public double[] scores(double[] z) {
    double[] scores = new double[z.length];
    for (int g = 0; g < weights.length; g++) {
      Arrays.fill(
          scores,
          starts[g],
          starts[g + 1],
          scoring.ofGroup(z, starts[g], starts[g + 1], weights[g]));
    }
    return scores;
  }

  @Override
  public Scoring scoring() {
    return scoring;
  }

  @Override
  public long unitOf(long id) {
    return groups.groupOf(id);
  }

  @Override
  public long[] wholeUnits(long[] ids) {
    long[] units = Arrays.stream(ids).map(groups::groupOf).distinct().sorted().toArray();
    long size = groups.size();
    if (size == 0) {
      return LongStream.range(0, columns)
          .filter(id -> Arrays.binarySearch(units, groups.groupOf(id)) >= 0)
          .toArray();
    }
    return Arrays.stream(units)
        .flatMap(g -> LongStream.range(g * size, Math.min(columns, (g + 1) * size)))
        .toArray();
  }

  private double normWeight(int g) {
    return (1 - l1Ratio) * weights[g];
  }

  private double norm(double[] x, int g) {
    double squares = 0;
    for (int j = starts[g]; j < starts[g + 1]; j++) {
      squares += x[j] * x[j];
    }
    return Math.sqrt(squares);
  }
}
