package sparksmop.internal.penalty;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.matrix.ScanResult;
import sparksmop.internal.matrix.Scoring;

/** p(x) = α Σ |x[j]| + (1 − α) Σ |x[j + 1] − x[j]|, for α in (0, 1). */
public final class FusedLasso implements Gauge {
  private final double l1Ratio;
  private final L1 l1;
  private final Chain chain;
  private final FusedPolar polar;

  /** Moving the places [from, to) by a sign lowers the objective at this rate. */
  private record Move(int from, int to, int sign, double rate) {}

  public FusedLasso(double l1Ratio, long columns, L1 l1) {
    this(l1Ratio, l1, Chain.of(new long[0], columns));
  }

  private FusedLasso(double l1Ratio, L1 l1, Chain chain) {
    this.l1Ratio = l1Ratio;
    this.l1 = l1;
    this.chain = chain;
    polar = new FusedPolar(chain, l1Ratio, l1.scoring().nonNegative());
  }

  @Override
  public Gauge on(long[] ids) {
    return new FusedLasso(l1Ratio, l1, Chain.of(ids, chain.columns()));
  }

  @Override
  public double value(double[] x) {
    double[] values = chain.byPlace(x);
    double variation = 0;
    for (int place = 0; place < values.length; place++) {
      if (chain.hasNeighbour(place, 1)) {
        variation += Math.abs(values[place] - chain.neighbour(values, place, 1));
      }
      if (chain.hasNeighbour(place, -1) && !chain.holdsNeighbour(place, -1)) {
        variation += Math.abs(values[place]);
      }
    }
    return l1Ratio * l1.value(x) + (1 - l1Ratio) * variation;
  }

  /**
   * The prox of total variation, then that of l1 (Friedman, Hastie, Höfling and Tibshirani, 2007).
   */
  @Override
  public void prox(double[] v, double[] steps, double lambda, double[] u) {
    double[] smooth = new double[v.length];
    for (int from = 0, to = 0; from < v.length; from = to) {
      to = chain.endOfRun(from, place -> true);
      int[] positions = Arrays.copyOfRange(chain.positions(), from, to);
      double[] part =
          TotalVariation.prox(
              Vectors.gather(v, positions),
              lambda * (1 - l1Ratio) * steps[0],
              chain.hasNeighbour(from, -1),
              chain.hasNeighbour(to - 1, 1));
      Vectors.scatter(part, positions, smooth);
    }
    l1.prox(smooth, steps, lambda * l1Ratio, u);
  }

  /** One direction for each run of equal coefficients other than 0. */
  @Override
  public Face face(double[] x) {
    return face(chain.byPlace(x), new double[x.length]);
  }

  /** The face that holds the values after a vanishingly short step along the nudges. */
  private Face face(double[] values, double[] nudges) {
    Face.Builder face = new Face.Builder(values.length);
    for (int from = 0, to = 0; from < values.length; from = to) {
      int first = from;
      to =
          chain.endOfRun(
              from, place -> values[place] == values[first] && nudges[place] == nudges[first]);
      double sign = sign(values[from], nudges[from]);
      if (sign == 0) {
        continue;
      }
      double overBefore = sign * order(values, nudges, from, -1);
      double overAfter = sign * order(values, nudges, to - 1, 1);
      if (sign(chain.neighbour(values, from, -1), chain.neighbour(nudges, from, -1)) == sign) {
        face.link((int) -overBefore);
      }
      for (int place = from; place < to; place++) {
        face.addMember(chain.positions()[place], sign);
      }
      face.endDirection(
          Math.abs(values[from]), l1Ratio * (to - from) + (1 - l1Ratio) * (overBefore + overAfter));
    }
    return face.build();
  }

  /** The sign of a nudged value less its neighbour's; 0 at an end of the matrix. */
  private double order(double[] values, double[] nudges, int place, int side) {
    return chain.hasNeighbour(place, side)
        ? sign(
            values[place] - chain.neighbour(values, place, side),
            nudges[place] - chain.neighbour(nudges, place, side))
        : 0;
  }

  private static double sign(double value, double nudge) {
    return Math.signum(value != 0 ? value : nudge);
  }

