package sparksmop.internal.solver.problem;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.matrix.ColumnSource;

/**
 * Where K labels that are fitted together stand in the solver's vectors. The coefficient of column
 * j for label k has the id j·K + k, and a vector of the rows lists one label's after another. With
 * one label it changes nothing.
 *
 * @param rows of the input
 */
public record LabelLayout(int labels, int rows) {

  static LabelLayout of(ColumnSource source) {
    return source instanceof JointSource joint ? joint.layout() : new LabelLayout(1, source.rows());
  }

  public long id(long inputId, int label) {
    return inputId * labels + label;
  }

  public long inputId(long id) {
    return id / labels;
  }

  public int label(long id) {
    return (int) (id % labels);
  }

  /** Where the rows of a coefficient's label begin. */
  int firstRow(long id) {
    return label(id) * rows;
  }

  /** One label's rows of a vector. */
  public double[] part(double[] all, int label) {
    return Vectors.part(all, label, rows);
  }

  /** A vector for each label, one after another. */
  double[] join(List<double[]> parts) {
    return parts.stream().flatMapToDouble(Arrays::stream).toArray();
  }

  /** The intercepts' column of ones, with ids from this one on. */
  public List<Column> ones(long firstId) {
    return forEachLabel(new Column(inputId(firstId), null, Vectors.filled(rows, 1)));
  }

  /** An input column under the id of each label's coefficient. Its entries are not copied. */
  List<Column> forEachLabel(Column input) {
    return IntStream.range(0, labels)
        .mapToObj(label -> input.withId(id(input.id(), label)))
        .toList();
  }

  /** The inverse of that. */
  Column input(Column column) {
    return column.withId(inputId(column.id()));
  }
}
