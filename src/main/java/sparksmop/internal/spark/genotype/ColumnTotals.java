package sparksmop.internal.spark.genotype;

import java.io.Serializable;
import java.util.zip.CRC32C;
import scala.Tuple2;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.matrix.Layout;
import sparksmop.internal.matrix.Limits;
import sparksmop.internal.matrix.Shape;
import sparksmop.internal.matrix.rows.RowFacts;
import sparksmop.internal.matrix.rows.RowSummary;

/**
 * What the driver must know of some packed columns. Not a record, which Spark's Kryo cannot write.
 */
final class ColumnTotals implements Serializable {
  private static final long serialVersionUID = 1L;

  private long count;
  private double bytes;
  private double largest;
  private long hash;

  ColumnTotals() {}

  ColumnTotals(Tuple2<String, byte[]> named) {
    Column column = ArrayColumn.unpack(0, named._2());
    count = 1;
    bytes = (double) column.bytes();
    for (double value : column.values()) {
      largest = Math.abs(value) > largest ? Math.abs(value) : largest;
    }
    CRC32C checksum = new CRC32C();
    checksum.update(named._2());
    hash = RowSummary.mix(RowFacts.foldGroup(named._1()) + checksum.getValue());
  }

  ColumnTotals plus(ColumnTotals other) {
    ColumnTotals sum = new ColumnTotals();
    sum.count = count + other.count;
    sum.bytes = bytes + other.bytes;
    sum.largest = Math.max(largest, other.largest);
    sum.hash = hash + other.hash;
    return sum;
  }

  double bytes() {
    return bytes;
  }

  Shape shape(RowFacts facts, Layout layout, Limits limits) {
    return ColumnRanges.shape(
        ColumnRanges.withoutEntries(facts), count, largest, hash, layout, limits);
  }
}
