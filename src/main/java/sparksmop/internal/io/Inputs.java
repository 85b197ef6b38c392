package sparksmop.internal.io;

import static sparksmop.internal.cell.BadValue.quote;

import java.util.List;
import java.util.function.Function;
import org.apache.spark.sql.SparkSession;
import sparksmop.InvalidInputException;
import sparksmop.internal.io.source.Input;
import sparksmop.internal.io.source.InputOptions;
import sparksmop.internal.io.source.ModelColumns;
import sparksmop.internal.io.source.PredictionInput;
import sparksmop.internal.io.source.Reading;
import sparksmop.internal.io.source.Source;
import sparksmop.internal.io.table.Header;

/** Opens an input of any format. Text formats other than long tables never start Spark SQL. */
public final class Inputs {
  private Inputs() {}

  /** Refuses a name that is no format's, before Spark has started. */
  public static void checkFormat(String name) {
    Format.named(name);
  }

  public static Input read(SparkSession spark, InputOptions options) {
    return open(spark, options, source -> requireCategories(source.forFitting(), options));
  }

  /** A misspelt name would leave a column numeric, unnoticed. It may be of either joined table. */
  private static Input requireCategories(Input input, InputOptions options) {
    Header categories =
        new Header(options.input(), List.copyOf(input.names().categories().keySet()));
    for (String name : options.table().categorical()) {
      if (categories.find(name) == Header.ABSENT) {
        throw new InvalidInputException(
            "--categorical names %s, which is no feature or covariate of %s"
                .formatted(quote(name), options.input()));
      }
    }
    return input;
  }

  public static PredictionInput readForPrediction(
      SparkSession spark, InputOptions options, ModelColumns model) {
    if (!options.positiveClasses().names().isEmpty()) {
      throw new InvalidInputException(
          "--positive-class applies to a fit. A model keeps the classes that it was fitted with, so leave it out");
    }
    return open(spark, options, source -> source.forPrediction(model));
  }

  private static <T> T open(SparkSession spark, InputOptions options, Function<Source, T> use) {
    Reading reading = new Reading(spark, options);
    boolean opened = false;
    try {
      T input = reading.explaining(() -> use.apply(Format.open(reading)));
      opened = true;
      return input;
    } finally {
      if (!opened) {
        reading.release();
      }
    }
  }
}
