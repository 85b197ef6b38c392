package sparksmop.internal.matrix.scan;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import sparksmop.internal.linalg.panel.Panel;
import sparksmop.internal.matrix.block.CodedBlock;
import sparksmop.internal.matrix.block.ColumnBlock;
import sparksmop.internal.matrix.block.Members;

/**
 * One thread's part in a pass that serves several requests. Decoding a long column costs as much as
 * its products with several residuals, so the residuals of all requests fill panels together.
 */
public final class JointScan {
  /** Shorter columns gain more from being scored while their products are in the registers. */
  private static final int LONG = 1024;

  private final List<BlockScan> scans;
  private final double[][] residuals;
  private final Panel[] panels;

  public JointScan(List<BlockScan> scans) {
    this.scans = scans;
    residuals =
        scans.stream()
            .flatMap(scan -> Stream.of(scan.request().residuals()))
            .toArray(double[][]::new);
    panels = new Panel[residuals.length];
  }

  public void add(ColumnBlock block) {
    if (!(block instanceof CodedBlock coded)
        || !block.prefersPanel(residuals.length)
        || residuals[0].length < LONG) {
      scans.forEach(scan -> scan.add(block, null));
      return;
    }
    double[][] products = products(coded, wanted(block.members()));
    int first = 0;
    for (BlockScan scan : scans) {
      int count = scan.request().residuals().length;
      scan.add(block, Arrays.copyOfRange(products, first, first + count));
      first += count;
    }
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

  /** By residual and column; 0 for a column that is not wanted. */
  private double[][] products(CodedBlock block, int[] wanted) {
    double[][] products = new double[residuals.length][block.members().size()];
    Panel.Slabs slabs =
        (j, top, height, out, at) -> block.codes(wanted[j]).expand(top, height, out, at);
    for (int first = 0; first < residuals.length; first += Panel.WIDEST) {
      if (panels[first] == null) {
        panels[first] =
            new Panel(residuals, first, Math.min(Panel.WIDEST, residuals.length - first));
      }
      Panel panel = panels[first];
      for (int from = 0; from < wanted.length; from += Panel.BATCH) {
        int to = Math.min(from + Panel.BATCH, wanted.length);
        panel.multiply(slabs, from, to);
        panel.copyProducts(from, to, j -> wanted[j], products, first);
      }
    }
    return products;
  }
}
