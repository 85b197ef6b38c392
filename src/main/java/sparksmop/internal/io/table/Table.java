package sparksmop.internal.io.table;

import static sparksmop.internal.cell.BadValue.quote;

import java.io.Serializable;
import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import sparksmop.internal.io.text.NumberParser;
import sparksmop.internal.matrix.rows.Batches;
import sparksmop.internal.matrix.rows.RowBlockBuilder;

/** Records with named fields, from CSV files or from a DataFrame. */
public interface Table {

  Header header();

  /** Whether the field is a vector or an array. */
  default boolean isVector(int field) {
    return false;
  }

  /** Whether the field's type lets it hold numbers. */
  default boolean isNumeric(int field) {
    return true;
  }

  /**
   * Whether the field's type, or the first records, show that it may hold other things than
   * numbers.
   */
  boolean mayHoldText(int field);

  /** The columns of A that a field holds if it is numeric. A type that has no use is refused. */
  default Feature feature(int field) {
    return Feature.scalar(field, header().names().get(field));
  }

  /** The fields that number or name the records, as pandas' index does. */
  default List<Integer> indexFields() {
    return IndexColumns.among(header().names());
  }

  /** Whether the file has a record for each of these fields. */
  default boolean isTransposed() {
    return false;
  }

  /** Whether a recomputed partition holds the same records in the same order. */
  boolean stableOrder();

  /**
   * Passes every record to a collector, on the executors.
   *
   * @param fields those that the collector reads
   * @param inOrder whether to pay for the order in which the files hold the records
   */
  <T> JavaRDD<T> collect(int[] fields, boolean inOrder, Collector.Factory<T> collectors);

  /** Every record's text in one field, in batches and in order. */
  default JavaRDD<List<String>> texts(int field) {
    return collect(
        new int[] {field}, true, () -> new ListCollector<>(record -> record.text(field)));
  }

  /** The current record. Its methods throw BadValue. */
  interface Cursor {
    /** The field's number, or NaN where it holds none. */
    double tryNumber(int field);

    /** Empty for null. */
    String text(int field);

    /** What a message calls the field. */
    String subject(int field);

    /** What a message calls its value. */
    default String shown(int field) {
      return text(field).isEmpty() ? "empty" : quote(text(field));
    }

    default double number(int field) {
      double value = tryNumber(field);
      if (Double.isNaN(value)) {
        throw NumberParser.fault(
            text(field),
            subject(field),
            "Correct the cell. If the column is not one of numbers, name it in --categorical or --ignore-columns");
      }
      return value;
    }

    /** Whether the field, or an element of a vector, is a gap. */
    default boolean isMissing(int field) {
      return Double.isNaN(tryNumber(field))
          && NumberParser.isMissing(NumberParser.plain(text(field)));
    }

    /** Adds a vector's non-zeros to the current row, from column {@code offset} on. */
    default void addTo(RowBlockBuilder row, int field, int offset, int width) {
      row.add(offset, number(field));
    }
  }

  /** Turns records into batches. */
  interface Collector<T> {
    void add(Cursor record);

    Batches<T> batches();

    /** Whether it predicts from free text, where a row of empty cells is one of empty documents. */
    default boolean predictsFromText() {
      return false;
    }

    /** Makes a collector on an executor. */
    @FunctionalInterface
    interface Factory<T> extends Serializable {
      Collector<T> open();
    }
  }
}
