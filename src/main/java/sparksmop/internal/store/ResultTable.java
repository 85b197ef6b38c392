package sparksmop.internal.store;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.Set;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SaveMode;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.MetadataBuilder;
import org.apache.spark.sql.types.StructField;
import sparksmop.InvalidInputException;
import sparksmop.internal.io.file.FileSystems;
import sparksmop.internal.store.folder.Draft;
import sparksmop.internal.store.folder.Json;
import sparksmop.internal.store.folder.StoragePath;

/** A catalog table that gets a copy of a result's coefficients or predictions. */
public final class ResultTable {
  private final SparkSession spark;
  private final String name;
  private final String kind;
  private final boolean overwrite;

  private ResultTable(SparkSession spark, String name, String kind, boolean overwrite) {
    this.spark = spark;
    this.name = name;
    this.kind = kind;
    this.overwrite = overwrite;
  }

  /**
   * Refuses now what {@link #copyFrom} would refuse after the work.
   *
   * @param kind the command that writes the table; only a table of that kind is replaced
   */
  public static ResultTable prepare(
      SparkSession spark, String name, String kind, boolean overwrite) {
    if (!Set.of("solve", "path", "predict").contains(kind)) {
      throw new InvalidInputException("--output-table goes only with solve, path and predict");
    }
    ResultTable table = new ResultTable(spark, name, kind, overwrite);
    table.requireLastingCatalog();
    table.requireRoom();
    return table;
  }

  /** Writes the table from a result folder. A fit that was not proved leaves it as it was. */
  public void copyFrom(StoragePath folder) throws IOException {
    JsonNode summary = Json.read(folder.child(Draft.SUMMARY)).node();
    if (!summary.path("status").asText("optimal").equals("optimal")) {
      return;
    }
    Dataset<Row> rows = ResultRows.of(spark, folder, summary);
    Metadata comment = new MetadataBuilder().putString("comment", mark()).build();
    try {
      requireRoom();
      rows.withMetadata(rows.columns()[0], comment)
          .write()
          .mode(overwrite ? SaveMode.Overwrite : SaveMode.ErrorIfExists)
          .option("overwriteSchema", true)
          .saveAsTable(name);
    } catch (Exception failure) {
      // Spark's exceptions are checked, but Scala does not declare them.
      throw new IOException(
          "cannot write the table %s: %s. The files of this run are in %s"
              .formatted(name, firstLine(failure), folder));
    }
  }

  /** The comment on a table's first column, by which --overwrite knows an earlier result. */
  private String mark() {
    return "Written by spark-smop " + kind;
  }

  private void requireLastingCatalog() {
    var conf = spark.sparkContext().getConf();
    if (conf.contains(FileSystems.OWN_SESSION)
        && !conf.get("spark.sql.catalogImplementation", "").equals("hive")
        && !conf.contains("spark.sql.defaultCatalog")
        && !conf.contains("spark.sql.catalog." + name.replaceFirst("\\..*", "").replace("`", ""))) {
      throw new InvalidInputException(
          "--output-table %s would be forgotten when this job ends, since Spark's catalog is in"
                  .formatted(name)
              + " memory. Submit with --conf spark.sql.catalogImplementation=hive, or name a table"
              + " in another catalog");
    }
  }

  private void requireRoom() {
    try {
      if (!spark.catalog().tableExists(name)) {
        String schema = name.replaceFirst("\\.?(\\w+|`([^`]|``)+`)$", "");
        if (!schema.isEmpty() && !spark.catalog().databaseExists(schema)) {
          throw new InvalidInputException(
              "--output-table %s: the schema %s does not exist. Create it first"
                  .formatted(name, schema));
        }
      } else if (!isEarlierResult()) {
        throw new InvalidInputException(
            "the table %s exists, and --overwrite replaces only one that %s wrote. Choose another --output-table"
                .formatted(name, kind));
      } else if (!overwrite) {
        throw new InvalidInputException(
            "the table %s exists. Add --overwrite to replace it, or choose another --output-table"
                .formatted(name));
      }
    } catch (Exception failure) {
      if (failure instanceof AnalysisException) {
        throw new InvalidInputException(
            "--output-table '%s' is not a usable name: %s".formatted(name, firstLine(failure)),
            failure);
      }
      throw failure;
    }
  }

  private boolean isEarlierResult() {
    StructField[] fields = spark.table(name).schema().fields();
    return fields.length > 0 && fields[0].getComment().contains(mark());
  }

  private static String firstLine(Exception failure) {
    return String.valueOf(failure.getMessage()).strip().lines().findFirst().orElse("");
  }
}
