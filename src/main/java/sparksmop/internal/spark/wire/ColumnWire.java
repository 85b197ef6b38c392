package sparksmop.internal.spark.wire;

import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import sparksmop.internal.linalg.coded.TwoBitVector;
import sparksmop.internal.matrix.Column;

/** Collected columns as bytes, which last no longer than one run. */
public final class ColumnWire {
  private ColumnWire() {}

  public static Packer put(Packer out, Collection<Column> columns) {
    out.putLongs(columns.stream().mapToLong(Column::id).toArray());
    columns.forEach(column -> put(out, column));
    return out;
  }

  /** One column's entries, without its id. */
  public static Packer put(Packer out, Column column) {
    TwoBitVector coded = column.coded();
    return coded != null
        ? out.putFlag(true).putLongs(coded.words()).putInt(coded.length()).putDouble(coded.other())
        : out.putFlag(false).putInts(column.rows()).putDoubles(column.values());
  }

  public static Map<Long, Column> columns(Unpacker in) {
    Map<Long, Column> columns = new HashMap<>();
    for (long id : in.nextLongs()) {
      columns.put(id, column(id, in));
    }
    return columns;
  }

  public static Column column(long id, Unpacker in) {
    return in.nextFlag()
        ? new Column(id, new TwoBitVector(in.nextLongs(), 0, in.nextInt(), in.nextDouble()))
        : new Column(id, in.nextIntsOrNull(), in.nextDoubles());
  }
}
