package sparksmop.internal.io.source;

import java.util.List;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;
import sparksmop.internal.io.text.TextOptions;

/**
 * What to read. Null or empty means that the user did not say.
 *
 * @param input a file, folder, glob or catalog table
 * @param format its name in lower case
 * @param weight a column; for LIBSVM and Matrix Market, a file of one weight a line
 * @param id a column that tells rows apart, and is no feature
 * @param longColumns the row key, column key and value of a long table
 * @param labels where b is, for Matrix Market and long tables
 */
public record InputOptions(
    String input,
    @Nullable String format,
    @Nullable String label,
    @Nullable String weight,
    @Nullable String id,
    List<String> features,
    List<String> ignoredColumns,
    List<String> longColumns,
    @Nullable String labels,
    boolean zeroBased,
    TextOptions text) {

  public InputOptions {
    if (!longColumns.isEmpty() && longColumns.size() != 3) {
      throw new InvalidInputException(
          "--long takes three column names, ROW,COLUMN,VALUE, but was given " + longColumns);
    }
    features = List.copyOf(features);
    ignoredColumns = List.copyOf(ignoredColumns);
    longColumns = List.copyOf(longColumns);
  }

  /** An input with every default. */
  public static InputOptions of(String input) {
    List<String> none = List.of();
    return new InputOptions(
        input, null, null, null, null, none, none, none, null, false, TextOptions.DEFAULTS);
  }

  public String labelOrDefault() {
    return label == null ? "label" : label;
  }

  /** Refuses the flags that this kind of input would otherwise pass over in silence. */
  public void allowOnly(String kind, String... allowed) {
    List<String> flags = List.of(allowed);
    refuse("--label", label != null, flags, kind);
    refuse("--id", id != null, flags, kind);
    refuse("--features", !features.isEmpty(), flags, kind);
    refuse("--ignore-columns", !ignoredColumns.isEmpty(), flags, kind);
    refuse("--long", !longColumns.isEmpty(), flags, kind);
    refuse("--labels", labels != null, flags, kind);
    refuse("--zero-based", zeroBased, flags, kind);
  }

  private void refuse(String flag, boolean given, List<String> allowed, String kind) {
    if (given && !allowed.contains(flag)) {
      throw new InvalidInputException(
          "%s does not apply to %s, which is read as %s. Leave it out, or correct --format"
              .formatted(flag, input, kind));
    }
  }
}
