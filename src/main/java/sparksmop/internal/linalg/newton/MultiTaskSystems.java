package sparksmop.internal.linalg.newton;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.linalg.BlockMatrix;
import sparksmop.internal.linalg.Interleaved;
import sparksmop.internal.linalg.Parallel;
import sparksmop.internal.linalg.ThinMatrix;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.linalg.newton.PenaltyHessian.Block;

/**
 * Solves by conjugate gradients where each column has a group of coefficients, one for each label.
 * With G the columns' Gram matrix, u a group scaled to length 1, and c = lambda / its length:
 *
 * <pre>
 * (H·d) of column j = Σ G[j, i] · (d of column i) + c · (the part of d that is orthogonal to u)
 * </pre>
 *
 * <p>H's own factor would have a row for each column and label. So two with a row for each column
 * precondition it together:
 *
 * <ul>
 *   <li>G[j, i] · (uⱼᵀuᵢ) is H for moves that only change the groups' lengths;
 *   <li>G + diag(c), for each label alike, is nearly H for moves that only turn them.
 * </ul>
 */
final class MultiTaskSystems implements SystemSequence {
  /** Even new factors take so many iterations to shrink an error tenfold. */
  private static final double USUAL_ITERATIONS = 4.5;

  /** About so much of a column's squared length is not shared with the other chosen ones. */
  private static final double OWN_SHARE = 0.3;

  private final int labels;
  private final long bytesAllowed;
  private final FactorRenewal renewal = new FactorRenewal(USUAL_ITERATIONS);
  private final GramCache gram = new GramCache();
  private final FactorRows rows = new FactorRows();
  private final Cholesky lengths = new Cholesky();
  private final Cholesky turns = new Cholesky();

  /**
   * By row of the factors: the column's position, its slot in G, and its group now and when
   * factored.
   */
  private int[] order = {};

  private int[] slots = {};
  private List<Block> present = List.of();
  private List<Block> factored = List.of();
  private PenaltyHessian penalty = new PenaltyHessian(new double[0], List.of());

  /** A new column's c falls fast. Scaling its row and column of the factor makes up for that. */
  private double[] corrections = {};

  MultiTaskSystems(int labels, long bytesAllowed) {
    this.labels = labels;
    this.bytesAllowed = bytesAllowed;
  }

  @Override
  public boolean prepare(FaceHessian hessian) {
    ThinMatrix columns = ((BlockMatrix) hessian.images()).block(0);
    double size = columns.size();
    // Two factors, and the Gram matrix with room for columns that have left.
    if (4 * Cholesky.bytes(columns.size()) > bytesAllowed) {
      return false;
    }
    int[] found = rows.find(columns.columns());
    if (renewal.isDue(size * size * size / 3, size * size * (1 + labels / 2.0))) {
      lengths.truncate(0);
      turns.truncate(0);
      renewal.renewed();
    }
    boolean[] leaving = FactorRows.leaving(found);
    List<Block> kept =
        IntStream.range(0, lengths.size())
            .filter(i -> !leaving[i])
            .mapToObj(factored::get)
            .toList();
    lengths.delete(leaving);
    turns.delete(leaving);
    order = rows.follow(columns.columns(), found);
    slots = gram.admit(columns.select(order));
    present = Arrays.stream(order).mapToObj(hessian.penalty().blocks()::get).toList();
    factored = Stream.concat(kept.stream(), present.stream().skip(kept.size())).toList();
    Parallel.forRange(
        2,
        (long) ((size - kept.size()) * size * size / 4),
        which ->
            (which == 0 ? lengths : turns)
                .extend(order.length, which == 0 ? this::fillLengths : this::fillTurns));
    double[] ridge = new double[labels * order.length];
    corrections = new double[ridge.length];
    List<Block> blocks = new ArrayList<>();
    for (int i = 0; i < order.length; i++) {
      double squaredNorm = gram.product(slots[i], slots[i]);
      double own = OWN_SHARE * squaredNorm;
      double curvature = present.get(i).curvature();
      Arrays.fill(ridge, labels * i, labels * (i + 1), FaceHessian.RIDGE * squaredNorm);
      Arrays.fill(
          corrections,
          labels * i,
          labels * (i + 1),
          Math.sqrt((own + factored.get(i).curvature()) / (own + curvature)));
      blocks.add(new Block(labels * i, present.get(i).unit(), curvature));
    }
    penalty = new PenaltyHessian(ridge, blocks);
    return true;
  }

  private void fillLengths(int j, double[] row) {
    double[] unit = factored.get(j).unit();
    for (int i = 0; i <= j; i++) {
      double[] other = factored.get(i).unit();
      double cosine = 0;
      for (int k = 0; k < labels; k++) {
        cosine += unit[k] * other[k];
      }
      row[i] = cosine * gram.product(slots[j], slots[i]);
    }
    row[j] *= 1 + FaceHessian.RIDGE;
  }

  private void fillTurns(int j, double[] row) {
    for (int i = 0; i <= j; i++) {
      row[i] = gram.product(slots[j], slots[i]);
    }
    row[j] = row[j] * (1 + FaceHessian.RIDGE) + factored.get(j).curvature();
  }

  @Override
  public double[] solve(double[] rhs, double @Nullable [] guess, double errorShare) {
    double[] ordered =
        renewal.solve(
            d ->
                Vectors.plus(
                    Interleaved.of(gram.times(slots, Interleaved.separated(d, labels))),
                    1,
                    penalty.times(d)),
            this::precondition,
            Interleaved.gather(rhs, order, labels),
            guess == null ? null : Interleaved.gather(guess, order, labels),
            errorShare);
    double[] d = new double[rhs.length];
    Interleaved.scatter(ordered, order, labels, d);
    return d;
  }

  private double[] precondition(double[] residual) {
    double[][] moves = new double[2][];
    Parallel.forRange(
        2,
        (long) order.length * order.length,
        which -> moves[which] = which == 0 ? lengthen(residual) : turn(residual));
    Vectors.add(1, moves[0], moves[1]);
    return moves[1];
  }

  private double[] lengthen(double[] residual) {
    List<Block> groups = penalty.blocks();
    double[] outward =
        lengths.solve(groups.stream().mapToDouble(group -> group.along(residual)).toArray());
    double[] move = new double[residual.length];
    for (int j = 0; j < outward.length; j++) {
      double[] unit = groups.get(j).unit();
      for (int k = 0; k < labels; k++) {
        move[labels * j + k] = outward[j] * unit[k];
      }
    }
    return move;
  }

  private double[] turn(double[] residual) {
    double[][] byLabel = Interleaved.separated(Vectors.times(corrections, residual), labels);
    return Vectors.times(corrections, Interleaved.of(turns.solve(byLabel)));
  }
}
