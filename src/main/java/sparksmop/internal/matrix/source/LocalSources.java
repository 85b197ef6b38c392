package sparksmop.internal.matrix.source;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.matrix.Layout;
import sparksmop.internal.matrix.Limits;
import sparksmop.internal.matrix.PhraseSpan;
import sparksmop.internal.matrix.Shape;
import sparksmop.internal.matrix.block.Blocks;
import sparksmop.internal.matrix.block.ColumnBlock;
import sparksmop.internal.matrix.block.Transposition;
import sparksmop.internal.matrix.poly.Expansion;
import sparksmop.internal.matrix.poly.Tiling;
import sparksmop.internal.matrix.rows.NumberedRows;
import sparksmop.internal.matrix.rows.RowBlock;
import sparksmop.internal.matrix.rows.RowSummary;

/** Loads a matrix into this process. Its limits are read from the system properties. */
public final class LocalSources {
  /** With fewer entries for each thread, waking it takes longer than its share of a scan. */
  private static final int ENTRIES_PER_THREAD = 1 << 18;

  private LocalSources() {}

  public static ShapedSource open(List<RowBlock> blocks, Layout layout) {
    return open(blocks, layout, PhraseSpan.NONE);
  }

  public static ShapedSource open(List<RowBlock> blocks, Layout layout, PhraseSpan phrases) {
    Runtime runtime = Runtime.getRuntime();
    int cores = runtime.availableProcessors();
    Limits limits = Limits.read(System::getProperty, cores, runtime.maxMemory() / 3);
    int degree = layout.polyDegree();
    phrases.refuseExpansion(degree);
    Shape shape = Shape.of(RowSummary.of(blocks, degree), layout, limits).with(phrases);
    if (Expansion.suits(shape, layout, limits)) {
      return ofExpansion(shape, Expansion.of(blocks, shape, degree, limits), layout, () -> {});
    }
    if (degree > 0) {
      shape.checkStoredExpansion(limits);
    }
    return ofBlocks(shape, transpose(numbered(blocks), shape, layout, threads(shape)), () -> {});
  }

  /** The matrix that these blocks make up, such as those collected from the executors. */
  public static ShapedSource ofBlocks(
      Shape shape, List<ColumnBlock> blocks, Runnable checkCancelled) {
    int threads = threads(shape);
    return new LocalSource(shape, new StoredBlocks(blocks, threads), threads, checkCancelled);
  }

  /** The same for polynomial columns that are not stored. */
  public static ShapedSource ofExpansion(
      Shape shape, Expansion expansion, Layout layout, Runnable checkCancelled) {
    int threads = threads(shape);
    return new LocalSource(shape, new Tiling(expansion, layout, threads), threads, checkCancelled);
  }

  private static int threads(Shape shape) {
    int cores = Runtime.getRuntime().availableProcessors();
    return (int) Math.min(cores, 1 + shape.entries() / ENTRIES_PER_THREAD);
  }

  private static List<NumberedRows> numbered(List<RowBlock> blocks) {
    List<NumberedRows> numbered = new ArrayList<>();
    int first = 0;
    for (RowBlock block : blocks) {
      numbered.add(new NumberedRows(block, IntStream.range(first, first + block.rows()).toArray()));
      first += block.rows();
    }
    return numbered;
  }

  private static List<ColumnBlock> transpose(
      List<NumberedRows> rows, Shape shape, Layout layout, int threads) {
    Transposition transposition = Transposition.of(shape, layout, threads);
    List<byte[][]> cuts =
        rows.parallelStream()
            .<byte[][]>mapMulti(
                (some, sink) ->
                    some.expanded(shape.inputColumns(), layout.polyDegree())
                        .forEachRemaining(part -> sink.accept(transposition.cut(part))))
            .toList();
    return IntStream.range(0, transposition.buckets())
        .parallel()
        .mapToObj(bucket -> transposition.join(bucket, take(cuts, bucket)))
        .flatMap(List::stream)
        .toList();
  }

  /** Removes a bucket's pieces, so that their memory is free once they are joined. */
  private static List<byte[]> take(List<byte[][]> cuts, int bucket) {
    List<byte[]> pieces = new ArrayList<>();
    for (byte[][] cut : cuts) {
      pieces.add(cut[bucket]);
      cut[bucket] = new byte[0];
    }
    return pieces;
  }

  private record StoredBlocks(List<ColumnBlock> blocks, int shares) implements Blocks {
    @Override
    public Iterator<ColumnBlock> share(int share) {
      return IntStream.iterate(share, k -> k < blocks.size(), k -> k + shares)
          .mapToObj(blocks::get)
          .iterator();
    }

    @Override
    public Map<Long, Column> find(long[] ids) {
      return ColumnBlock.find(blocks, ids);
    }

    @Override
    public long storedBytes() {
      return blocks.stream().mapToLong(ColumnBlock::bytes).sum();
    }
  }
}
