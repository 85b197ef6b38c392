package sparksmop.internal.solver.problem;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.matrix.ScanRequest;
import sparksmop.internal.matrix.Scoring;

/**
 * Where K labels that are fitted together stand in the solver's vectors. The coefficient of column
 * j for label k has the id j·K + k, and a vector of the rows lists one label's after another. With
 * one label it changes nothing.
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

  /** A vector for each label, one after another. */
  public static double[] join(List<double[]> parts) {
    return parts.stream().flatMapToDouble(Arrays::stream).toArray();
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

  /** The scan for the input's columns, each scored by the norm of its labels' correlations. */
  ScanRequest forInput(ScanRequest request) {
    if (labels == 1) {
      return request;
    }
    double[][] residuals = new double[labels * request.residuals().length][];
    Arrays.setAll(residuals, r -> part(request.residuals()[r / labels], r % labels));
    Scoring rowNorms = new Scoring(request.scoring().nonNegative(), 0, true, labels);
    int limit = Math.max(1, request.limit() / labels);
    return ScanRequest.of(residuals, request.floors(), rowNorms, inputIds(request.known()), limit);
  }

  /** These rows of the input, for one label after another. */
  public int[] ofEveryLabel(int[] inputRows) {
    int[] all = new int[labels * inputRows.length];
    Arrays.setAll(all, i -> i / inputRows.length * rows + inputRows[i % inputRows.length]);
    return all;
  }
}
