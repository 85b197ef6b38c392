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
    return new Cutter(numbered).cut();
  }

  /** The blocks of one bucket, from all its pieces. */
  public List<ColumnBlock> join(int bucket, List<byte[]> pieces) {
    List<Segment> segments = segments(pieces);
    long bytes = pieces.stream().mapToLong(piece -> piece.length).sum();
    ColumnCounts counts = new ColumnCounts(columns, bytes / ENTRY_BYTES);
    segments.forEach(segment -> segment.count(counts));
    int[] ids = wholeUnits(bucket, counts.columns());
    int[] starts = counts.toStarts(ids);
    int[] entryRows = new int[starts[ids.length]];
    double[] values = new double[entryRows.length];
    segments.forEach(segment -> segment.scatter(counts, entryRows, values));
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

  private record Segment(int row, ByteBuffer piece, int from, int to) {
    void count(ColumnCounts counts) {
      for (int at = from; at < to; at += ENTRY_BYTES) {
        counts.getAndAdd(piece.getInt(at), 1);
      }
    }

    /** Puts each entry at its column's next free place. */
    void scatter(ColumnCounts places, int[] entryRows, double[] values) {
      for (int at = from; at < to; at += ENTRY_BYTES) {
        int place = places.getAndAdd(piece.getInt(at), 1);
        entryRows[place] = row;
        values[place] = piece.getDouble(at + Integer.BYTES);
      }
    }
  }

  /**
   * Measures one block's pieces, and then fills them. Here and in {@link Segment} each inner loop
   * is a small method, which a new JVM compiles several times sooner than nested loops.
   */
  private final class Cutter {
    private final RowBlock block;
    private final int[] numbers;
    private final ByteBuffer[] pieces = new ByteBuffer[buckets];
    private final int[] ends = new int[buckets];
    private final int[] openRow = new int[buckets];
    private final int[] countAt = new int[buckets];

    Cutter(NumberedRows numbered) {
      block = numbered.block();
      numbers = numbered.numbers();
    }

    byte[][] cut() {
      Arrays.fill(openRow, -1);
      for (int row = 0; row < block.rows(); row++) {
        measure(row);
      }
      Arrays.setAll(pieces, bucket -> view(new byte[ends[bucket]]));
      Arrays.fill(ends, 0);
      Arrays.fill(openRow, -1);
      for (int row = 0; row < block.rows(); row++) {
        write(row);
      }
      for (int bucket = 0; bucket < buckets; bucket++) {
        closeSegment(bucket);
      }
      return Arrays.stream(pieces).map(ByteBuffer::array).toArray(byte[][]::new);
    }

    private void measure(int row) {
      int[] ids = block.columns();
      double[] values = block.values();
      for (int k = block.starts()[row], end = block.starts()[row + 1]; k < end; k++) {
        if (values[k] != 0) {
          int bucket = bucketOf(ids[k]);
          ends[bucket] += openRow[bucket] == row ? ENTRY_BYTES : HEADER_BYTES + ENTRY_BYTES;
          openRow[bucket] = row;
        }
      }
    }

    private void write(int row) {
      int[] ids = block.columns();
      double[] values = block.values();
      for (int k = block.starts()[row], end = block.starts()[row + 1]; k < end; k++) {
        if (values[k] != 0) {
          int bucket = bucketOf(ids[k]);
          if (openRow[bucket] != row) {
            closeSegment(bucket);
            openSegment(bucket, row);
          }
          int at = ends[bucket];
          pieces[bucket].putInt(at, ids[k]).putDouble(at + Integer.BYTES, values[k]);
          ends[bucket] = at + ENTRY_BYTES;
        }
      }
    }

    private void openSegment(int bucket, int row) {
      openRow[bucket] = row;
      pieces[bucket].putInt(ends[bucket], numbers[row]);
      countAt[bucket] = ends[bucket] + Integer.BYTES;
      ends[bucket] += HEADER_BYTES;
    }

    private void closeSegment(int bucket) {
      if (openRow[bucket] >= 0) {
        int entries = (ends[bucket] - countAt[bucket] - Integer.BYTES) / ENTRY_BYTES;
        pieces[bucket].putInt(countAt[bucket], entries);
      }
    }
  }
}
