package sparksmop.internal.stage;

import java.util.ArrayList;
import java.util.List;
import java.util.function.LongFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;
import org.jspecify.annotations.Nullable;
import sparksmop.SolutionPath.Validation;
import sparksmop.internal.loss.LossFamily;
import sparksmop.internal.loss.Metric;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.LinearModel;
import sparksmop.internal.model.PathResult;
import sparksmop.internal.store.ResultFiles;

/** Results as tables. Lambda is called lambdaValue, as its Param is: Python reserves the word. */
public final class Tables {

  /** Its columns are as SQL declares them. */
  public record Table(String columns, List<Object[]> rows) {}

  private Tables() {}

  public static Table coefficients(LinearModel model, VectorNames names, double[] classes) {
    return new Table(coefficientColumns(model), coefficientRows(List.of(), model, names, classes));
  }

  public static Table coefficients(PathResult path, VectorNames names, double[] classes) {
    List<Object[]> rows = new ArrayList<>();
    for (int point = 0; point < path.results().size(); point++) {
      FitResult result = path.results().get(point);
      rows.addAll(
          coefficientRows(List.of(point, result.rho()), predicting(result), names, classes));
    }
    return new Table(
        "point int, rho double, " + coefficientColumns(path.results().get(0).coefficients()), rows);
  }

  public static Table selection(TrainedSelection trained) {
    return new Table(
        "index long, name string, frequency double, stable boolean, pValue double",
        trained.selection().columns().stream()
            .map(
                column ->
                    new Object[] {
                      column.index(),
                      trained.names().apply(column.index()),
                      column.frequency(),
                      column.stable(),
                      known(column.pValue())
                    })
            .toList());
  }

  public static Table history(FitResult result) {
    return new Table(
        "number int, lambdaValue double, residualNorm double, rho double, relativeGap double,"
            + " workingSet int, nonZeros int, seconds double",
        result.statistics().historyRows().stream().map(row -> row.toArray()).toList());
  }

  public static Table points(PathResult path, LossFamily loss) {
    String figures =
        Stream.concat(
                Stream.of(
                    loss.isLeastSquares() ? "validationMse" : "validationDeviance",
                    "validationStandardError"),
                Metric.further(loss, path.score()).stream().map(Metric::validationKey))
            .collect(Collectors.joining(" double, ", "", " double"));
    return new Table(
        "point int, rho double, rhoRatio double, lambdaValue double, status string,"
            + " objective double, relativeGap double, residualNorm double, nonZeros int,"
            + " intercept double, "
            + figures,
        IntStream.range(0, path.results().size())
            .mapToObj(i -> pointRow(path, i, Metric.further(loss, path.score())))
            .toList());
  }

  private static String coefficientColumns(LinearModel model) {
    return "index long, name string, "
        + (model.outputs() > 1 ? "class double, " : "")
        + "value double";
  }

  private static List<Object[]> coefficientRows(
      List<?> leading, LinearModel model, VectorNames names, double[] classes) {
    long[] indices = model.indices();
    double[] values = model.values();
    LongFunction<String> name = names.ofTerms(model);
    List<Object[]> rows = new ArrayList<>();
    for (int k = 0; k < indices.length; k++) {
      List<Object> cells = new ArrayList<>(leading);
      cells.addAll(List.of(indices[k] / model.outputs(), name.apply(indices[k])));
      if (model.outputs() > 1) {
        cells.add(classes[(int) (indices[k] % model.outputs())]);
      }
      cells.add(values[k]);
      rows.add(cells.toArray());
    }
    return rows;
  }

  private static Object[] pointRow(PathResult path, int point, List<Metric> further) {
    FitResult result = path.results().get(point);
    Validation validation = path.validated();
    Object[] cells = {
      point,
      result.rho(),
      known(result.rhoRatio()),
      result.lambda(),
      ResultFiles.word(result.status()),
      result.objective(),
      result.relativeGap(),
      result.residualNorm(),
      result.coefficients().nonZeros(),
      result.coefficients().outputs() > 1 ? null : predicting(result).intercept(),
      validation == null ? null : known(validation.meanSquaredErrors().get(point)),
      validation == null ? null : known(validation.standardErrors().get(point))
    };
    for (Metric metric : further) {
      List<Double> figures = validation == null ? null : Metric.further(validation).get(metric);
      cells = ArrayUtils.add(cells, figures == null ? null : known(figures.get(point)));
    }
    return cells;
  }

  private static LinearModel predicting(FitResult result) {
    LinearModel refitted = result.refitted();
    return refitted == null ? result.coefficients() : refitted;
  }

  private static @Nullable Double known(double value) {
    return Double.isNaN(value) ? null : value;
  }
}
