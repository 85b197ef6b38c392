package sparksmop.internal.ml;

import java.util.Arrays;
import java.util.Objects;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.api.java.UDF2;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;
import sparksmop.internal.Require;
import sparksmop.internal.cell.LevelName;
import sparksmop.internal.loss.LossFamily;
import sparksmop.internal.loss.cox.Baseline;
import sparksmop.internal.loss.cox.Concordance;
import sparksmop.internal.loss.cox.Outcomes;
import sparksmop.internal.matrix.rows.RowFacts;
import sparksmop.internal.spark.DatasetRows;
import sparksmop.ml.SmopParams;

/** What a regression makes of a column of linear predictors. */
public final class RegressionColumns {
  private RegressionColumns() {}

  /** The label's expected value, or the relative risk. */
  public static Column mean(LossFamily loss, Column score) {
    UDF1<Double, Double> mean = new Mean(loss);
    return functions.udf(mean, DataTypes.DoubleType).apply(score);
  }

  /** An array with the chance of no event up to each of the times. */
  public static Column survival(Baseline baseline, double[] times, Column score, Column stratum) {
    Arrays.stream(times).forEach(time -> Require.nonNegative("a time", time));
    UDF2<Double, String, double[]> chances = new Chances(baseline, times.clone());
    return functions
        .udf(chances, DataTypes.createArrayType(DataTypes.DoubleType))
        .apply(score, stratum);
  }

  /** Each row's stratum, which is empty for a model that has none. */
  public static Column stratum(SmopParams stage, Dataset<?> dataset) {
    Columns.checkStrata(stage, dataset.schema());
    String strata = ParamRules.stage(stage).lossColumns().strata();
    return strata == null ? functions.lit("") : Columns.named(strata).cast("string");
  }

  /**
   * Harrell's C of rows with a label, a score, a weight, an event and a stratum. The driver holds
   * them.
   */
  public static double concordance(Dataset<Row> scored) {
    RowFacts.Builder builder = new RowFacts.Builder();
    scored
        .select("label", "score", "weight", "event", "stratum")
        .toLocalIterator()
        .forEachRemaining(
            row -> {
              if (row.getDouble(3) != 0 && row.getDouble(3) != 1) {
                throw new InvalidInputException(
                    "censorCol holds " + row.getDouble(3) + ". " + DatasetRows.EVENT_CODES);
              }
              builder
                  .label(0, row.getDouble(0))
                  .label(1, row.getDouble(1))
                  .weight(row.getDouble(2))
                  .event(row.getDouble(3))
                  .stratum(row.getString(4))
                  .endRow();
            });
    RowFacts rows = builder.take();
    return new Concordance(
            Outcomes.of(
                rows.labels().get(0), rows.forLoss(), Objects.requireNonNull(rows.weights())))
        .of(rows.labels().get(1));
  }

  private record Mean(LossFamily loss) implements UDF1<Double, Double> {
    @Override
    public @Nullable Double call(@Nullable Double score) {
      return score == null ? null : loss.mean(score);
    }
  }

  private record Chances(Baseline baseline, double[] times)
      implements UDF2<Double, String, double[]> {
    @Override
    public double @Nullable [] call(@Nullable Double score, @Nullable String cell) {
      if (score == null || cell == null) {
        return null;
      }
      String stratum = cell.isEmpty() ? cell : LevelName.of(cell);
      if (!baseline.logHazards().containsKey(stratum)) {
        throw new InvalidInputException(
            "the stratum '%s' was not fitted, so it has no baseline hazard".formatted(stratum));
      }
      return Arrays.stream(times).map(time -> baseline.survival(stratum, score, time)).toArray();
    }
  }
}
