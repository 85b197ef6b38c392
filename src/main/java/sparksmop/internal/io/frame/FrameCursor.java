package sparksmop.internal.io.frame;

import static sparksmop.internal.cell.BadValue.quote;

import java.io.Serializable;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Iterator;
import org.apache.spark.TaskContext;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;
import scala.collection.Seq;
import sparksmop.internal.cell.BadValue;
import sparksmop.internal.io.table.Table;
import sparksmop.internal.io.text.Notation;
import sparksmop.internal.io.text.NumberParser;
import sparksmop.internal.matrix.rows.RowBlockBuilder;

/** Hands a DataFrame's rows to a collector. */
final class FrameCursor implements Table.Cursor {
  /**
   * What an executor needs to know of the rows.
   *
   * @param slots where each field is in a row
   * @param nanoseconds the fields whose numbers are times, in nanoseconds since 1970
   * @param notation of the numbers in strings
   * @param placed whether a row ends with its file and the start of its split
   * @param counted whether a partition starts where a split does, so that rows can be counted
   */
  record Layout(
      String table,
      String[] names,
      int[] slots,
      BitSet nanoseconds,
      Notation notation,
      boolean placed,
      boolean counted)
      implements Serializable {}

  private final Layout layout;
  private final NumberParser numbers;
  private Row row = Row.empty();
  private String file = "";
  private long splitStart;
  private long number;

  FrameCursor(Layout layout) {
    this.layout = layout;
    this.numbers = new NumberParser(layout.notation());
  }

  <T> Iterator<T> collect(Iterator<Row> rows, Table.Collector<T> collector) {
    return collector
        .batches()
        .filledBy(
            () -> {
              if (!rows.hasNext()) {
                return false;
              }
              moveTo(rows.next());
              try {
                collector.add(this);
              } catch (BadValue fault) {
                throw fault.at(place());
              }
              return true;
            });
  }

  /** The length of a vector or an array. */
  static int length(Object cell) {
    return cell instanceof Seq<?> array ? array.size() : vector(cell).size();
  }

  @Override
  public double tryNumber(int field) {
    Object cell = cell(field);
    if (cell instanceof Number value) {
      return Double.isFinite(value.doubleValue()) ? value.doubleValue() : Double.NaN;
    }
    if (cell instanceof Boolean flag) {
      return flag ? 1 : 0;
    }
    return cell instanceof String text ? numbers.tryParseCell(text) : Double.NaN;
  }

  @Override
  public boolean isMissing(int field) {
    Object cell = cell(field);
    if (cell instanceof Seq<?> array) {
      scala.collection.Iterator<?> elements = array.iterator();
      while (elements.hasNext()) {
        Object element = elements.next();
        if (element == null
            || (element instanceof Number value && Double.isNaN(value.doubleValue()))) {
          return true;
        }
      }
      return false;
    }
    if (cell != null && isVector(cell)) {
      return Arrays.stream(values(vector(cell))).anyMatch(Double::isNaN);
    }
    return Table.Cursor.super.isMissing(field);
  }

  /** A large double is written out, as a text file would have it. */
  @Override
  public String text(int field) {
    Object cell = cell(field);
    if (cell instanceof Double value && Double.isFinite(value)) {
      return BigDecimal.valueOf(value).toPlainString();
    }
    return cell == null ? "" : cell.toString().strip();
  }

  @Override
  public String subject(int field) {
    return subject(field, -1);
  }

  @Override
  public String shown(int field) {
    return cell(field) instanceof String
        ? Table.Cursor.super.shown(field)
        : String.valueOf(cell(field));
  }

  @Override
  public void addTo(RowBlockBuilder target, int field, int offset, int width) {
    Object cell = cell(field);
    if (cell == null) {
      throw missing(null, field, -1);
    }
    if (!(cell instanceof Seq<?> || isVector(cell))) {
      add(target, offset, number(field));
      return;
    }
    if (length(cell) != width) {
      throw new BadValue(
          "%s has %s elements, where %s are expected. Give every row the same length",
          subject(field, -1), length(cell), width);
    }
    if (cell instanceof Seq<?> array) {
      scala.collection.Iterator<?> elements = array.iterator();
      for (int element = 0; element < width; element++) {
        add(target, offset + element, finite(elements.next(), field, element));
      }
      return;
    }
    Vector vector = vector(cell);
    int[] indices = vector instanceof SparseVector sparse ? sparse.indices() : null;
    double[] values = values(vector);
    for (int entry = 0; entry < values.length; entry++) {
      int element = indices == null ? entry : indices[entry];
      if (!Double.isFinite(values[entry])) {
        throw missing(values[entry], field, element);
      }
      add(target, offset + element, values[entry]);
    }
  }

  private static void add(RowBlockBuilder target, int column, double value) {
    if (value != 0) {
      target.add(column, value);
    }
  }

  private static boolean isVector(Object cell) {
    return cell instanceof Vector || cell instanceof org.apache.spark.mllib.linalg.Vector;
  }

  private static double[] values(Vector vector) {
    return vector instanceof SparseVector sparse ? sparse.values() : vector.toArray();
  }

  private static Vector vector(Object cell) {
    return cell instanceof org.apache.spark.mllib.linalg.Vector old ? old.asML() : (Vector) cell;
  }

  private double finite(@Nullable Object cell, int field, int element) {
    if (cell instanceof Number value && Double.isFinite(value.doubleValue())) {
      return value.doubleValue();
    }
    if (cell instanceof Boolean flag) {
      return flag ? 1 : 0;
    }
    throw missing(cell, field, element);
  }

  private BadValue missing(@Nullable Object value, int field, int element) {
    return new BadValue(
        "%s is %s. Fill in a finite number, or leave out such rows with --missing drop",
        subject(field, element), String.valueOf(value));
  }

  private String subject(int field, int element) {
    String column = "column " + quote(layout.names()[field]);
    return element < 0 ? column : "element " + element + " of " + column;
  }

  private @Nullable Object cell(int field) {
    Object cell = row.get(layout.slots()[field]);
    return layout.nanoseconds().get(field) && cell instanceof Long nanoseconds
        ? LocalDateTime.ofInstant(Instant.EPOCH.plusNanos(nanoseconds), ZoneOffset.UTC)
        : cell;
  }

  private void moveTo(Row next) {
    row = next;
    if (layout.placed()) {
      String nextFile = row.getString(row.size() - 2);
      long nextStart = row.getLong(row.size() - 1);
      if (nextStart != splitStart || !nextFile.equals(file)) {
        file = nextFile;
        splitStart = nextStart;
        number = 0;
      }
    }
    number++;
  }

  private String place() {
    if (!layout.placed()) {
      return "%s, row %s of partition %s"
          .formatted(layout.table(), number, TaskContext.getPartitionId());
    }
    if (!layout.counted()) {
      return file;
    }
    return file + ", row " + number + (splitStart == 0 ? "" : " after byte " + splitStart);
  }
}
