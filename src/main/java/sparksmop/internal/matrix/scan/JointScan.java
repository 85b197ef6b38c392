package sparksmop.internal.matrix.scan;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import sparksmop.internal.linalg.panel.Panel;
import sparksmop.internal.matrix.block.CodedBlock;
import sparksmop.internal.matrix.block.ColumnBlock;
import sparksmop.internal.matrix.block.Members;

/**
 * One thread's part in a pass that serves several requests. Reading or decoding a long column costs
 * as much as its products with several residuals, so the residuals of all requests fill panels
 * together.
 */
public final class JointScan {
  /** Shorter columns gain more from being scored while their products are in the registers. */
  private static final int LONG = 1024;

  private final List<BlockScan> scans;
  private final double[][] residuals;
  private final Panel[] panels;

  private interface Batches {
    void multiply(Panel panel, int from, int to);
  }

  public JointScan(List<BlockScan> scans) {
    this.scans = scans;
    residuals =
        scans.stream()
            .flatMap(scan -> Stream.of(scan.request().residuals()))
            .toArray(double[][]::new);
    panels = new Panel[residuals.length];
  }

  public void add(ColumnBlock block) {
    if (!sharesPanels(block)) {
      scans.forEach(scan -> scan.add(block, null));
      return;
    }
    IntFunction<double[][]> products =
        block instanceof CodedBlock coded
            ? products(coded, wanted(block.members()))
            : products(scans.get(0).correlated(block));
    Deque<double[]> waiting = new ArrayDeque<>();
    int next = 0;
    for (BlockScan scan : scans) {
      double[][] own = new double[scan.request().residuals().length][];
      while (waiting.size() < own.length) {
        waiting.addAll(List.of(products.apply(next++)));
      }
      Arrays.setAll(own, r -> waiting.remove());
      scan.add(block, own);
    }
  }

  /** Columns that need no decoding gain only if the requests' own panels would be mostly empty. */
  private boolean sharesPanels(ColumnBlock block) {
    boolean narrow =
        scans.size() > 1
            && residuals.length <= scans.size() * Panel.FEWEST
            && scans.stream().map(BlockScan::isCentred).distinct().count() == 1;
    return (narrow || block instanceof CodedBlock)
        && block.prefersPanel(residuals.length)
        && residuals[0].length >= LONG;
  }

  /** For each request. */
  public List<PartialScan> findings() {
    return scans.stream().map(BlockScan::findings).toList();
  }

  /** The columns that some request does not know. */
  private int[] wanted(Members members) {
    int[] knownTo = new int[members.size()];
    for (BlockScan scan : scans) {
      Arrays.stream(members.locate(scan.request().known())).forEach(column -> knownTo[column]++);
    }
    return IntStream.range(0, knownTo.length).filter(j -> knownTo[j] < scans.size()).toArray();
  }

  /** For a panel's number, its products by residual and column. */
  private IntFunction<double[][]> products(ColumnBlock block) {
    int size = block.members().size();
    return number -> products(panel(number), block::correlate, size, block::columnAt, size);
  }

  /** The same, with 0 for a column that is not wanted. */
  private IntFunction<double[][]> products(CodedBlock block, int[] wanted) {
    Panel.Slabs slabs =
        (j, top, height, out, at) -> block.codes(wanted[j]).expand(top, height, out, at);
    return number ->
        products(
            panel(number),
            (panel, from, to) -> panel.multiply(slabs, from, to),
            wanted.length,
            j -> wanted[j],
            block.members().size());
  }

  private Panel panel(int number) {
    int first = number * Panel.WIDEST;
    if (panels[number] == null) {
      panels[number] =
          new Panel(residuals, first, Math.min(Panel.WIDEST, residuals.length - first));
    }
    return panels[number];
  }

  private static double[][] products(
      Panel panel, Batches batches, int count, IntUnaryOperator columnAt, int size) {
    double[][] products = new double[panel.count()][size];
    for (int from = 0; from < count; from += Panel.BATCH) {
      int to = Math.min(from + Panel.BATCH, count);
      batches.multiply(panel, from, to);
      panel.copyProducts(from, to, columnAt, products, 0);
    }
    return products;
  }
}
