package sparksmop.internal.linalg.newton;

import java.util.Arrays;
import sparksmop.internal.linalg.ThinMatrix;
import sparksmop.internal.linalg.Vectors;

/** The Cholesky factor of M + VᵀV, kept across calls and updated as V's columns come and go. */
final class UpdatedFactor {
  /** A rotation of one entry takes about as long as this many multiply-adds of a tile. */
  private static final int ROTATION_COST = 12;

  private final GramCache gram;
  private final Cholesky factor = new Cholesky();

  private FactorRows rows = new FactorRows();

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
      PenaltyHessian ordered = hessian.inOrder(order);
      int[] owner = ordered.blockOfEntry();
      factor.extend(
          order.length,
          (i, row) -> {
            int slot = slots[order[i]];
            int label = v.labelOf(order[i]);
            for (int j = 0; j <= i; j++) {
              row[j] = v.labelOf(order[j]) == label ? gram.product(slot, slots[order[j]]) : 0;
            }
            ordered.addRow(1, i, owner[i], row, 0);
          });
    }

    factoredDiagonal = Vectors.gather(hessian.diagonal(), order);
    return Vectors.permuted(factor.solve(Vectors.gather(rhs, order)), order);
  }

  private int[] afresh(ThinMatrix v) {
    factor.truncate(0);
    rows = new FactorRows();
    int[] order = new int[v.size()];
    Arrays.setAll(order, j -> j);
    return order;
  }

  /** Cuts the factor down to rows that still hold, and returns V's columns in the rows' order. */
  private int[] keepWhatHolds(ThinMatrix v, double[] diagonal) {
    int[] found = rows.find(v.columns());
    boolean[] gone = FactorRows.leaving(found);
    int valid = 0;
    while (valid < found.length
        && (gone[valid] || diagonal[found[valid]] == factoredDiagonal[valid])) {
      valid++;
    }
    factor.truncate(cheapestCut(gone, valid));
    factor.delete(gone);
    return rows.follow(v.columns(), found);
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
