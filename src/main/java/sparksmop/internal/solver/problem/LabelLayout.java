package sparksmop.internal.solver.problem;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.matrix.ScanRequest;
import sparksmop.internal.matrix.ScanResult;
import sparksmop.internal.matrix.Scoring;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.LinearModel;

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

  /** A result for each label as one result of all, without their intercepts and refits. */
  public FitResult joinResults(List<FitResult> parts) {
    FitResult first = parts.get(0);
    double[] dual = join(parts.stream().map(FitResult::dual).toList());
    double[] tail = join(parts.stream().map(FitResult::dualTail).toList());
    return new FitResult(
        joinModels(parts.stream().map(FitResult::coefficients).toList()),
        null,
        Arrays.stream(first.warmStartColumns()).map(inputId -> id(inputId, 0)).toArray(),
        first.proof().withDual(dual, tail),
        first.statistics());
  }

  /** A model for each label as one model of all, without their intercepts. */
  public LinearModel joinModels(List<LinearModel> models) {
    Map<Long, Double> values = new TreeMap<>();
    for (int label = 0; label < models.size(); label++) {
      long[] ids = models.get(label).indices();
      double[] own = models.get(label).values();
      for (int j = 0; j < ids.length; j++) {
        values.put(id(ids[j], label), own[j]);
      }
    }
    return new LinearModel(
        values.keySet().stream().mapToLong(id -> id).toArray(),
        values.values().stream().mapToDouble(value -> value).toArray(),
        0,
        models.get(0).inputColumns(),
        models.get(0).polyDegree());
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

  /** What that scan found, with its candidates under the solver's ids. */
  ScanResult fromInput(ScanResult found) {
    return new ScanResult(
        forEachLabel(found.candidates()), found.largest(), found.histograms(), found.runs());
  }
}
