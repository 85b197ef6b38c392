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
import java.util.stream.Stream;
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
import sparksmop.internal.io.file.FileSystems;
import sparksmop.internal.io.file.Storage;
import sparksmop.internal.io.file.StoredFile;
import sparksmop.internal.store.folder.StoragePath;

/** A result folder's coefficients or predictions as a DataFrame, with exact names and numbers. */
final class ResultRows {
  private static final String INTERCEPT = "(intercept)";

  private ResultRows() {}

  static Dataset<Row> of(SparkSession spark, StoragePath folder, JsonNode summary)
      throws IOException {
    if (summary.path("kind").asText().equals("predict")) {
      return read(spark, folder.child("predictions.csv"), 0);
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
    return read(spark, file, fit.path("intercept").asDouble(0));
  }

  /** One task streams the file, so that the driver need not hold a prediction for every row. */
  private static Dataset<Row> read(SparkSession spark, StoragePath source, double intercept)
      throws IOException {
    Storage storage = new Storage(FileSystems.settings(spark));
    StoredFile file = StoredFile.of(source.system().getFileStatus(source.path()));
    StructType schema;
    try (CsvReader<CsvRecord> csv = open(storage, file)) {
      schema = schema(csv.iterator().next().getFields());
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
      Stream<Row> first = intercept == 0 ? Stream.of() : Stream.of(interceptRow(schema, intercept));
      return Stream.concat(first, lines.skip(1).map(line -> row(line, schema))).iterator();
    }
  }

  private static StructType schema(List<String> header) {
    StructType schema = new StructType();
    for (String column : header) {
      DataType type =
          switch (column) {
            case "index", "row" -> DataTypes.LongType;
            case "value", "prediction", "probability" -> DataTypes.DoubleType;
            default -> DataTypes.StringType;
          };
      schema = schema.add(column, type);
    }
    return schema;
  }

  private static Row interceptRow(StructType schema, double intercept) {
    Object[] cells = new Object[schema.fields().length];
    cells[schema.fieldIndex("name")] = INTERCEPT;
    cells[schema.fieldIndex("value")] = intercept;
    return RowFactory.create(cells);
  }

  private static Row row(CsvRecord line, StructType schema) {
    Object[] cells = new Object[line.getFieldCount()];
    for (int i = 0; i < cells.length; i++) {
      cells[i] = cell(line.getField(i), schema.fields()[i].dataType());
    }
    return RowFactory.create(cells);
  }

  private static Object cell(String text, DataType type) {
    if (type.equals(DataTypes.StringType)) {
      return text.startsWith("'") ? text.substring(1) : text; // Undoes Draft.textCell.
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
