package sparksmop.internal.spark.wire;

import sparksmop.internal.matrix.rows.RowBlock;
import sparksmop.internal.matrix.rows.RowFacts;
import sparksmop.internal.matrix.rows.RowSummary;

/** Rows and their summaries as bytes, which last no longer than one run. */
public final class RowWire {
  private RowWire() {}

  public static Packer put(Packer out, RowBlock block) {
    return put(out, block.facts())
        .putInts(block.starts())
        .putInts(block.columns())
        .putDoubles(block.values())
        .putInt(block.width());
  }

  public static Packer put(Packer out, RowSummary summary) {
    return put(out, summary.facts())
        .putLongs(summary.hashes())
        .putInt(summary.width())
        .putDouble(summary.expandedEntries())
        .putDouble(summary.largest());
  }

  public static RowBlock rowBlock(Unpacker in) {
    return new RowBlock(rowFacts(in), in.nextInts(), in.nextInts(), in.nextDoubles(), in.nextInt());
  }

  public static RowSummary rowSummary(Unpacker in) {
    return new RowSummary(
        rowFacts(in), in.nextLongs(), in.nextInt(), in.nextDouble(), in.nextDouble());
  }

  /** Ids stay behind, since a fit has no use for them. */
  private static Packer put(Packer out, RowFacts facts) {
    out.putInt(facts.labels().size());
    facts.labels().forEach(out::putDoubles);
    long[] foldGroups = facts.foldGroups();
    out.putDoubles(facts.weights()).putFlag(foldGroups != null);
    return foldGroups == null ? out : out.putLongs(foldGroups);
  }

  private static RowFacts rowFacts(Unpacker in) {
    return new RowFacts(
        in.nextList(Unpacker::nextDoubles).toArray(double[][]::new),
        in.nextDoublesOrNull(),
        in.nextFlag() ? in.nextLongs() : null,
        null);
  }
}
