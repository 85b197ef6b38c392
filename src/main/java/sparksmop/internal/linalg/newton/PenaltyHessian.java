package sparksmop.internal.linalg.newton;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.linalg.Vectors;

/**
 * M, the part of a Newton system that the penalty and a proximal term give. It is positive
 * definite: a diagonal, plus c(I − uuᵀ) on each of some disjoint blocks.
 */
public record PenaltyHessian(double[] diagonal, List<Block> blocks) {

  /** The Hessian of a Euclidean norm, on the entries from start on. The vector u has length 1. */
  public record Block(int start, double[] unit, double curvature) {
    public int end() {
      return start + unit.length;
    }

    public double along(double[] x) {
      double sum = 0;
      for (int i = 0; i < unit.length; i++) {
        sum += unit[i] * x[start + i];
      }
      return sum;
    }

    /** Adds a direction's row of the block, up to its diagonal, which goes to entry i. */
    public void addRow(int direction, double[] row, int i) {
      int own = direction - start;
      for (int j = 0; j < unit.length; j++) {
        // The sum of the other squares is 1 − u², which this way does not cancel.
        row[i] += j == own ? 0 : curvature * unit[j] * unit[j];
      }
      for (int j = 0; j < own; j++) {
        row[i - own + j] -= curvature * unit[own] * unit[j];
      }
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

  public PenaltyHessian plusDiagonal(double multiple, double[] entries) {
    return new PenaltyHessian(Vectors.plus(diagonal, multiple, entries), blocks);
  }

  /** The part of x that lies within the blocks, and is orthogonal to each one's u. */
  public double[] acrossBlocks(double[] x) {
    double[] across = new double[x.length];
    for (Block block : blocks) {
      double along = block.along(x);
      for (int i = block.start; i < block.end(); i++) {
        across[i] = x[i] - along * block.unit[i - block.start];
      }
    }
    return across;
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
  public double[] rootOfInverse(double[] x) {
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
  public int[] blockOfEntry() {
    int[] owner = new int[diagonal.length];
    Arrays.fill(owner, -1);
    for (int b = 0; b < blocks.size(); b++) {
      Arrays.fill(owner, blocks.get(b).start, blocks.get(b).end(), b);
    }
    return owner;
  }

  /** The part of xᵀMy that the diagonal gives on some entries, and a block if it is theirs. */
  public double form(double[] x, double[] y, int from, int to, @Nullable Block block) {
    double diagonalPart = 0;
    double plain = 0;
    for (int i = from; i < to; i++) {
      diagonalPart += diagonal[i] * x[i] * y[i];
      plain += x[i] * y[i];
    }
    return diagonalPart
        + (block == null ? 0 : block.curvature * (plain - block.along(x) * block.along(y)));
  }

  /** On some entries, among which each block stands whole and in order, or not at all. */
  public PenaltyHessian select(int[] entries, int[] blockOfEntry) {
    List<Block> kept = new ArrayList<>();
    for (int i = 0; i < entries.length; i++) {
      Block block = blockOfEntry[entries[i]] < 0 ? null : blocks.get(blockOfEntry[entries[i]]);
      if (block != null && block.start == entries[i]) {
        kept.add(new Block(i, block.unit, block.curvature));
      }
    }
    return new PenaltyHessian(Vectors.gather(diagonal, entries), kept);
  }
}
