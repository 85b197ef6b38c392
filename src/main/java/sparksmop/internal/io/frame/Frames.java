package sparksmop.internal.io.frame;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import scala.Tuple2;
import sparksmop.InvalidInputException;
import sparksmop.internal.cell.BadValue;
import sparksmop.internal.io.file.Storage;
import sparksmop.internal.io.file.StoredFile;
import sparksmop.internal.io.source.Location;
import sparksmop.internal.io.source.Reading;

/** Loads what Spark SQL reads, and tells its complaints about the input from other failures. */
public final class Frames {
  private static final Pattern UNREADABLE =
      Pattern.compile(
          "not a Parquet file|Malformed ORC|CANNOT_READ_FILE_FOOTER|Could not read footer"
              + "|CANNOT_MERGE_SCHEMAS|DATA_SOURCE_NOT_FOUND|[Cc]onflicting directory structures");

  private Frames() {}

  public static boolean recognises(Location location) {
    return List.of("parquet", "orc", Location.CATALOG).contains(format(location));
  }

  /** The format as stated or as the first bytes tell it; empty for text. */
  private static String format(Location location) {
    String stated = location.format();
    if (stated != null) {
      return stated;
    }
    String head = location.head();
    String format = head.startsWith("PAR1") ? "parquet" : head.startsWith("ORC") ? "orc" : "";
    boolean binary = head.chars().anyMatch(letter -> letter < '\t');
    return binary || location.extension().equals(format) ? format : "";
  }

  /** The footers of plain Parquet files; none for any other table. */
  static ParquetFooters footers(Reading reading, Location location) {
    return format(location).equals("parquet") && !isDelta(reading, location)
        ? ParquetFooters.read(reading.storage(), location.files())
        : ParquetFooters.NONE;
  }

  /** Timestamps in nanoseconds arrive as whole numbers. */
  static Dataset<Row> load(Reading reading, Location location, ParquetFooters footers) {
    try {
      if (location.places().isEmpty()) {
        return reading.spark().table(location.name());
      }
      if (isDelta(reading, location)) {
        return reading.spark().read().format("delta").load(path(location.places().get(0)));
      }
      SparkSession spark =
          footers.nanoseconds().isEmpty() ? reading.spark() : withNanoseconds(reading.spark());
      return spark
          .read()
          .format(format(location))
          // Spark's defaults and a cluster's settings could each drop data in silence.
          .option("mergeSchema", true)
          .option("ignoreCorruptFiles", false)
          .option("ignoreMissingFiles", false)
          .option("recursiveFileLookup", !location.isPartitioned())
          .load(location.places().stream().map(Frames::literal).toArray(String[]::new));
    } catch (Exception failure) {
      // Spark's exceptions are checked, but Scala does not declare them.
      location.files().forEach(file -> requireWhole(reading.storage(), file, format(location)));
      if (!footers.timesOfDay().isEmpty()) {
        throw new InvalidInputException(
            "%s has times of day in %s, and Spark cannot read such a Parquet file. Write it without them, or with them as text"
                .formatted(location.name(), BadValue.listed(List.copyOf(footers.timesOfDay()))),
            failure);
      }
      for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
        String message = String.valueOf(cause.getMessage());
        if (cause instanceof AnalysisException || UNREADABLE.matcher(message).find()) {
          String reason =
              message.lines().filter(UNREADABLE.asPredicate()).findFirst().orElse(message);
          throw new InvalidInputException(
              "cannot read %s. Check its name and --format, and that its files are whole and alike: %s"
                  .formatted(location.name(), reason.lines().findFirst().orElse("")),
              failure);
        }
      }
      throw failure;
    }
  }

  /** Spark reads this setting at every scan, and the session may be the user's, so it is copied. */
  private static SparkSession withNanoseconds(SparkSession spark) {
    SparkSession copy = spark.newSession();
    scala.collection.Map<String, String> inherited = copy.conf().getAll();
    scala.collection.Iterator<Tuple2<String, String>> settings = spark.conf().getAll().iterator();
    while (settings.hasNext()) {
      Tuple2<String, String> setting = settings.next();
      // Those that may not be set are the same in every session.
      if (!inherited.get(setting._1()).contains(setting._2())) {
        copy.conf().set(setting._1(), setting._2());
      }
    }
    copy.conf().set("spark.sql.legacy.parquet.nanosAsLong", true);
    return copy;
  }

  /** A Delta table's folder also holds files of deleted rows, so it is not plain Parquet. */
  static boolean isDelta(Reading reading, Location location) {
    FileStatus first = location.places().get(0);
    return first.isDirectory() && reading.storage().exists(new Path(first.getPath(), "_delta_log"));
  }

  /** Spark does not always say which file it could not read. Both formats end with a mark. */
  private static void requireWhole(Storage storage, StoredFile file, String format) {
    try (InputStream in = storage.open(file, Math.max(0, file.length() - 4))) {
      String tail = new String(in.readAllBytes(), ISO_8859_1);
      if (!tail.isEmpty() && !tail.startsWith(format.equals("orc") ? "ORC" : "PAR")) {
        throw new InvalidInputException(
            "%s is cut off, or is not %s. Copy the whole file again, or move it away"
                .formatted(file.name(), format.toUpperCase(Locale.ROOT)));
      }
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  private static String path(FileStatus place) {
    return place.getPath().toString();
  }

  /** A path that Spark will not take for a glob. */
  private static String literal(FileStatus place) {
    return path(place).replaceAll("[\\\\{}\\[\\]*?]", "\\\\$0");
  }
}