  /** Splits runs of equal coefficients in two, and lifts new runs out of the zeros. */
  @Override
  public @Nullable Face widen(
      Face face, double[] z, double lambda, double[] slack, double[] norms, int limit) {
    double[] values = chain.byPlace(face.spread(face.levels(), z.length));
    List<Move> moves = new ArrayList<>();
    for (int from = 0, to = 0; from < values.length; from = to) {
      double value = values[from];
      to = chain.endOfRun(from, place -> values[place] == value);
      Move best = bestMove(values, new Move(from, to, 1, 0), z, lambda, slack);
      if (value != 0 || !scoring().nonNegative()) {
        Move down = bestMove(values, new Move(from, to, -1, 0), z, lambda, slack);
        best = down.rate > best.rate ? down : best;
      }
      if (best.rate > 0) {
        moves.add(best);
      }
    }
    moves.sort(Comparator.comparingDouble(move -> -move.rate));
    double[] nudges = new double[values.length];
    moves.stream().limit(limit).forEach(move -> Arrays.fill(nudges, move.from, move.to, move.sign));
    return moves.isEmpty() ? null : face(values, nudges);
  }

  /**
   * The best part of a run of equal values to move. Zeros may move any part. For other values a
   * move of the whole run gains nothing, so proper prefixes cover every case.
   */
  private Move bestMove(double[] values, Move run, double[] z, double lambda, double[] slack) {
    double value = values[run.from];
    double l1Slope = value == 0 ? 1 : run.sign * Math.signum(value);
    Move best = run;
    int start = run.from;
    double rate = -lambda * endCost(values, start, -1, run.sign);
    for (int place = run.from; place < run.to - (value == 0 ? 0 : 1); place++) {
      double afresh = -lambda * endCost(values, place, -1, run.sign);
      if (value == 0 && afresh > rate) {
        start = place;
        rate = afresh;
      }
      int position = chain.positions()[place];
      rate += run.sign * z[position] - slack[position] - lambda * l1Ratio * l1Slope;
      double closed = rate - lambda * endCost(values, place, 1, run.sign);
      best = closed > best.rate ? new Move(start, place + 1, run.sign, closed) : best;
    }
    return best;
  }

  /** The rate at which p's difference to a neighbour grows as a value moves by a sign. */
  private double endCost(double[] values, int place, int side, int sign) {
    double difference = values[place] - chain.neighbour(values, place, side);
    return chain.hasNeighbour(place, side) ? (1 - l1Ratio) * sign * sign(difference, sign) : 0;
  }

  @Override
  public long[] linksBetween(long[] chosen) {
    return FusedBridges.shortGaps(chosen, chain.columns(), l1Ratio);
  }

  @Override
  public void fillUnfitted(IntPredicate isUnfitted, double[] x) {
    FusedBridges.bridge(this, chain, isUnfitted, x);
  }

  @Override
  public double[] steps(double[] squaredNorms) {
    return Gauge.sharedStep(squaredNorms);
  }

  @Override
  public double[] scores(double[] z) {
    return l1.scores(z);
  }

  @Override
  public double polar(double[] z) {
    return polar.of(chain.byPlace(z));
  }

  @Override
  public Bounds polar(double[] z, ScanResult rest, int residual) {
    if (rest.runs().isEmpty()) {
      double complete = polar(z);
      return new Bounds(complete, complete);
    }
    return polar.of(chain.byPlace(z), rest.runs().get(residual));
  }

  @Override
  public double polarAtBest(double[] z, double[] errors) {
    return polar.atBest(chain.byPlace(z), chain.byPlace(errors));
  }

  @Override
  public double[] atBest(double[] z, double[] errors, double enough) {
    double[] best = new double[z.length];
    double least = Math.max(enough, polarAtBest(z, errors));
    Vectors.scatter(
        polar.nearestWithin(least, chain.byPlace(z), chain.byPlace(errors)),
        chain.positions(),
        best);
    return best;
  }

  /** Moving a correlation away from 0 lowers the sum of a run that has the other sign. */
  @Override
  public double polarError(double[] errors) {
    return 2 * polar(errors);
  }

  @Override
  public Scoring scoring() {
    return l1.scoring();
  }

  @Override
  public boolean needsRuns() {
    return true;
  }

  @Override
  public double entryLevel(long chosen) {
    return l1Ratio;
  }

  /** A column's worth depends on its neighbours, so the pool is worked on, and kept, as a whole. */
  @Override
  public long unitOf(long id) {
    return 0;
  }
}
