package sparksmop.internal.spark.wire;

import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import sparksmop.internal.matrix.Column;

/** Collected columns as bytes, which last no longer than one run. */
public final class ColumnWire {
  private ColumnWire() {}

  public static Packer put(Packer out, Collection<Column> columns) {
    out.putLongs(columns.stream().mapToLong(Column::id).toArray());
    columns.forEach(column -> out.putInts(column.rows()).putDoubles(column.values()));
    return out;
  }

  public static Map<Long, Column> columns(Unpacker in) {
    Map<Long, Column> columns = new HashMap<>();
    for (long id : in.nextLongs()) {
      columns.put(id, new Column(id, in.nextIntsOrNull(), in.nextDoubles()));
    }
    return columns;
  }
}
