package sparksmop.internal.ml;

import java.io.Serializable;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Stream;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.api.java.UDF2;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;
import scala.collection.Seq;
import sparksmop.InvalidInputException;
import sparksmop.internal.model.LinearModel;
import sparksmop.ml.SmopParams;

/** Applies a model to vectors and arrays, reading only the entries that it uses. */
public final class RowPredictor implements Serializable {
  private static final long serialVersionUID = 1L;

  private final int width;
  private final LinearModel[] outputs;
  private final int[][][] factors;

  public RowPredictor(LinearModel model) {
    width = model.inputColumns();
    outputs = model.byOutput().toArray(LinearModel[]::new);
    factors = Stream.of(outputs).map(LinearModel::factors).toArray(int[][][]::new);
  }

  /** A row's linear predictors, with no offset. */
  public double[] scores(Vector features) {
    checkWidth(features.size());
    return scores(features::apply, 0);
  }

  /**
   * The same as a column of arrays, with a stage's offset. As in SQL, a null that is read gives
   * null.
   */
  public Column scores(Dataset<?> dataset, SmopParams stage) {
    Column features = Columns.named(stage.getFeaturesCol());
    DataType numbers = DataTypes.createArrayType(DataTypes.DoubleType);
    if (!Columns.isVector(dataset.schema().apply(stage.getFeaturesCol()).dataType())) {
      features = features.cast(numbers);
    }
    String offset = Columns.optional(stage, stage.offsetCol());
    UDF2<Object, Double, double[]> scores = new Udf(this);
    return functions
        .udf(scores, numbers)
        .apply(
            features, offset == null ? functions.lit(0.0) : Columns.named(offset).cast("double"));
  }

  private double[] scores(IntToDoubleFunction feature, double offset) {
    double[] scores = new double[outputs.length];
    Arrays.setAll(scores, k -> outputs[k].predict(factors[k], feature) + offset);
    return scores;
  }

  private boolean readsNull(Seq<?> features) {
    for (int[][] output : factors) {
      for (int[] term : output) {
        for (int place : term) {
          if (features.apply(place) == null) {
            return true;
          }
        }
      }
    }
    return false;
  }

  private void checkWidth(int given) {
    if (given != width) {
      throw new InvalidInputException(
          "the model has " + width + " features, but a row has " + given);
    }
  }

  private record Udf(RowPredictor predictor) implements UDF2<Object, Double, double[]> {
    @Override
    public double @Nullable [] call(@Nullable Object features, @Nullable Double offset) {
      if (offset != null && features instanceof Vector vector) {
        predictor.checkWidth(vector.size());
        return predictor.scores(vector::apply, offset);
      }
      if (offset != null && features instanceof Seq<?> array) {
        predictor.checkWidth(array.size());
        return predictor.readsNull(array)
            ? null
            : predictor.scores(place -> (Double) array.apply(place), offset);
      }
      return null;
    }
  }
}
