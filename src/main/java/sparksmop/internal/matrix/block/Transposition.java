package sparksmop.internal.matrix.block;

import java.io.Serializable;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import sparksmop.Groups;
import sparksmop.internal.matrix.Layout;
import sparksmop.internal.matrix.Shape;
import sparksmop.internal.matrix.rows.NumberedRows;
import sparksmop.internal.matrix.rows.RowBlock;

/**
 * Turns rows into column blocks in two steps, between which Spark can shuffle. Each block of rows
 * is cut into one piece of bytes for each bucket of columns; a bucket's pieces, in any order, give
 * its blocks. A piece is a series of segments: a row number, a count, and so many (column, value).
 */
public record Transposition(Layout layout, int rows, int columns, int buckets)
    implements Serializable {

  /** A bucket is sorted in memory, where this many entries take some 50 MB. */
  private static final int BUCKET_ENTRIES = 1 << 21;

  private static final int HEADER_BYTES = 2 * Integer.BYTES;
  private static final int ENTRY_BYTES = Integer.BYTES + Double.BYTES;

  /** A transposition whose buckets divide evenly into so many partitions. */
  public static Transposition of(Shape shape, Layout layout, int partitions) {
    int each = (int) Math.max(Math.ceil(shape.entries() / BUCKET_ENTRIES / partitions), 1);
    return new Transposition(layout, shape.rows(), (int) shape.columns(), each * partitions);
  }

  /** The piece for each bucket, perhaps empty. */
  public byte[][] cut(NumberedRows numbered) {
    RowBlock block = numbered.block();
    int[] starts = block.starts();
    int[] ids = block.columns();
    double[] values = block.values();
    int[] bucketOf = new int[values.length];
    int[] sizes = new int[buckets];
    int[] openRow = new int[buckets];
    Arrays.fill(openRow, -1);
    for (int row = 0; row < block.rows(); row++) {
      for (int k = starts[row]; k < starts[row + 1]; k++) {
        if (values[k] != 0) {
          int bucket = bucketOf(ids[k]);
          bucketOf[k] = bucket;
          sizes[bucket] += openRow[bucket] == row ? ENTRY_BYTES : HEADER_BYTES + ENTRY_BYTES;
          openRow[bucket] = row;
        }
      }
    }
    ByteBuffer[] pieces = new ByteBuffer[buckets];
    Arrays.setAll(pieces, bucket -> view(new byte[sizes[bucket]]));
    int[] countAt = new int[buckets];
    Arrays.fill(openRow, -1);
    for (int row = 0; row < block.rows(); row++) {
      for (int k = starts[row]; k < starts[row + 1]; k++) {
        if (values[k] != 0) {
          int bucket = bucketOf[k];
          ByteBuffer piece = pieces[bucket];
          if (openRow[bucket] != row) {
            openRow[bucket] = row;
            countAt[bucket] = piece.putInt(numbered.numbers()[row]).position();
            piece.putInt(0);
          }
          piece.putInt(countAt[bucket], piece.getInt(countAt[bucket]) + 1);
          piece.putInt(ids[k]).putDouble(values[k]);
        }
      }
    }
    return Arrays.stream(pieces).map(ByteBuffer::array).toArray(byte[][]::new);
  }

  /** The blocks of one bucket, from all its pieces. */
  public List<ColumnBlock> join(int bucket, List<byte[]> pieces) {
    List<Segment> segments = segments(pieces);
    long bytes = pieces.stream().mapToLong(piece -> piece.length).sum();
    ColumnCounts counts = new ColumnCounts(columns, bytes / ENTRY_BYTES);
    for (Segment segment : segments) {
      for (int at = segment.from; at < segment.to; at += ENTRY_BYTES) {
        counts.getAndAdd(segment.piece.getInt(at), 1);
      }
    }
    int[] ids = wholeUnits(bucket, counts.columns());
    int[] starts = new int[ids.length + 1];
    for (int j = 0; j < ids.length; j++) {
      int count = counts.getAndAdd(ids[j], 0);
      // From here on a column's number is where its next entry goes.
      counts.getAndAdd(ids[j], starts[j] - count);
      starts[j + 1] = Math.addExact(starts[j], count);
    }
    int[] entryRows = new int[starts[ids.length]];
    double[] values = new double[entryRows.length];
    for (Segment segment : segments) {
      for (int at = segment.from; at < segment.to; at += ENTRY_BYTES) {
        int place = counts.getAndAdd(segment.piece.getInt(at), 1);
        entryRows[place] = segment.row;
        values[place] = segment.piece.getDouble(at + Integer.BYTES);
      }
    }
    return new CompressedColumns(rows, ids, starts, entryRows, values)
        .toBlocks(layout, new Bucket(bucket, buckets, layout));
  }

  private int bucketOf(int column) {
    return Bucket.of(layout.unitOf(column), buckets);
  }

  /** These columns and the empty ones of their groups, group by group. */
  private int[] wholeUnits(int bucket, int[] filled) {
    Groups groups = layout.groups();
    if (groups == null) {
      return filled;
    }
    if (layout.listsGroups()) {
      return IntStream.range(0, columns)
          .filter(column -> bucketOf(column) == bucket)
          .mapToLong(column -> groups.groupOf(column) << 32 | column)
          .sorted()
          .mapToInt(groupAndColumn -> (int) groupAndColumn)
          .toArray();
    }
    IntStream.Builder ids = IntStream.builder();
    int next = 0;
    for (int column : filled) {
      int first = column - column % groups.size();
      int end = (int) Math.min((long) first + groups.size(), columns);
      for (next = Math.max(next, first); next < end; next++) {
        ids.add(next);
      }
    }
    return ids.build().toArray();
  }

  private static List<Segment> segments(List<byte[]> pieces) {
    List<Segment> segments = new ArrayList<>();
    for (byte[] bytes : pieces) {
      ByteBuffer piece = view(bytes);
      int at = 0;
      while (at < bytes.length) {
        int to = at + HEADER_BYTES + piece.getInt(at + Integer.BYTES) * ENTRY_BYTES;
        segments.add(new Segment(piece.getInt(at), piece, at + HEADER_BYTES, to));
        at = to;
      }
    }
    segments.sort(Comparator.comparingInt(Segment::row));
    return segments;
  }

  private static ByteBuffer view(byte[] bytes) {
    return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }

  private record Segment(int row, ByteBuffer piece, int from, int to) {}
}
