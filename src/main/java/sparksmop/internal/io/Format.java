package sparksmop.internal.io;

import static java.util.stream.Collectors.joining;

import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import sparksmop.InvalidInputException;
import sparksmop.internal.io.frame.Frames;
import sparksmop.internal.io.libsvm.LibsvmSource;
import sparksmop.internal.io.longtable.LongSource;
import sparksmop.internal.io.mtx.MatrixMarketSource;
import sparksmop.internal.io.plink.PlinkSource;
import sparksmop.internal.io.source.Location;
import sparksmop.internal.io.source.Reading;
import sparksmop.internal.io.source.Source;
import sparksmop.internal.io.wide.WideSource;

/** Every kind of input, in the order in which they are tried on a location. */
enum Format {
  FRAME(Frames::recognises, Format::table, "parquet", "orc", "table"),
  PLINK(PlinkSource::recognises, PlinkSource::new, "plink", "bed", "pgen", "bgen"),
  MATRIX_MARKET(MatrixMarketSource::recognises, MatrixMarketSource::new, "mtx", "matrix-market"),
  LIBSVM(LibsvmSource::recognises, LibsvmSource::new, "libsvm", "svmlight", "svm"),
  CSV(location -> true, Format::table, "csv", "tsv");

  @SuppressWarnings("ImmutableEnumChecker") // A static method.
  private final Predicate<Location> recogniser;

  @SuppressWarnings("ImmutableEnumChecker") // A constructor.
  private final BiFunction<Reading, Location, Source> opener;

  @SuppressWarnings("ImmutableEnumChecker") // Made by List.of.
  private final List<String> names;

  /** The names are those that --format takes. */
  Format(
      Predicate<Location> recogniser,
      BiFunction<Reading, Location, Source> opener,
      String... names) {
    this.recogniser = recogniser;
    this.opener = opener;
    this.names = List.of(names);
  }

  /** Opens the input in the format that the user named, or else in the first that recognises it. */
  static Source open(Reading reading) {
    String stated = reading.options().format();
    Format named = stated == null ? null : named(stated);
    Location location = new Location(reading, reading.options().input(), stated);
    if (named == null) {
      ForeignFormats.refuse(location);
    }
    Format format =
        named != null
            ? named
            : Arrays.stream(values())
                .filter(f -> f.recogniser.test(location))
                .findFirst()
                .orElseThrow();
    return format.opener.apply(reading, location);
  }

  static Format named(String name) {
    for (Format format : values()) {
      if (format.names.contains(name)) {
        return format;
      }
    }
    String known = Arrays.stream(values()).flatMap(f -> f.names.stream()).collect(joining(", "));
    throw new InvalidInputException("--format must be one of " + known + ", but is " + name);
  }

  private static Source table(Reading reading, Location location) {
    return reading.options().table().longColumns().isEmpty()
        ? new WideSource(reading, location)
        : new LongSource(reading, location);
  }
}
