package sparksmop.internal.ml;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongFunction;
import java.util.stream.IntStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import sparksmop.SolutionPath.Validation;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.LinearModel;
import sparksmop.internal.model.PathResult;
import sparksmop.internal.store.ResultFiles;

/**
 * Results as DataFrames. Lambda is called lambdaValue, as its Param is: Python reserves the word.
 */
public final class Tables {
  private static final String COEFFICIENT = "index long, name string, value double";

  private Tables() {}

  public static Dataset<Row> coefficients(LinearModel model, VectorNames names) {
    return table(COEFFICIENT, coefficientRows(model, names));
  }

  public static Dataset<Row> coefficients(PathResult path, VectorNames names) {
    List<Row> rows = new ArrayList<>();
    for (int point = 0; point < path.results().size(); point++) {
      FitResult result = path.results().get(point);
      for (Row term : coefficientRows(predicting(result), names)) {
        rows.add(RowFactory.create(point, result.rho(), term.get(0), term.get(1), term.get(2)));
      }
    }
    return table("point int, rho double, " + COEFFICIENT, rows);
  }

  public static Dataset<Row> history(FitResult result) {
    return table(
        "number int, lambdaValue double, residualNorm double, rho double, relativeGap double,"
            + " workingSet int, nonZeros int, seconds double",
        result.statistics().historyRows().stream()
            .map(row -> RowFactory.create(row.toArray()))
            .toList());
  }

  public static Dataset<Row> points(PathResult path, boolean logistic) {
    String figures =
        logistic
            ? "validationDeviance double, validationStandardError double, validationErrorRate double, validationAreaUnderRoc double"
            : "validationMse double, validationStandardError double";
    return table(
        "point int, rho double, rhoRatio double, lambdaValue double, status string,"
            + " objective double, relativeGap double, residualNorm double, nonZeros int,"
            + " intercept double, "
            + figures,
        IntStream.range(0, path.results().size())
            .mapToObj(i -> pointRow(path, i, logistic))
            .toList());
  }

  private static List<Row> coefficientRows(LinearModel model, VectorNames names) {
    long[] indices = model.indices();
    double[] values = model.values();
    LongFunction<String> name = names.ofTerms(model);
    return IntStream.range(0, indices.length)
        .mapToObj(k -> RowFactory.create(indices[k], name.apply(indices[k]), values[k]))
        .toList();
  }

  private static Row pointRow(PathResult path, int point, boolean logistic) {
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
      predicting(result).intercept(),
      validation == null ? null : known(validation.meanSquaredErrors().get(point)),
      validation == null ? null : known(validation.standardErrors().get(point)),
      validation == null || !logistic ? null : known(validation.errorRates().get(point)),
      validation == null || !logistic ? null : known(validation.areasUnderRoc().get(point))
    };
    return RowFactory.create(logistic ? cells : Arrays.copyOf(cells, cells.length - 2));
  }

  private static LinearModel predicting(FitResult result) {
    LinearModel refitted = result.refitted();
    return refitted == null ? result.coefficients() : refitted;
  }

  private static @Nullable Double known(double value) {
    return Double.isNaN(value) ? null : value;
  }

  private static Dataset<Row> table(String columns, List<Row> rows) {
    return SparkSession.active().createDataFrame(rows, StructType.fromDDL(columns));
  }
}
