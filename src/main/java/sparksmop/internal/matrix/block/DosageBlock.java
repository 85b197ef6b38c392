package sparksmop.internal.matrix.block;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import sparksmop.internal.linalg.coded.CodedVector;
import sparksmop.internal.linalg.coded.DosageVector;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.matrix.Scaling;

/**
 * Dosages at two bytes a cell; see {@link DosageVector}. Imputed files have typed variants among
 * them, which stay at two bits.
 */
final class DosageBlock implements CodedBlock, Serializable {
  private static final long serialVersionUID = 1L;

  private final StoredMembers members;
  private final Column[] columns;

  /** Keeps the columns, all of which are {@link Column#isCompact compact}. */
  DosageBlock(StoredMembers members, List<Column> columns) {
    this.members = members;
    this.columns = columns.toArray(Column[]::new);
  }

  @Override
  public Members members() {
    return members;
  }

  @Override
  public double correlate(double[] vector, int column) {
    return codes(column).dot(vector);
  }

  /** Decoding costs more than a product, and a panel shares it. */
  @Override
  public boolean prefersPanel(int vectors) {
    return vectors > 1;
  }

  @Override
  public double[] spreads(Scaling scaling) {
    return Arrays.stream(columns).mapToDouble(scaling::spreadOf).toArray();
  }

  @Override
  public Column column(int column) {
    return columns[column];
  }

  @Override
  public long bytes() {
    return Arrays.stream(columns).mapToLong(Column::bytes).sum();
  }

  @Override
  public CodedVector codes(int column) {
    return Objects.requireNonNull(columns[column].coded());
  }
}
