package sparksmop.internal.spark.genotype;

import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.util.ArrayData;
import scala.Tuple2;
import sparksmop.InvalidInputException;
import sparksmop.internal.linalg.coded.TwoBitVector;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.spark.wire.ColumnWire;
import sparksmop.internal.spark.wire.Packer;
import sparksmop.internal.spark.wire.Unpacker;

/**
 * A Dataset's array of values as the bytes of a column, which is at two bits a row if it can be.
 */
public final class ArrayColumn {
  private ArrayColumn() {}

  /** The name and the bytes of a row of text and an array of so many doubles. */
  public static Tuple2<String, byte[]> pack(InternalRow row, int rows) {
    if (row.isNullAt(0)) {
      throw new InvalidInputException("a row of the Dataset has no name. Give each one");
    }
    String name = row.getUTF8String(0).toString();
    int length = row.isNullAt(1) ? 0 : row.getArray(1).numElements();
    if (length != rows) {
      throw new InvalidInputException(
          "'%s' has %s values, but there are %s labels. Each array needs a value for every label"
              .formatted(shown(name), length, rows));
    }
    double[] values = imputed(row.getArray(1), name);
    TwoBitVector coded = Column.offsetOf(values, 0, rows) == 0 ? TwoBitVector.of(values) : null;
    Column column = coded != null ? new Column(0, coded) : new Column(0, null, values);
    return new Tuple2<>(name, ColumnWire.put(new Packer(), column).toBytes());
  }

  public static Column unpack(int id, byte[] bytes) {
    return ColumnWire.column(id, new Unpacker(bytes));
  }

  /** A name without the padding that sorts numbers. */
  static String shown(String name) {
    return name.stripLeading();
  }

  private static double[] imputed(ArrayData array, String name) {
    double[] values = new double[array.numElements()];
    double sum = 0;
    int present = 0;
    for (int i = 0; i < values.length; i++) {
      values[i] = array.isNullAt(i) ? Double.NaN : array.getDouble(i);
      if (Double.isInfinite(values[i])) {
        throw new InvalidInputException(
            "value %s of '%s' is %s. Correct it, or make it null"
                .formatted(i, shown(name), values[i]));
      }
      if (!Double.isNaN(values[i])) {
        sum += values[i];
        present++;
      }
    }
    for (int i = 0; i < values.length && present < values.length; i++) {
      values[i] = Double.isNaN(values[i]) ? sum / Math.max(present, 1) : values[i];
    }
    return values;
  }
}
