package sparksmop.internal.io;

import java.util.function.Function;
import org.apache.spark.sql.SparkSession;
import sparksmop.internal.io.file.Location;
import sparksmop.internal.io.libsvm.LibsvmSource;
import sparksmop.internal.io.longtable.LongSource;
import sparksmop.internal.io.mtx.MatrixMarketSource;
import sparksmop.internal.io.source.Input;
import sparksmop.internal.io.source.InputOptions;
import sparksmop.internal.io.source.ModelColumns;
import sparksmop.internal.io.source.Reading;
import sparksmop.internal.io.source.Source;
import sparksmop.internal.io.table.WideSource;
import sparksmop.internal.spark.job.SparkFailures;

/** Opens an input of any format. Text formats other than long tables never start Spark SQL. */
public final class Inputs {
  private Inputs() {}

  public static Input read(SparkSession spark, InputOptions options) {
    return open(spark, options, Source::forFitting);
  }

  public static PredictionInput readForPrediction(
      SparkSession spark, InputOptions options, ModelColumns model) {
    return open(spark, options, source -> source.forPrediction(model));
  }

  private static <T> T open(SparkSession spark, InputOptions options, Function<Source, T> use) {
    Reading reading = new Reading(spark, options);
    boolean opened = false;
    try {
      T input = SparkFailures.unwrapping(() -> use.apply(source(reading)));
      opened = true;
      return input;
    } finally {
      if (!opened) {
        reading.release();
      }
    }
  }

  private static Source source(Reading reading) {
    InputOptions options = reading.options();
    Location location = new Location(reading, options.input(), options.format());
    return switch (location.format()) {
      case LIBSVM -> new LibsvmSource(reading, location);
      case MTX -> new MatrixMarketSource(reading, location);
      case CSV, TSV, PARQUET, ORC, TABLE ->
          options.longColumns().isEmpty()
              ? new WideSource(reading, location)
              : new LongSource(reading, location);
    };
  }
}
