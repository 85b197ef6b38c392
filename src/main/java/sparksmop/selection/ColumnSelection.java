package sparksmop.selection;

import java.io.Serializable;
import java.util.List;
import sparksmop.Status;

/** How often each column was chosen. Not for implementing: later releases may add methods. */
public interface ColumnSelection extends Serializable {
  /** The penalised columns that any half chose or tested, the most frequent first. */
  List<Entry> columns();

  /** The indices of the stable columns, ascending. */
  default long[] stable() {
    return columns().stream().filter(Entry::stable).mapToLong(Entry::index).sorted().toArray();
  }

  /** The frequency from which a column is stable. */
  double threshold();

  /** The most columns that a half could choose. */
  int columnsPerFit();

  /** Optimal if every half's model was proved over all columns, and otherwise not converged. */
  Status status();

  /**
   * Sentences on halves that are missing or unproved, and on anything else that weakens the result.
   */
  List<String> warnings();

  /** How many full scans of the matrix all halves took together. */
  int passes();

  double solveSeconds();

  /**
   * One column.
   *
   * @param frequency the share of the halves that chose it
   * @param pValue already corrected for testing all columns; NaN unless it was asked for
   */
  record Entry(long index, double frequency, boolean stable, double pValue)
      implements Serializable {}
}
