package sparksmop.internal.spark.wire;

import sparksmop.internal.matrix.rows.RowBlock;
import sparksmop.internal.matrix.rows.RowSummary;

/** Rows and their summaries as bytes, which last no longer than one run. */
public final class RowWire {
  private RowWire() {}

  public static Packer put(Packer out, RowBlock block) {
    return out.putDoubles(block.labels())
        .putDoubles(block.weights())
        .putInts(block.starts())
        .putInts(block.columns())
        .putDoubles(block.values())
        .putInt(block.width());
  }

  public static Packer put(Packer out, RowSummary summary) {
    return out.putDoubles(summary.labels())
        .putDoubles(summary.weights())
        .putLongs(summary.hashes())
        .putInt(summary.width())
        .putDouble(summary.expandedEntries())
        .putDouble(summary.largest());
  }

  public static RowBlock rowBlock(Unpacker in) {
    return new RowBlock(
        in.nextDoubles(),
        in.nextDoublesOrNull(),
        in.nextInts(),
        in.nextInts(),
        in.nextDoubles(),
        in.nextInt());
  }

  public static RowSummary rowSummary(Unpacker in) {
    return new RowSummary(
        in.nextDoubles(),
        in.nextDoublesOrNull(),
        in.nextLongs(),
        in.nextInt(),
        in.nextDouble(),
        in.nextDouble());
  }
}
