package sparksmop.internal.solver.multitask;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.linalg.Interleaved;
import sparksmop.internal.linalg.Parallel;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.linalg.newton.Cholesky;
import sparksmop.internal.linalg.newton.GramFactor;
import sparksmop.internal.solver.continuation.FactorRenewal;

/**
 * Solves with a {@link TaskHessian} by conjugate gradients. Its own factor would have a row for
 * each column and label, so two with a row for each column precondition it together:
 *
 * <ul>
 *   <li>G[j, i] · (uⱼᵀuᵢ) is H for moves that only change the lengths of the columns' coefficients;
 *   <li>G + diag(c), for each label alike, is nearly H for moves that only turn them.
 * </ul>
 */
final class TaskSystem {
  /** Even new factors take so many iterations to shrink an error tenfold. */
  private static final double USUAL_ITERATIONS = 4.5;

  /** About so much of a column's squared length is not shared with the other chosen ones. */
  private static final double OWN_SHARE = 0.3;

  private final FactorRenewal renewal = new FactorRenewal(USUAL_ITERATIONS);
  private Cholesky lengths = new Cholesky();
  private Cholesky turns = new Cholesky();

  /** Each column's u and c, as they were when it was factored. */
  private double[] factoredSigns = {};

  private double[] factoredStiffness = {};

  void remove(boolean[] leaving) {
    int size = lengths.size();
    if (size > 0) {
      int[] staying = IntStream.range(0, size).filter(i -> !leaving[i]).toArray();
      factoredSigns = Interleaved.gather(factoredSigns, staying, factoredSigns.length / size);
      factoredStiffness = Vectors.gather(factoredStiffness, staying);
      lengths.delete(leaving);
      turns.delete(leaving);
    }
  }

  /** As {@link SupportObjective#solve}. */
  double[] solve(TaskHessian hessian, double[] rhs, double @Nullable [] guess, double errorShare) {
    double size = hessian.slots().length;
    if (renewal.isDue(size * size * size / 3, size * size * (1 + hessian.tasks() / 2.0))) {
      lengths = new Cholesky();
      turns = new Cholesky();
      renewal.renewed();
    }
    extendTo(hessian);
    double[] corrections = corrections(hessian);
    return renewal.solve(
        hessian::times, r -> precondition(hessian, corrections, r), rhs, guess, errorShare);
  }

  private void extendTo(TaskHessian hessian) {
    int tasks = hessian.tasks();
    int size = hessian.slots().length;
    factoredSigns = extended(factoredSigns, tasks * lengths.size(), hessian.signs());
    factoredStiffness = extended(factoredStiffness, lengths.size(), hessian.stiffness());
    long work = (long) (size - lengths.size()) * size * size / 4;
    Parallel.forRange(
        2,
        work,
        which -> {
          if (which == 0) {
            lengths.extend(size, (j, row) -> fillLengths(hessian, j, row));
          } else {
            turns.extend(size, (j, row) -> fillTurns(hessian, j, row));
          }
        });
  }

  private void fillLengths(TaskHessian hessian, int j, double[] row) {
    int tasks = hessian.tasks();
    for (int i = 0; i <= j; i++) {
      double cosine = 0;
      for (int k = 0; k < tasks; k++) {
        cosine += factoredSigns[tasks * j + k] * factoredSigns[tasks * i + k];
      }
      row[i] = cosine * hessian.product(j, i);
    }
    row[j] *= 1 + GramFactor.RIDGE;
  }

  private void fillTurns(TaskHessian hessian, int j, double[] row) {
    for (int i = 0; i <= j; i++) {
      row[i] = hessian.product(j, i);
    }
    row[j] = row[j] * (1 + GramFactor.RIDGE) + factoredStiffness[j];
  }

  private static double[] extended(double[] old, int kept, double[] present) {
    double[] joined = present.clone();
    System.arraycopy(old, 0, joined, 0, kept);
    return joined;
  }

  /** A new column's c falls fast. Scaling its row and column of the factor makes up for that. */
  private double[] corrections(TaskHessian hessian) {
    double[] corrections = new double[hessian.signs().length];
    for (int j = 0; j < factoredStiffness.length; j++) {
      double own = OWN_SHARE * hessian.product(j, j);
      double correction = Math.sqrt((own + factoredStiffness[j]) / (own + hessian.stiffness()[j]));
      Arrays.fill(corrections, hessian.tasks() * j, hessian.tasks() * (j + 1), correction);
    }
    return corrections;
  }

  private double[] precondition(TaskHessian hessian, double[] corrections, double[] residual) {
    double[][] moves = new double[2][];
    Parallel.forRange(
        2,
        (long) lengths.size() * lengths.size(),
        which ->
            moves[which] =
                which == 0 ? lengthen(hessian, residual) : turn(hessian, corrections, residual));
    Vectors.add(1, moves[0], moves[1]);
    return moves[1];
  }

  private double[] lengthen(TaskHessian hessian, double[] residual) {
    int tasks = hessian.tasks();
    double[] move = hessian.signs().clone();
    double[] outward = lengths.solve(Interleaved.dots(residual, move, tasks));
    for (int j = 0; j < outward.length; j++) {
      for (int k = tasks * j; k < tasks * (j + 1); k++) {
        move[k] *= outward[j];
      }
    }
    return move;
  }

  private double[] turn(TaskHessian hessian, double[] corrections, double[] residual) {
    double[][] byTask =
        Interleaved.separated(Vectors.times(corrections, residual), hessian.tasks());
    return Vectors.times(corrections, Interleaved.of(turns.solve(byTask)));
  }
}
