package sparksmop.internal.io.source;

import java.util.List;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;

/**
 * How a table's columns become those of A. Null or empty means that the user did not say.
 *
 * @param categorical columns to take as categories, whatever they hold
 * @param covariates columns that are not penalised
 * @param longColumns the row key, column key and value of a long table
 */
public record TableOptions(
    List<String> features,
    List<String> ignoredColumns,
    List<String> categorical,
    List<String> covariates,
    List<String> longColumns,
    @Nullable Missing missing,
    boolean transpose) {
  public static final TableOptions DEFAULTS =
      new TableOptions(List.of(), List.of(), List.of(), List.of(), List.of(), null, false);

  public TableOptions {
    if (!longColumns.isEmpty() && longColumns.size() != 3) {
      throw new InvalidInputException(
          "--long takes three column names, ROW,COLUMN,VALUE, but was given " + longColumns);
    }
  }
}
