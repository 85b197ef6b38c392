package sparksmop.internal.matrix.source;

import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.matrix.Scaling;
import sparksmop.internal.matrix.ScanRequest;
import sparksmop.internal.matrix.ScanResult;
import sparksmop.internal.matrix.Shape;
import sparksmop.internal.matrix.block.Blocks;
import sparksmop.internal.matrix.block.ColumnBlock;
import sparksmop.internal.matrix.scan.BlockScan;
import sparksmop.internal.matrix.scan.Factors;
import sparksmop.internal.matrix.scan.PartialScan;

/** A matrix in this process, whose blocks are dealt to several threads. */
final class LocalSource extends ShapedSource {
  private final Blocks blocks;
  private final int threads;

  LocalSource(Shape shape, Blocks blocks, int threads) {
    super(shape);
    this.blocks = blocks;
    this.threads = threads;
  }

  @Override
  public Scanner scanner(Scaling scaling) {
    Factors factors = Factors.of(scaling);
    return new Scanner() {
      @Override
      public ScanResult scan(ScanRequest request) {
        Thread caller = Thread.currentThread();
        List<PartialScan> parts =
            IntStream.range(0, threads)
                .parallel()
                .mapToObj(thread -> scanShare(thread, request, factors, caller))
                .toList();
        PartialScan findings = PartialScan.merge(parts, request.limit());
        return result(findings, find(findings.ascendingIds()));
      }

      @Override
      public void close() {}
    };
  }

  @Override
  public long storedBytes() {
    return blocks.storedBytes();
  }

  @Override
  protected Map<Long, Column> find(long[] ids) {
    return blocks.find(ids);
  }

  @Override
  public void close() {}

  private PartialScan scanShare(int thread, ScanRequest request, Factors factors, Thread caller) {
    BlockScan scan = new BlockScan(request, factors, request.limit());
    Iterator<ColumnBlock> share = blocks.share(thread);
    while (share.hasNext()) {
      checkInterrupted(caller);
      scan.add(share.next());
    }
    return scan.findings();
  }
}
