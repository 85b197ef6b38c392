package sparksmop.internal.linalg;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The matrix of several labels' fits, W·X, where X has a column for each label. As an operator it
 * is block diagonal: a vector of its rows lists one label's after another, and each of its columns
 * is a vector of W that acts on one label. Labels that share a vector hold it once, and then share
 * each read of it.
 */
public final class BlockMatrix extends ThinMatrix {
  private final int[] labelOf;
  private final List<Subspace> removed;

  /** For each label, the positions of its columns, and those columns. */
  private final int[][] positions;

  private final ThinMatrix[] blocks;

  /**
   * Columns of this height, each for a label.
   *
   * @param removed the subspace that is projected out of each label's columns
   */
  public BlockMatrix(int height, DesignVector[] columns, int[] labelOf, List<Subspace> removed) {
    super(height, columns, removed.get(0));
    this.labelOf = labelOf;
    this.removed = removed;
    int[] counts = new int[removed.size()];
    Arrays.stream(labelOf).forEach(label -> counts[label]++);
    positions = Arrays.stream(counts).mapToObj(int[]::new).toArray(int[][]::new);
    for (int j = labelOf.length - 1; j >= 0; j--) {
      positions[labelOf[j]][--counts[labelOf[j]]] = j;
    }
    blocks = new ThinMatrix[counts.length];
    DesignVector[] first = columnsAt(positions[0]);
    for (int label = 0; label < blocks.length; label++) {
      DesignVector[] own = columnsAt(positions[label]);
      boolean shared =
          label > 0 && Arrays.equals(own, first) && removed.get(label).equals(removed.get(0));
      blocks[label] = shared ? blocks[0] : new ThinMatrix(height, own, removed.get(label));
    }
  }

  @Override
  public ThinMatrix block(int label) {
    return blocks[label];
  }

  @Override
  public int rows() {
    return labels() * height();
  }

  @Override
  public int labels() {
    return blocks.length;
  }

  @Override
  public Subspace removed(int label) {
    return removed.get(label);
  }

  @Override
  public int labelOf(int position) {
    return labelOf[position];
  }

  @Override
  public ThinMatrix select(int[] chosen) {
    return new BlockMatrix(
        height(), columnsAt(chosen), Arrays.stream(chosen).map(j -> labelOf[j]).toArray(), removed);
  }

  @Override
  public double[] times(double[] x) {
    return byLabel(label -> blocks[label].times(Vectors.gather(x, positions[label])));
  }

  @Override
  public double[] subtractFrom(double[] y, double[] x) {
    return byLabel(
        label -> blocks[label].subtractFrom(part(y, label), Vectors.gather(x, positions[label])));
  }

  @Override
  public double[] transposeTimes(double[] y) {
    return transposeTimes(new double[][] {y})[0];
  }

  @Override
  public double[][] transposeTimes(double[][] ys) {
    double[][] zs = new double[ys.length][size()];
    IntStream.range(0, labels())
        .boxed()
        .collect(Collectors.groupingBy(label -> blocks[label]))
        .forEach(
            (block, sharing) -> {
              int count = sharing.size();
              double[][] parts = new double[count * ys.length][];
              Arrays.setAll(parts, i -> part(ys[i / count], sharing.get(i % count)));
              double[][] products = block.transposeTimes(parts);
              for (int i = 0; i < parts.length; i++) {
                Vectors.scatter(products[i], positions[sharing.get(i % count)], zs[i / count]);
              }
            });
    return zs;
  }

  @Override
  public double[][] denseRows() {
    double[][] rows = new double[rows()][size()];
    for (int label = 0; label < labels(); label++) {
      double[][] own = blocks[label].denseRows();
      for (int i = 0; i < own.length; i++) {
        Vectors.scatter(own[i], positions[label], rows[label * height() + i]);
      }
    }
    return rows;
  }

  private double[] part(double[] y, int label) {
    return Vectors.part(y, label, height());
  }

  private double[] byLabel(IntFunction<double[]> partOf) {
    double[] joined = new double[rows()];
    Parallel.forRange(
        labels(),
        work() / labels(),
        label -> System.arraycopy(partOf.apply(label), 0, joined, label * height(), height()));
    return joined;
  }
}
