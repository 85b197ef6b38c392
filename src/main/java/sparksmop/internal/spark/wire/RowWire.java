package sparksmop.internal.spark.wire;

import java.util.List;
import java.util.stream.IntStream;
import sparksmop.internal.matrix.rows.LossFacts;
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
    if (foldGroups != null) {
      out.putLongs(foldGroups);
    }
    LossFacts forLoss = facts.forLoss();
    int named = forLoss.strata() == null ? 0 : facts.rows();
    out.putDoubles(forLoss.offsets()).putDoubles(forLoss.events()).putInt(named);
    IntStream.range(0, named).forEach(row -> out.putChars(forLoss.stratum(row).toCharArray()));
    return out;
  }

  private static LossFacts lossFacts(Unpacker in) {
    double[] offsets = in.nextDoublesOrNull();
    double[] events = in.nextDoublesOrNull();
    List<String> strata = in.nextList(names -> new String(names.nextChars()).intern());
    return new LossFacts(offsets, events, strata.isEmpty() ? null : strata.toArray(String[]::new));
  }

  private static RowFacts rowFacts(Unpacker in) {
    return new RowFacts(
        in.nextList(Unpacker::nextDoubles).toArray(double[][]::new),
        in.nextDoublesOrNull(),
        in.nextFlag() ? in.nextLongs() : null,
        null,
        lossFacts(in));
  }
}
