package sparksmop.internal.ml;

import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.jspecify.annotations.Nullable;
import scala.collection.Seq;
import sparksmop.internal.loss.LogisticLoss;
import sparksmop.internal.loss.LossFamily;
import sparksmop.internal.loss.multinomial.Softmax;

/** Turns linear predictors into a vector with an entry for each class, as MLlib has it. */
public enum ClassVectors implements UDF1<Seq<Double>, Vector> {
  RAW,
  PROBABILITIES;

  /** A lone predictor is the log-odds of the second class. */
  public Vector of(double[] scores) {
    if (scores.length > 1) {
      return Vectors.dense(this == RAW ? scores : Softmax.probabilities(scores));
    }
    LossFamily loss = new LogisticLoss();
    return this == RAW
        ? Vectors.dense(-scores[0], scores[0])
        : Vectors.dense(loss.mean(-scores[0]), loss.mean(scores[0]));
  }

  public Column of(Column scores) {
    return functions.udf(this, SQLDataTypes.VectorType()).apply(scores);
  }

  @Override
  public @Nullable Vector call(@Nullable Seq<Double> scores) {
    return scores == null
        ? null
        : of(IntStream.range(0, scores.size()).mapToDouble(scores::apply).toArray());
  }
}
