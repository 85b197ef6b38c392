package sparksmop.internal.io.file;

import java.io.IOException;
import java.util.Locale;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.UnsupportedFileSystemException;
import org.apache.hadoop.util.VersionInfo;
import org.apache.spark.sql.SparkSession;
import sparksmop.InvalidInputException;

/** Finds the Hadoop file system of a user's path, for input and output alike. */
public final class FileSystems {
  /** Marks a session that the command line started, which has no settings but its context's. */
  public static final String OWN_SESSION = "spark.smop.ownSession";

  private FileSystems() {}

  /**
   * Hadoop's settings as Spark SQL sees them: the context's, and over them those of {@code
   * spark.conf.set}, where a notebook puts the keys of a bucket.
   */
  public static Configuration settings(SparkSession spark) {
    Configuration shared = spark.sparkContext().hadoopConfiguration();
    if (spark.sparkContext().getConf().contains(OWN_SESSION)) {
      return shared; // Reading the session's settings would start Spark SQL, which is slow.
    }
    Configuration settings = new Configuration(shared);
    for (var entries = spark.conf().getAll().iterator(); entries.hasNext(); ) {
      var entry = entries.next();
      if (!entry._1().startsWith("spark.") && entry._2() != null) {
        settings.set(entry._1(), entry._2());
      }
    }
    return settings;
  }

  /** The path that a user means by this text. */
  public static Path path(String location, Configuration settings) {
    return Volumes.reachable(new Path(location), settings);
  }

  /** The path's file system. If its connector is missing, the refusal says how to add it. */
  public static FileSystem of(Path path, Configuration settings) throws IOException {
    try {
      return path.getFileSystem(settings);
    } catch (UnsupportedFileSystemException | NoClassDefFoundError missing) {
      throw noConnector(path, settings, missing);
    } catch (RuntimeException failure) {
      if (failure.getCause() instanceof ClassNotFoundException missing) {
        throw noConnector(path, settings, missing);
      }
      throw failure;
    }
  }

  static String scheme(Path path, Configuration settings) {
    String scheme = path.toUri().getScheme();
    return (scheme == null ? FileSystem.getDefaultUri(settings).getScheme() : scheme)
        .toLowerCase(Locale.ROOT);
  }

  private static InvalidInputException noConnector(
      Path path, Configuration settings, Throwable cause) {
    String scheme = scheme(path, settings);
    String remedy =
        switch (scheme) {
          case "s3a" -> "Add " + packages("hadoop-aws");
          case "s3", "s3n" -> "Write s3a:// instead, and add " + packages("hadoop-aws");
          case "abfs", "abfss", "wasb", "wasbs" -> "Add " + packages("hadoop-azure");
          case "gs" -> "Add Google's shaded gcs-connector jar with spark-submit's --jars";
          case "dbfs" -> "Such paths work only on Databricks";
          default -> "Check the spelling, or add the connector with spark-submit's --jars";
        };
    return new InvalidInputException(
        "cannot open %s: this Spark lacks the connector for %s:// (%s). %s"
            .formatted(path, scheme, cause.getMessage(), remedy),
        cause);
  }

  /** A connector must be of exactly the version of the Hadoop inside Spark. */
  private static String packages(String artifact) {
    return "--packages org.apache.hadoop:%s:%s to spark-submit's options"
        .formatted(artifact, VersionInfo.getVersion());
  }
}
