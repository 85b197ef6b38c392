package sparksmop.internal.ml;

import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.loss.LogisticLoss;
import sparksmop.internal.loss.LossFamily;

/** Turns log-odds into a vector with an entry for each class, negative first, as MLlib has it. */
public enum ClassVectors implements UDF1<Double, Vector> {
  LOG_ODDS,
  PROBABILITIES;

  private static final LossFamily LOSS = new LogisticLoss();

  public Vector of(double logOdds) {
    return this == LOG_ODDS
        ? Vectors.dense(-logOdds, logOdds)
        : Vectors.dense(LOSS.mean(-logOdds), LOSS.mean(logOdds));
  }

  public Column of(Column logOdds) {
    return functions.udf(this, SQLDataTypes.VectorType()).apply(logOdds);
  }

  @Override
  public @Nullable Vector call(@Nullable Double logOdds) {
    return logOdds == null ? null : of(logOdds);
  }
}
