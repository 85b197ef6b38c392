package sparksmop.internal.ml;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.BooleanType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StringType;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;
import sparksmop.internal.options.LossColumns;
import sparksmop.internal.stage.Tables;
import sparksmop.ml.SmopClassifierParams;
import sparksmop.ml.SmopParams;

/** Checks a schema against the column Params. */
public final class Columns {
  private Columns() {}

  public static void checkForFitting(SmopParams params, List<String> labels, StructType schema) {
    checkFeatures(params, schema);
    checkLabels(params, labels, schema);
  }

  /** With all else that scoring a row takes. */
  public static void checkLabels(SmopParams params, List<String> labels, StructType schema) {
    if (labels.isEmpty() || Set.copyOf(labels).size() < labels.size()) {
      throw new InvalidInputException("name each label once, but the labels are " + labels);
    }
    for (String label : labels) {
      check("labelCol", label, schema, Columns::isNumberOrBoolean, "numbers or booleans");
    }
    String weight = optional(params, params.weightCol());
    if (weight != null) {
      check("weightCol", weight, schema, NumericType.class::isInstance, "numbers");
    }
    LossColumns forLoss = ParamRules.stage(params).lossColumns();
    if (forLoss.event() != null) {
      check(
          "censorCol", forLoss.event(), schema, Columns::isNumberOrBoolean, "numbers or booleans");
    }
    checkStrata(params, schema);
  }

  static void checkStrata(SmopParams params, StructType schema) {
    String strata = ParamRules.stage(params).lossColumns().strata();
    if (strata != null) {
      check("strataCol", strata, schema, type -> true, "anything");
    }
  }

  private static boolean isNumberOrBoolean(DataType type) {
    return type instanceof NumericType || type instanceof BooleanType;
  }

  static void checkOffset(SmopParams params, StructType schema) {
    String offset = optional(params, params.offsetCol());
    if (offset != null) {
      check("offsetCol", offset, schema, NumericType.class::isInstance, "numbers");
    }
  }

  /** The features and any offset, which are all that a prediction reads. */
  static void checkFeatures(SmopParams params, StructType schema) {
    checkOffset(params, schema);
    String text = optional(params, params.textCol());
    if (text != null) {
      check("textCol", text, schema, StringType.class::isInstance, "strings");
    }
    String features = features(params, schema);
    if (features != null) {
      checkVectors(features, schema);
    }
  }

  static void checkVectors(String name, StructType schema) {
    check(
        "featuresCol",
        name,
        schema,
        type ->
            isVector(type)
                || (type instanceof ArrayType array && array.elementType() instanceof NumericType),
        "vectors or arrays of numbers, as VectorAssembler makes (free text goes in textCol)");
  }

  /** Beside text, the features column may be absent unless it is set. This is null then. */
  static @Nullable String features(SmopParams params, StructType schema) {
    String name = params.getFeaturesCol();

    boolean wanted =
        params.isSet(params.featuresCol()) || Arrays.asList(schema.fieldNames()).contains(name);
    boolean hasText = optional(params, params.textCol()) != null;
    return !hasText || (!name.isEmpty() && wanted) ? name : null;
  }

  /** The Params that name the columns which a stage's transform adds. An empty name adds none. */
  public static List<Param<String>> outputs(SmopParams params) {
    Stream<Param<String>> all =
        params instanceof SmopClassifierParams classifier
            ? Stream.of(
                classifier.rawPredictionCol(), classifier.probabilityCol(), params.predictionCol())
            : Stream.of(params.predictionCol());
    return all.filter(param -> optional(params, param) != null).toList();
  }

  /**
   * The columns of a stage for one of several labels: its outputs end in an underscore and the
   * label.
   */
  public static ParamMap forLabel(SmopParams params, String label) {
    ParamMap columns = new ParamMap().put(params.labelCol(), label);
    outputs(params)
        .forEach(output -> columns.put(output, params.getOrDefault(output) + "_" + label));
    return columns;
  }

  public static StructType withOutputs(SmopParams params, StructType schema) {
    for (Param<String> param : outputs(params)) {
      String name = params.getOrDefault(param);
      requireNew(param.name(), name, schema);
      schema =
          schema.add(
              name,
              param.equals(params.predictionCol())
                  ? DataTypes.DoubleType
                  : SQLDataTypes.VectorType());
    }
    return schema;
  }

  /** Spark would silently replace a column, even one whose name differs in case. */
  public static void requireNew(String param, String name, StructType schema) {
    if (Arrays.stream(schema.fieldNames()).anyMatch(name::equalsIgnoreCase)) {
      throw new InvalidInputException(
          "the column '" + name + "' already exists; drop it or set another " + param);
    }
  }

  /** Null where the Param is unset or empty. */
  public static @Nullable String optional(SmopParams params, Param<String> param) {
    return params.isDefined(param) && !params.getOrDefault(param).isEmpty()
        ? params.getOrDefault(param)
        : null;
  }

  /** The rows with a further column, unless its name is empty. */
  public static Dataset<Row> add(Dataset<?> dataset, String name, Column column) {
    return name.isEmpty() ? dataset.toDF() : dataset.withColumn(name, column);
  }

  /** The column of exactly this name, whatever dots or backquotes it has. */
  public static Column named(String name) {
    return functions.col("`" + name.replace("`", "``") + "`");
  }

  static boolean isVector(DataType type) {
    return SQLDataTypes.VectorType().equals(type);
  }

  private static void check(
      String param, String name, StructType schema, Predicate<DataType> allowed, String contents) {
    if (!Arrays.asList(schema.fieldNames()).contains(name)) {
      throw new InvalidInputException(
          "%s is '%s', but the data has only %s".formatted(param, name, schema.simpleString()));
    }
    DataType type = schema.apply(name).dataType();
    if (!allowed.test(type)) {
      throw new InvalidInputException(
          "%s '%s' must hold %s, but its type is %s"
              .formatted(param, name, contents, type.simpleString()));
    }
  }

  public static Dataset<Row> frame(Tables.Table table) {
    return SparkSession.active()
        .createDataFrame(
            table.rows().stream().map(RowFactory::create).toList(),
            StructType.fromDDL(table.columns()));
  }
}
