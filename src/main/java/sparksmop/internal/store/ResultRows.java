package sparksmop.internal.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.apache.spark.sql.functions.lit;

import com.fasterxml.jackson.databind.JsonNode;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import java.io.IOException;
import java.io.InputStreamReader;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.api.java.function.FlatMapFunction;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.util.TaskCompletionListener;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.io.file.FileSystems;
import sparksmop.internal.io.file.Storage;
import sparksmop.internal.io.file.StoredFile;
import sparksmop.internal.store.folder.Draft;
import sparksmop.internal.store.folder.StoragePath;

/** A result folder's coefficients or predictions as a DataFrame, with exact names and numbers. */
final class ResultRows {
  private static final String INTERCEPT = "(intercept)";
  private static final Pattern REFUSED_BY_DELTA = Pattern.compile("[ ,;{}()\\n\\t=]");
  private static final StructType COEFFICIENTS =
      new StructType()
          .add("index", DataTypes.LongType)
          .add("name", DataTypes.StringType)
          .add("value", DataTypes.DoubleType);

  private ResultRows() {}

  static Dataset<Row> of(SparkSession spark, StoragePath folder, JsonNode summary)
      throws IOException {
    if (summary.path("kind").asText().equals("predict")) {
      return read(spark, folder.child("predictions.csv"), ResultRows::predictionSchema, 0);
    }
    if (!summary.has("labels")) {
      return coefficients(spark, folder, summary);
    }
    List<Dataset<Row>> parts = new ArrayList<>();
    for (JsonNode part : summary.get("labels")) {
      parts.add(
          coefficients(spark, folder, part).withColumn("label", lit(part.path("label").asText())));
    }
    return parts.stream().reduce(Dataset::union).orElseThrow();
  }

  private static Dataset<Row> coefficients(SparkSession spark, StoragePath folder, JsonNode fit)
      throws IOException {
    StoragePath file = folder.child(fit.path("prefix").asText("") + ResultFiles.COEFFICIENTS);
    return read(spark, file, header -> COEFFICIENTS, fit.path("intercept").asDouble(0));
  }

  /** One task streams the file, so that the driver need not hold a prediction for every row. */
  private static Dataset<Row> read(
      SparkSession spark,
      StoragePath source,
      Function<List<String>, StructType> schemaOf,
      double intercept)
      throws IOException {
    Configuration settings = FileSystems.settings(spark);
    Storage storage = new Storage(settings);
    Path path = new Path(source.uri());
    StoredFile file = StoredFile.of(FileSystems.of(path, settings).getFileStatus(path));
    StructType schema;
    try (CsvReader<CsvRecord> csv = open(storage, file)) {
      schema = schemaOf.apply(csv.iterator().next().getFields());
    }
    JavaRDD<Row> rows =
        JavaSparkContext.fromSparkContext(spark.sparkContext())
            .parallelize(List.of(0), 1)
            .flatMap(new ReadTask(storage, file, schema, intercept));
    return spark.createDataFrame(rows, schema);
  }

  private record ReadTask(Storage storage, StoredFile file, StructType schema, double intercept)
      implements FlatMapFunction<Integer, Row> {
    @Override
    public Iterator<Row> call(Integer unused) {
      Stream<CsvRecord> lines = open(storage, file).stream();
      TaskContext.get().addTaskCompletionListener((TaskCompletionListener) task -> lines.close());
      Stream<Row> first =
          intercept == 0 ? Stream.of() : Stream.of(RowFactory.create(null, INTERCEPT, intercept));
      return Stream.concat(first, lines.skip(1).map(line -> row(line, schema))).iterator();
    }
  }

  /** After the first, a column of predictions holds numbers, or the class of the one before it. */
  private static StructType predictionSchema(List<String> header) {
    String key = header.get(0);
    StructType schema =
        new StructType().add(key, key.equals("row") ? DataTypes.LongType : DataTypes.StringType);
    boolean oneLabel = header.get(1).equals("prediction");
    for (int i = 1; i < header.size(); i++) {
      String title = Draft.textOf(header.get(i));
      boolean isClass =
          (oneLabel && title.equals("class"))
              || (i > 1 && title.equals(Draft.textOf(header.get(i - 1)) + " class"));
      schema =
          schema.add(
              REFUSED_BY_DELTA.matcher(title).replaceAll("_"),
              isClass ? DataTypes.StringType : DataTypes.DoubleType);
    }
    return schema;
  }

  private static Row row(CsvRecord line, StructType schema) {
    Object[] cells = new Object[line.getFieldCount()];
    for (int i = 0; i < cells.length; i++) {
      cells[i] = cell(line.getField(i), schema.fields()[i].dataType());
    }
    return RowFactory.create(cells);
  }

  private static @Nullable Object cell(String text, DataType type) {
    if (text.isEmpty()) {
      return null;
    }
    if (type.equals(DataTypes.StringType)) {
      return Draft.textOf(text);
    }
    if (type.equals(DataTypes.LongType)) {
      return Long.valueOf(text);
    }
    return Double.valueOf(text);
  }

  private static CsvReader<CsvRecord> open(Storage storage, StoredFile file) {
    return CsvReader.builder().ofCsvRecord(new InputStreamReader(storage.open(file, 0), UTF_8));
  }
}
