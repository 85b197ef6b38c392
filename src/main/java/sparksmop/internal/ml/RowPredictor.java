package sparksmop.internal.ml;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Stream;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF2;
import org.apache.spark.sql.api.java.UDF3;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import scala.collection.Seq;
import sparksmop.InvalidInputException;
import sparksmop.internal.model.LinearModel;
import sparksmop.internal.phrase.ModelPhrases;
import sparksmop.internal.stage.ModelData;
import sparksmop.internal.stage.TableInputs;
import sparksmop.internal.stage.VectorNames;
import sparksmop.ml.SmopParams;

/** Applies a model to vectors and arrays, reading only the entries that it uses. */
public final class RowPredictor implements Serializable {
  private static final long serialVersionUID = 1L;

  private final VectorNames names;
  private final @Nullable TableInputs table;
  private final int width;
  private final @Nullable ModelPhrases phrases;
  private final LinearModel[] outputs;
  private final int[][][] factors;

  public RowPredictor(ModelData data) {
    LinearModel model = data.model();
    names = data.names();
    table = data.table();
    width = names.entries(model);
    phrases = names.phrases();
    outputs = model.byOutput().toArray(LinearModel[]::new);
    factors = Stream.of(outputs).map(LinearModel::factors).toArray(int[][][]::new);
  }

  /** A row's linear predictors, with no offset. */
  public double[] scores(Vector features) {
    if (phrases != null) {
      throw new UnsupportedOperationException(
          "this model reads text, which a vector lacks; use transform");
    }
    checkWidth(features.size());
    return scores(features::apply, null, 0);
  }

  /**
   * The same as a column of arrays, with a stage's offset. As in SQL, a null number that is read
   * gives null.
   */
  public Column scores(Dataset<?> dataset, SmopParams stage) {
    DataType numbers = DataTypes.createArrayType(DataTypes.DoubleType);
    String offsetCol = Columns.optional(stage, stage.offsetCol());
    Column offset =
        offsetCol == null ? functions.lit(0.0) : Columns.named(offsetCol).cast("double");
    TableReader reader = reader(dataset.schema(), stage);
    if (reader != null) {
      UDF2<Row, Double, double[]> scores = new TableUdf(this, reader);
      return functions.udf(scores, numbers).apply(reader.struct(), offset);
    }
    Column features = width == 0 ? functions.array() : Columns.named(stage.getFeaturesCol());
    if (width == 0
        || !Columns.isVector(dataset.schema().apply(stage.getFeaturesCol()).dataType())) {
      features = features.cast(numbers);
    }

    UDF3<Object, String, Double, double[]> scores = new Udf(this);
    return functions
        .udf(scores, numbers)
        .apply(
            features,
            phrases == null ? functions.lit("") : Columns.named(stage.getTextCol()),
            offset);
  }

  /** Refuses a schema that lacks what {@link #scores(Dataset, SmopParams)} reads. */
  public void check(StructType schema, SmopParams stage) {
    if (reader(schema, stage) == null) {
      Columns.checkFeatures(stage, schema);
      if (width > 0) {
        Columns.checkVectors(stage.getFeaturesCol(), schema);
      }
    } else {
      Columns.checkOffset(stage, schema);
    }
  }

  private @Nullable TableReader reader(StructType schema, SmopParams stage) {
    return table == null ? null : TableReader.of(table, schema, stage, names.byPlace());
  }

  private double[] scores(IntToDoubleFunction entry, @Nullable String text, double offset) {
    Map<Integer, Double> cells =
        phrases == null || text == null ? Map.of() : phrases.cells(List.of(text));
    IntToDoubleFunction feature =
        place -> place < width ? entry.applyAsDouble(place) : cells.getOrDefault(place, 0.0);
    double[] scores = new double[outputs.length];
    Arrays.setAll(scores, k -> outputs[k].predict(factors[k], feature) + offset);
    return scores;
  }

  private boolean readsNull(Seq<?> features) {
    for (int[][] output : factors) {
      for (int[] term : output) {
        for (int place : term) {
          if (place < width && features.apply(place) == null) {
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

  private record TableUdf(RowPredictor predictor, TableReader reader)
      implements UDF2<Row, Double, double[]> {
    @Override
    public double @Nullable [] call(Row row, @Nullable Double offset) {
      Map<Integer, Double> entries = reader.entries(row);
      return entries == null || offset == null
          ? null
          : predictor.scores(place -> entries.getOrDefault(place, 0.0), null, offset);
    }
  }

  private record Udf(RowPredictor predictor) implements UDF3<Object, String, Double, double[]> {
    @Override
    public double @Nullable [] call(
        @Nullable Object features, @Nullable String text, @Nullable Double offset) {
      if (offset != null && features instanceof Vector vector) {
        predictor.checkWidth(vector.size());
        return predictor.scores(vector::apply, text, offset);
      }
      if (offset != null && features instanceof Seq<?> array) {
        predictor.checkWidth(array.size());
        return predictor.readsNull(array)
            ? null
            : predictor.scores(place -> (Double) array.apply(place), text, offset);
      }
      return null;
    }
  }
}
