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
    for (Column column : columns) {
      TwoBitVector coded = column.coded();
      out.putFlag(coded != null);
      if (coded != null) {
        out.putLongs(coded.words()).putInt(coded.length()).putDouble(coded.other());
      } else {
        out.putInts(column.rows()).putDoubles(column.values());
      }
    }
    return out;
  }

  public static Map<Long, Column> columns(Unpacker in) {
    Map<Long, Column> columns = new HashMap<>();
    for (long id : in.nextLongs()) {
      columns.put(
          id,
          in.nextFlag()
              ? new Column(id, new TwoBitVector(in.nextLongs(), 0, in.nextInt(), in.nextDouble()))
              : new Column(id, in.nextIntsOrNull(), in.nextDoubles()));
    }
    return columns;
  }
}
