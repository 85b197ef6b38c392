package sparksmop.internal.solver.problem;

import sparksmop.internal.linalg.DesignVector;
import sparksmop.internal.matrix.Column;

/**
 * A collected column, as the input has it and as the solver sees it.
 *
 * @param factor turns the solver's coefficient into the input's
 * @param ownBytes its memory beside the column's entries
 */
public record Term(Column column, double factor, DesignVector vector, long ownBytes) {

  /** About the memory of a term that shares its column and its vector with another. */
  static final int LEAST_BYTES = 200;

  public long id() {
    return column.id();
  }
}
