package sparksmop.internal.spark.wire;

import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import sparksmop.internal.linalg.coded.DosageVector;
import sparksmop.internal.linalg.coded.TwoBitVector;
import sparksmop.internal.matrix.Column;

/** Collected columns as bytes, which last no longer than one run. */
public final class ColumnWire {
  private static final int PLAIN = 0;
  private static final int TWO_BIT = 1;
  private static final int DOSAGES = 2;

  private ColumnWire() {}

  public static Packer put(Packer out, Collection<Column> columns) {
    out.putLongs(columns.stream().mapToLong(Column::id).toArray());
    columns.forEach(column -> put(out, column));
    return out;
  }

  /** One column's entries, without its id. */
  public static Packer put(Packer out, Column column) {
    if (column.coded() instanceof TwoBitVector coded) {
      return out.putInt(TWO_BIT)
          .putLongs(coded.words())
          .putInt(coded.length())
          .putDouble(coded.other());
    }
    return column.coded() instanceof DosageVector dosages
        ? out.putInt(DOSAGES).putChars(dosages.codes()).putDouble(dosages.other())
        : out.putInt(PLAIN).putInts(column.rows()).putDoubles(column.values());
  }

  public static Map<Long, Column> columns(Unpacker in) {
    Map<Long, Column> columns = new HashMap<>();
    for (long id : in.nextLongs()) {
      columns.put(id, column(id, in));
    }
    return columns;
  }

  public static Column column(long id, Unpacker in) {
    return switch (in.nextInt()) {
      case TWO_BIT ->
          new Column(id, new TwoBitVector(in.nextLongs(), 0, in.nextInt(), in.nextDouble()));
      case DOSAGES -> new Column(id, new DosageVector(in.nextChars(), in.nextDouble()));
      default -> new Column(id, in.nextIntsOrNull(), in.nextDoubles());
    };
  }
}
