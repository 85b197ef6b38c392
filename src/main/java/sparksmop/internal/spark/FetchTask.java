package sparksmop.internal.spark;

import java.util.ArrayList;
import java.util.List;
import scala.collection.Iterator;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.matrix.block.ColumnBlock;
import sparksmop.internal.spark.job.Task;
import sparksmop.internal.spark.wire.ColumnWire;
import sparksmop.internal.spark.wire.Packer;

/** Copies out the columns with some ascending ids, and says whether there are more to come. */
final class FetchTask extends Task<ColumnBlock> {
  private static final long serialVersionUID = 1L;

  /** About what a column's id and lengths take. */
  private static final int HEADER_BYTES = 20;

  /** Some columns, and whether they are all that were wanted and held. */
  record Copies(List<Column> columns, boolean complete) {}

  private final long[] ids;

  private final long mostBytes;

  FetchTask(long[] ids, long mostBytes) {
    this.ids = ids;
    this.mostBytes = mostBytes;
  }

  @Override
  protected byte[] run(Iterator<ColumnBlock> partition) {
    Copies copies = copy(partition, ids, mostBytes);
    return ColumnWire.put(new Packer().putFlag(copies.complete), copies.columns).toBytes();
  }

  /** The most bytes that a column of so many rows can take. */
  static long mostBytes(int rows) {
    return (long) (Double.BYTES + Integer.BYTES) * rows + HEADER_BYTES;
  }

  /** Stops before the column that would pass so many bytes. */
  static Copies copy(Iterator<ColumnBlock> blocks, long[] ids, long mostBytes) {
    List<Column> columns = new ArrayList<>();
    long bytes = 0;
    while (blocks.hasNext()) {
      ColumnBlock block = blocks.next();
      for (int place : block.members().locate(ids)) {
        Column column = block.column(place);
        bytes += column.bytes() + HEADER_BYTES;
        if (bytes > mostBytes) {
          return new Copies(columns, false);
        }
        columns.add(column);
      }
    }
    return new Copies(columns, true);
  }
}
