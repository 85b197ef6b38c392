package sparksmop.internal.io.table;

import java.io.Serializable;
import org.apache.spark.api.java.JavaRDD;
import sparksmop.internal.matrix.rows.Batches;
import sparksmop.internal.matrix.rows.RowBlockBuilder;

/** Records with named fields, from CSV files or from a DataFrame. */
public interface Table {

  Header header();

  /** Whether the field is a vector or an array. */
  boolean isVector(int field);

  /** Whether the field's type lets it hold numbers. */
  boolean isNumeric(int field);

  /** The columns of A that a field holds. A field that cannot hold numbers is refused. */
  Feature feature(int field);

  /** Whether a recomputed partition holds the same records in the same order. */
  boolean stableOrder();

  /**
   * Passes every record to a collector, on the executors.
   *
   * @param fields those that the collector reads
   * @param inOrder whether to pay for the order in which the files hold the records
   */
  <T> JavaRDD<T> collect(int[] fields, boolean inOrder, Collector.Factory<T> collectors);

  /** The current record. Its methods throw BadValue. */
  interface Cursor {
    double number(int field);

    boolean isMissing(int field);

    String text(int field);

    /** Adds a field's non-zeros to the current row, from column {@code offset} on. */
    void addTo(RowBlockBuilder row, int field, int offset, int width);
  }

  /** Turns records into batches. */
  interface Collector<T> {
    void add(Cursor record);

    Batches<T> batches();

    /** Makes a collector on an executor. */
    @FunctionalInterface
    interface Factory<T> extends Serializable {
      Collector<T> open();
    }
  }
}
