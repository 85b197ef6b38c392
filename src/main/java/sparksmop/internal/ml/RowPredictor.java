package sparksmop.internal.ml;

import java.io.Serializable;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;
import scala.collection.Seq;
import sparksmop.InvalidInputException;
import sparksmop.internal.model.LinearModel;

/** Applies a model to vectors and arrays, reading only the entries that it uses. */
public final class RowPredictor implements Serializable {
  private static final long serialVersionUID = 1L;

  private final LinearModel model;
  private final int[][] factors;

  public RowPredictor(LinearModel model) {
    this.model = model;
    factors = model.factors();
  }

  public double predict(Vector features) {
    checkWidth(features.size());
    return model.predict(factors, features::apply);
  }

  /** The predictions for a features column. As in SQL, a null that the model reads gives null. */
  public Column column(Dataset<?> dataset, String featuresCol) {
    Column features = Columns.named(featuresCol);
    if (!Columns.isVector(dataset.schema().apply(featuresCol).dataType())) {
      features = features.cast(DataTypes.createArrayType(DataTypes.DoubleType));
    }
    UDF1<Object, Double> predict = new Udf(this);
    return functions.udf(predict, DataTypes.DoubleType).apply(features);
  }

  private @Nullable Double predictArray(Seq<?> features) {
    checkWidth(features.size());
    for (int[] term : factors) {
      for (int place : term) {
        if (features.apply(place) == null) {
          return null;
        }
      }
    }
    return model.predict(factors, place -> (Double) features.apply(place));
  }

  private void checkWidth(int width) {
    if (width != model.inputColumns()) {
      throw new InvalidInputException(
          "the model has " + model.inputColumns() + " features, but a row has " + width);
    }
  }

  private record Udf(RowPredictor predictor) implements UDF1<Object, Double> {
    @Override
    public @Nullable Double call(@Nullable Object features) {
      if (features instanceof Vector vector) {
        return predictor.predict(vector);
      }
      return features instanceof Seq<?> array ? predictor.predictArray(array) : null;
    }
  }
}
