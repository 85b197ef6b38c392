package sparksmop.internal.solver.problem;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.matrix.ColumnSource;

/**
 * Writes a problem with K labels as one with a single label: AX − B becomes (I ⊗ A)x − b, where b
 * holds the labels one after another, and column j for label k has the id j·K + k. With one label
 * it changes nothing.
 *
 * @param rows of the input
 */
public record Stacking(int tasks, int rows) {
  static Stacking of(ColumnSource source) {
    return source instanceof LabelledSource labelled
        ? labelled.stacking()
        : new Stacking(1, source.rows());
  }

  public long id(long inputId, int task) {
    return inputId * tasks + task;
  }

  public long inputId(long id) {
    return id / tasks;
  }

  public int task(long id) {
    return (int) (id % tasks);
  }

  /** One label's rows of a stacked vector. */
  public double[] part(double[] stacked, int task) {
    return tasks == 1 ? stacked : Arrays.copyOfRange(stacked, task * rows, (task + 1) * rows);
  }

  /** A vector for each label, one after another. */
  double[] join(List<double[]> parts) {
    return parts.stream().flatMapToDouble(Arrays::stream).toArray();
  }

  /** The column of ones for each label. */
  List<double[]> intercepts() {
    List<double[]> ones = new ArrayList<>();
    for (int task = 0; task < tasks; task++) {
      ones.add(new double[tasks * rows]);
      Arrays.fill(ones.get(task), task * rows, (task + 1) * rows, 1);
    }
    return ones;
  }

  /** The same as columns, with ids from this one on. */
  public List<Column> ones(long firstId) {
    return stack(new Column(inputId(firstId), null, Vectors.filled(rows, 1)));
  }

  /** An input column once for each label. */
  List<Column> stack(Column input) {
    return IntStream.range(0, tasks).mapToObj(task -> stack(input, task)).toList();
  }

  Column stack(Column input, int task) {
    if (tasks == 1) {
      return input;
    }
    int[] own = input.rows();
    IntStream used = own == null ? IntStream.range(0, rows) : Arrays.stream(own);
    return new Column(
        id(input.id(), task), used.map(row -> task * rows + row).toArray(), input.values());
  }

  public Column unstack(Column column) {
    int[] stacked = column.rows();
    if (tasks == 1 || stacked == null) {
      return column;
    }
    int[] own =
        stacked.length == rows ? null : Arrays.stream(stacked).map(row -> row % rows).toArray();
    return new Column(inputId(column.id()), own, column.values());
  }
}
