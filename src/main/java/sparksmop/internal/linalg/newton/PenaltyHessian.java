package sparksmop.internal.linalg.newton;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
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

  /** Adds a multiple of row i, up to its diagonal, to an array that starts at a column. */
  void addRow(double multiple, int i, int owner, double[] row, int firstColumn) {
    row[i - firstColumn] += multiple * diagonal[i];
    if (owner >= 0) {
      Block block = blocks.get(owner);
      int own = i - block.start;
      // The sum of the other squares is 1 − u², which this way does not cancel.
      double others = 0;
      for (int j = 0; j < block.unit.length; j++) {
        others += j == own ? 0 : block.unit[j] * block.unit[j];
      }
      row[i - firstColumn] += multiple * block.curvature * others;
      for (int j = 0; j < own; j++) {
        row[block.start + j - firstColumn] -=
            multiple * block.curvature * block.unit[own] * block.unit[j];
      }
    }
  }

  /** Without the marked entries. */
  public PenaltyHessian without(boolean[] leaving) {
    int[] staying = IntStream.range(0, diagonal.length).filter(i -> !leaving[i]).toArray();
    List<Block> kept = new ArrayList<>();
    for (Block block : blocks) {
      int start = Arrays.binarySearch(staying, block.start);
      start = start < 0 ? -start - 1 : start;
      int[] own =
          IntStream.range(0, block.unit.length).filter(i -> !leaving[block.start + i]).toArray();
      if (own.length > 1) {
        double[] unit =
            own.length == block.unit.length ? block.unit : Vectors.gather(block.unit, own);
        kept.add(
            new Block(
                start,
                own.length == block.unit.length
                    ? unit
                    : Vectors.scaled(1 / Math.max(Double.MIN_NORMAL, Vectors.norm(unit)), unit),
                block.curvature));
      }
    }
    return new PenaltyHessian(Vectors.gather(diagonal, staying), kept);
  }

  /** With its entries in this order, which keeps each block's together. */
  PenaltyHessian inOrder(int[] order) {
    List<Block> moved = new ArrayList<>();
    int[] owner = blocks.isEmpty() ? new int[0] : blockOfEntry();
    for (int i = 0; i < owner.length; i++) {
      Block block = owner[order[i]] < 0 ? null : blocks.get(owner[order[i]]);
      if (block != null && block.start == order[i]) {
        moved.add(new Block(i, block.unit, block.curvature));
      }
    }
    return new PenaltyHessian(Vectors.gather(diagonal, order), moved);
  }

  /** This up to an entry that is within no block, and another from there on. */
  PenaltyHessian until(int entry, PenaltyHessian rest) {
    double[] joined = rest.diagonal.clone();
    System.arraycopy(diagonal, 0, joined, 0, entry);
    return new PenaltyHessian(
        joined,
        Stream.concat(
                blocks.stream().filter(block -> block.start < entry),
                rest.blocks.stream().filter(block -> block.start >= entry))
            .toList());
  }
}
