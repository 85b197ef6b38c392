package sparksmop.internal.solver.multitask;

import sparksmop.internal.linalg.Interleaved;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.linalg.newton.GramCache;
import sparksmop.internal.linalg.newton.GramFactor;

/**
 * The multi-task objective's Hessian on a support. With G the Gram matrix of its columns, u a
 * column's coefficients scaled to length 1, and c = lambda / their length:
 *
 * <pre>
 * (H·d) of column j = Σ G[j, i] · (d of column i) + c · (the part of d that is orthogonal to u)
 * </pre>
 */
record TaskHessian(GramCache gram, int[] slots, int tasks, double[] signs, double[] stiffness) {
  double product(int column, int other) {
    return gram.product(slots[column], slots[other]);
  }

  double[] times(double[] d) {
    double[] image = Interleaved.of(gram.times(slots, Interleaved.separated(d, tasks)));
    for (int j = 0; j < slots.length; j++) {
      addOwnPart(1, d, j, image);
    }
    return image;
  }

  /** Subtracts H times the part of d that belongs to one column. */
  void subtractColumn(double[] d, int column, double[] image) {
    for (int j = 0; j < slots.length; j++) {
      double product = product(j, column);
      for (int k = 0; k < tasks; k++) {
        image[tasks * j + k] -= product * d[tasks * column + k];
      }
    }
    addOwnPart(-1, d, column, image);
  }

  /** The penalty's part of dᵀHd. */
  double penaltyCurvature(double[] d) {
    double[] outward = Interleaved.dots(d, signs, tasks);
    return Vectors.dot(
        stiffness,
        Vectors.plus(Interleaved.dots(d, d, tasks), -1, Vectors.times(outward, outward)));
  }

  /** The penalty's part, and the damping that keeps dependent columns from making H singular. */
  private void addOwnPart(double multiple, double[] d, int column, double[] image) {
    double outward = 0;
    for (int k = tasks * column; k < tasks * (column + 1); k++) {
      outward += d[k] * signs[k];
    }
    double damping = GramFactor.RIDGE * product(column, column);
    for (int k = tasks * column; k < tasks * (column + 1); k++) {
      image[k] += multiple * (stiffness[column] * (d[k] - outward * signs[k]) + damping * d[k]);
    }
  }
}
