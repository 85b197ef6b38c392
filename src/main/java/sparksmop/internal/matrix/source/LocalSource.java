package sparksmop.internal.matrix.source;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import sparksmop.internal.linalg.Parallel;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.matrix.Scaling;
import sparksmop.internal.matrix.ScanRequest;
import sparksmop.internal.matrix.ScanResult;
import sparksmop.internal.matrix.Shape;
import sparksmop.internal.matrix.block.Blocks;
import sparksmop.internal.matrix.block.ColumnBlock;
import sparksmop.internal.matrix.scan.BlockScan;
import sparksmop.internal.matrix.scan.Factors;
import sparksmop.internal.matrix.scan.JointScan;
import sparksmop.internal.matrix.scan.PartialScan;

/** A matrix in this process, whose blocks are dealt to several threads. */
final class LocalSource extends ShapedSource {
  private final Blocks blocks;
  private final int threads;
  private final Runnable checkCancelled;

  LocalSource(Shape shape, Blocks blocks, int threads, Runnable checkCancelled) {
    super(shape);
    this.blocks = blocks;
    this.threads = threads;
    this.checkCancelled = checkCancelled;
  }

  @Override
  public void checkCancelled() {
    super.checkCancelled();
    checkCancelled.run();
  }

  @Override
  public Scanner scanner(Scaling scaling) {
    return new LocalScanner(Factors.of(scaling));
  }

  @Override
  public List<ScanResult> scanTogether(List<Scanner> scanners, List<ScanRequest> requests) {
    checkCancelled();
    Thread caller = Thread.currentThread();
    // With fewer shares of blocks than cores, the requests are split among the spare cores.
    long work =
        storedBytes()
            * requests.stream().mapToLong(request -> request.residuals().length).sum()
            / Double.BYTES;
    int parts =
        Math.min(
            Math.min(requests.size(), Parallel.parts(work)),
            Math.max(1, Runtime.getRuntime().availableProcessors() / threads));
    List<PartialScan> merged =
        IntStream.range(0, parts)
            .parallel()
            .mapToObj(
                part -> {
                  int from = requests.size() * part / parts;
                  int to = requests.size() * (part + 1) / parts;
                  return scanAll(scanners.subList(from, to), requests.subList(from, to), caller);
                })
            .toList()
            .stream()
            .flatMap(List::stream)
            .toList();
    Map<Long, Column> columns =
        find(
            merged.stream()
                .flatMapToLong(scan -> LongStream.of(scan.ids()))
                .sorted()
                .distinct()
                .toArray());
    return merged.stream().map(scan -> result(scan, columns)).toList();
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

  private List<PartialScan> scanAll(
      List<Scanner> scanners, List<ScanRequest> requests, Thread caller) {
    List<List<PartialScan>> shares =
        IntStream.range(0, threads)
            .parallel()
            .mapToObj(thread -> scanShare(thread, scanners, requests, caller))
            .toList();
    return IntStream.range(0, requests.size())
        .mapToObj(
            i ->
                PartialScan.merge(
                    shares.stream().map(share -> share.get(i)).toList(), requests.get(i).limit()))
        .toList();
  }

  private List<PartialScan> scanShare(
      int thread, List<Scanner> scanners, List<ScanRequest> requests, Thread caller) {
    List<BlockScan> scans = new ArrayList<>();
    for (int i = 0; i < requests.size(); i++) {
      Factors factors = ((LocalScanner) scanners.get(i)).factors;
      scans.add(new BlockScan(requests.get(i), factors, requests.get(i).limit()));
    }
    JointScan joint = new JointScan(scans);
    Iterator<ColumnBlock> share = blocks.share(thread);
    while (share.hasNext()) {
      checkInterrupted(caller);
      joint.add(share.next());
    }
    return joint.findings();
  }

  private final class LocalScanner implements Scanner {
    private final Factors factors;

    LocalScanner(Factors factors) {
      this.factors = factors;
    }

    @Override
    public ScanResult scan(ScanRequest request) {
      return scanTogether(List.of(this), List.of(request)).get(0);
    }

    @Override
    public void close() {}
  }
}
