package sparksmop.internal.linalg.newton;

import java.util.Arrays;
import java.util.IdentityHashMap;
import sparksmop.internal.linalg.DesignVector;
import sparksmop.internal.linalg.ThinMatrix;
import sparksmop.internal.linalg.Vectors;

/** The Cholesky factor of M + VᵀV, kept across calls and updated as V's columns come and go. */
final class UpdatedFactor {
  /** A rotation of one entry takes about as long as this many multiply-adds of a tile. */
  private static final int ROTATION_COST = 12;

  private final GramCache gram;
  private final Cholesky factor = new Cholesky();

  /** By row of the factor: its column, oldest first, as those are the least likely to leave. */
  private DesignVector[] factored = {};

  private double[] factoredDiagonal = {};

  UpdatedFactor(GramCache gram) {
    this.gram = gram;
  }

  double[] solve(ThinMatrix v, PenaltyHessian hessian, double[] rhs) {
    // A row is known again by its vector, which several labels would share.
    boolean updatable = hessian.blocks().isEmpty() && v.labels() == 1;
    int[] order = updatable ? keepWhatHolds(v, hessian.diagonal()) : afresh(v);
    if (factor.size() < order.length) {
      int[] slots = gram.admit(v);
      int[] owner = hessian.blockOfEntry();
      factor.extend(
          order.length,
          (i, row) -> {
            int slot = slots[order[i]];
            int label = v.labelOf(order[i]);
            for (int j = 0; j <= i; j++) {
              row[j] = v.labelOf(order[j]) == label ? gram.product(slot, slots[order[j]]) : 0;
            }
            row[i] += hessian.diagonal()[order[i]];
            if (owner[i] >= 0) {
              addCurvature(hessian.blocks().get(owner[i]), i, row);
            }
          });
    }
    factored = new DesignVector[updatable ? order.length : 0];
    Arrays.setAll(factored, i -> v.column(order[i]));
    factoredDiagonal = Vectors.gather(hessian.diagonal(), order);
    double[] ordered = factor.solve(Vectors.gather(rhs, order));
    double[] solution = new double[order.length];
    for (int i = 0; i < order.length; i++) {
      solution[order[i]] = ordered[i];
    }
    return solution;
  }

  private static void addCurvature(PenaltyHessian.Block block, int i, double[] row) {
    double[] unit = block.unit();
    int own = i - block.start();
    double others = 0;
    for (int j = 0; j < unit.length; j++) {
      others += j == own ? 0 : unit[j] * unit[j];
    }
    row[i] += block.curvature() * others;
    for (int j = 0; j < own; j++) {
      row[block.start() + j] -= block.curvature() * unit[own] * unit[j];
    }
  }

  private int[] afresh(ThinMatrix v) {
    factor.truncate(0);
    int[] order = new int[v.size()];
    Arrays.setAll(order, j -> j);
    return order;
  }

  /** Cuts the factor down to rows that still hold, and returns V's columns in the rows' order. */
  private int[] keepWhatHolds(ThinMatrix v, double[] diagonal) {
    IdentityHashMap<DesignVector, Integer> wanted = new IdentityHashMap<>(v.size());
    for (int j = 0; j < v.size(); j++) {
      wanted.put(v.column(j), j);
    }
    int[] order = new int[v.size()];
    boolean[] placed = new boolean[v.size()];
    boolean[] gone = new boolean[factored.length];
    int valid = factored.length;
    int count = 0;
    for (int i = 0; i < factored.length; i++) {
      Integer j = wanted.get(factored[i]);
      gone[i] = j == null;
      if (j != null) {
        order[count++] = j;
        placed[j] = true;
        valid = diagonal[j] == factoredDiagonal[i] ? valid : Math.min(valid, i);
      }
    }
    for (int j = 0; j < placed.length; j++) {
      if (!placed[j]) {
        order[count++] = j;
      }
    }
    factor.truncate(cheapestCut(gone, valid));
    for (int i = factor.size() - 1; i >= 0; i--) {
      if (gone[i]) {
        factor.delete(i);
      }
    }
    return order;
  }

  /** Where to stop rotating rows out of the factor, and compute the rest anew instead. */
  private static int cheapestCut(boolean[] gone, int valid) {
    int best = 0;
    double cost = 0;
    double least = 0;
    double rotations = 0;
    int deleted = 0;
    for (int i = 0; i < valid; i++) {
      if (gone[i]) {
        deleted++;
      } else {
        rotations += deleted;
        cost += ROTATION_COST * rotations - 0.5 * (i - deleted + 1.0) * (i - deleted + 1.0);
      }
      if (cost <= least) {
        least = cost;
        best = i + 1;
      }
    }
    return best;
  }
}
