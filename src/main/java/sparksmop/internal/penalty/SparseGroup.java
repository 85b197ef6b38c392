package sparksmop.internal.penalty;

import java.util.Arrays;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import sparksmop.Groups;
import sparksmop.internal.linalg.Ranking;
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
    return face(x, new double[x.length]);
  }

  /** The face that holds x after a vanishingly short step along the nudges. */
  private Face face(double[] x, double[] nudges) {
    Face.Builder face = new Face.Builder(x.length);
    // Without a kink at 0, a zero in a chosen group is as free to move as the others.
    boolean kinked = l1Ratio > 0 || scoring.nonNegative();
    for (int g = 0; g < weights.length; g++) {
      // At 0 the norm has no Hessian, so an entering group has that of the step it would take
      // alone.
      double[] shape = norm(x, g) > 0 ? x : nudges;
      double norm = norm(shape, g);
      double[] unit = new double[norm > 0 ? starts[g + 1] - starts[g] : 0];
      int count = 0;
      for (int j = starts[g]; j < starts[g] + unit.length; j++) {
        double side = Math.signum(x[j] != 0 ? x[j] : nudges[j]);
        if (side != 0 || !kinked) {
          unit[count] = shape[j] / norm;
          face.addMember(j, 1);
          face.endDirection(
              x[j],
              l1Ratio * side + normWeight(g) * unit[count++],
              kinked || unit.length == 1 ? side : 0);
        }
      }
      if (count > 1) {
        face.curveLast(Arrays.copyOf(unit, count), normWeight(g) / norm);
      }
    }
    return face.build();
  }

  /** Adds the groups whose scores exceed lambda, and such columns of the chosen groups. */
  @Override
  public @Nullable Face widen(
      Face face, double[] z, double lambda, double[] slack, double[] norms, int limit) {
    double[] x = face.spread(face.levels(), z.length);
    double[] nudges = new double[z.length];
    double[] gains = new double[weights.length];
    for (int g = 0; g < weights.length; g++) {
      boolean chosen = norm(x, g) > 0;
      double longest = 0;
      double outward = 0;
      for (int j = starts[g];
          j < starts[g + 1] && !(chosen && l1Ratio == 0 && !scoring.nonNegative());
          j++) {
        double excess = scoring.ofColumn(z[j]) - lambda * l1Ratio - (chosen ? slack[j] : 0);
        nudges[j] = x[j] == 0 && excess > 0 ? Math.copySign(excess, z[j]) : 0;
        outward += Math.pow(Math.max(0, Math.signum(x[j]) * z[j] - lambda * l1Ratio), 2);
        longest = Math.max(longest, norms[j]);
      }
      double pull = norm(nudges, g);
      double excess = pull - (lambda + slack[starts[g]]) * normWeight(g);
      if (chosen) {
        // A group that is shrinking would never reach 0 if its columns took turns to enter.
        excess = Math.sqrt(outward + pull * pull) > lambda * normWeight(g) ? pull : 0;
      }
      gains[g] = excess > 0 ? excess / longest : 0;
      for (int j = starts[g]; j < starts[g + 1]; j++) {
        nudges[j] = excess > 0 ? nudges[j] / pull * gains[g] / longest : 0;
      }
    }
    int[] entering = Ranking.above(0, gains);
    for (int i = limit; i < entering.length; i++) {
      Arrays.fill(nudges, starts[entering[i]], starts[entering[i] + 1], 0);
    }
    return entering.length == 0 ? null : face(x, nudges);
  }

  @Override
  public boolean isPolyhedral() {
    return false;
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
