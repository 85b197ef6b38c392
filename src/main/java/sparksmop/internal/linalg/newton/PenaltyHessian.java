package sparksmop.internal.linalg.newton;

import java.util.Arrays;
import java.util.List;
import sparksmop.internal.linalg.Vectors;

/**
 * M, the part of a Newton system that the penalty and a proximal term give. It is positive
 * definite: a diagonal, plus c(I − uuᵀ) on each of some disjoint blocks.
 */
public record PenaltyHessian(double[] diagonal, List<Block> blocks) {

  /** The Hessian of a Euclidean norm, on the entries from start on. The vector u has length 1. */
  public record Block(int start, double[] unit, double curvature) {
    int end() {
      return start + unit.length;
    }

    double along(double[] x) {
      double sum = 0;
      for (int i = 0; i < unit.length; i++) {
        sum += unit[i] * x[start + i];
      }
      return sum;
    }
  }

  public double[] times(double[] x) {
    double[] product = Vectors.times(diagonal, x);
    for (Block block : blocks) {
      double along = block.along(x);
      for (int i = block.start; i < block.end(); i++) {
        product[i] += block.curvature * (x[i] - along * block.unit[i - block.start]);
      }
    }
    return product;
  }

  /** M⁻¹x, by the Sherman-Morrison formula. */
  public double[] solve(double[] x) {
    double[] solution = new double[x.length];
    for (int i = 0; i < x.length; i++) {
      solution[i] = x[i] / diagonal[i];
    }
    for (Block block : blocks) {
      double along = 0;
      double remainder = 0;
      for (int i = block.start; i < block.end(); i++) {
        double unit = block.unit[i - block.start];
        along += unit * x[i] / (diagonal[i] + block.curvature);
        remainder += unit * unit * diagonal[i] / (diagonal[i] + block.curvature);
      }
      double lift = block.curvature * along / remainder;
      for (int i = block.start; i < block.end(); i++) {
        solution[i] = (x[i] + lift * block.unit[i - block.start]) / (diagonal[i] + block.curvature);
      }
    }
    return solution;
  }

  /** Rᵀx for an R with RRᵀ = M⁻¹, which has one more column for each block. */
  double[] rootOfInverse(double[] x) {
    double[] root = new double[x.length + blocks.size()];
    for (int i = 0; i < x.length; i++) {
      root[i] = x[i] / Math.sqrt(diagonal[i]);
    }
    int extra = x.length;
    for (Block block : blocks) {
      double along = 0;
      double remainder = 0;
      for (int i = block.start; i < block.end(); i++) {
        double share = block.unit[i - block.start] / (diagonal[i] + block.curvature);
        along += share * x[i];
        remainder += share * block.unit[i - block.start] * diagonal[i];
        root[i] = x[i] / Math.sqrt(diagonal[i] + block.curvature);
      }
      root[extra++] = along * Math.sqrt(block.curvature / remainder);
    }
    return root;
  }

  /** For each entry, the block that holds it, or −1. */
  int[] blockOfEntry() {
    int[] owner = new int[diagonal.length];
    Arrays.fill(owner, -1);
    for (int b = 0; b < blocks.size(); b++) {
      Arrays.fill(owner, blocks.get(b).start, blocks.get(b).end(), b);
    }
    return owner;
  }
}
