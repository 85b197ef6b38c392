package sparksmop.internal.matrix.poly;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Iterator;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.matrix.Layout;
import sparksmop.internal.matrix.block.Blocks;
import sparksmop.internal.matrix.block.ColumnBlock;

/** An expansion cut into tiles that split no group. Tiles are made on demand: they are many. */
public final class Tiling implements Blocks, Serializable {
  private static final long serialVersionUID = 1L;

  /** A tile reuses the table of suffixes about this often at least, where its size allows. */
  private static final int REUSE = 32;

  private static final int SMALLEST_TILE = 1 << 16;
  private static final int LARGEST_TILE = 1 << 20;

  private final Expansion expansion;
  private final int shares;
  private final boolean grouped;
  private final int run;
  private final long columns;
  private final int tileSize;

  public Tiling(Expansion expansion, Layout layout, int shares) {
    this.expansion = expansion;
    this.shares = shares;
    grouped = layout.groups() != null;
    run = layout.run();
    columns = expansion.monomials().count();
    long wanted =
        Math.min(Math.max((long) REUSE * expansion.suffixes(), SMALLEST_TILE), LARGEST_TILE);
    long tiles = shares * divideUp(columns, shares * wanted);
    tileSize = (int) (run * divideUp(divideUp(columns, tiles), run));
  }

  @Override
  public Iterator<ColumnBlock> share(int share) {
    return LongStream.iterate(
            (long) share * tileSize, id -> id < columns, id -> id + (long) shares * tileSize)
        .mapToObj(this::tile)
        .iterator();
  }

  @Override
  public Map<Long, Column> find(long[] ids) {
    return Arrays.stream(ids)
        .mapToObj(id -> new Column(id, null, expansion.column(id)))
        .collect(Collectors.toMap(Column::id, column -> column));
  }

  @Override
  public long storedBytes() {
    return 0;
  }

  private ColumnBlock tile(long first) {
    return new Tile(expansion, first, (int) Math.min(tileSize, columns - first), grouped, run);
  }

  private static long divideUp(long dividend, long divisor) {
    return (dividend + divisor - 1) / divisor;
  }
}
