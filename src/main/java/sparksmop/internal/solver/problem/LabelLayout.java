package sparksmop.internal.solver.problem;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import sparksmop.Groups;
import sparksmop.InvalidInputException;
import sparksmop.Penalty;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.matrix.Column;

/**
 * Where K labels that are fitted together, or K classes, stand in the solver's vectors. The
 * coefficient of column j for label k has the id j·K + k, and a vector of the rows lists one
 * label's after another. With one label it changes nothing.
 *
 * @param rows of the input
 */
public record LabelLayout(int labels, int rows) {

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

  /** The input columns of these coefficients, each once. */
  public long[] inputIds(long[] ids) {
    return labels == 1 ? ids : Arrays.stream(ids).map(this::inputId).distinct().toArray();
  }

  /** A coefficient's column under the id that the input has for it. */
  Column input(Column column) {
    return column.withId(inputId(column.id()));
  }

  /** Each input column under the id of each label's coefficient. Its entries are not copied. */
  List<Column> forEachLabel(List<Column> inputs) {
    List<Column> columns = new ArrayList<>();
    for (Column input : inputs) {
      for (int label = 0; label < labels; label++) {
        columns.add(input.withId(id(input.id(), label)));
      }
    }
    return columns;
  }

  /** A penalty on so many input columns, as one on their coefficients. */
  Penalty penalty(Penalty given, long columns) {
    if (labels == 1) {
      return given;
    }
    return switch (given.kind()) {
      case MULTI_TASK -> Penalty.group(Groups.ofSize(labels));
      case GROUP -> Penalty.group(forEachLabel(given.groups().orElseThrow(), columns));
      case SPARSE_GROUP ->
          Penalty.sparseGroup(
              forEachLabel(given.groups().orElseThrow(), columns), given.parameters()[0]);
      default -> given;
    };
  }

  /** Each label has its own copy of each group. */
  private Groups forEachLabel(Groups groups, long columns) {
    if (columns * labels > Integer.MAX_VALUE / Double.BYTES) {
      throw new InvalidInputException(
          "%,d columns are too many to list their groups for each of %s classes; use l1 or multi-task"
              .formatted(columns, labels));
    }
    Map<Long, Integer> numbers = new HashMap<>();
    int[] groupOf = new int[(int) (columns * labels)];
    double[] weights = new double[groupOf.length];
    for (int id = 0; id < groupOf.length; id++) {
      long given = groups.groupOf(inputId(id));
      groupOf[id] = numbers.computeIfAbsent(given, key -> numbers.size()) * labels + label(id);
      weights[groupOf[id]] = groups.weight(given);
    }
    return Groups.of(groupOf, Arrays.copyOf(weights, numbers.size() * labels));
  }

  /** These rows of the input, for one label after another. */
  public int[] ofEveryLabel(int[] inputRows) {
    int[] all = new int[labels * inputRows.length];
    Arrays.setAll(all, i -> i / inputRows.length * rows + inputRows[i % inputRows.length]);
    return all;
  }
}
