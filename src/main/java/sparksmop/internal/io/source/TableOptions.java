package sparksmop.internal.io.source;

import java.util.List;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;
import sparksmop.internal.phrase.TextFitting;

/**
 * How a table's columns become those of A. Null or empty means that the user did not say.
 *
 * @param categorical columns to take as categories, whatever they hold
 * @param covariates columns that are not penalised
 * @param longColumns the row key, column key and value of a long table
 * @param texts columns of free text
 * @param textFitting what a fit makes of them
 */
public record TableOptions(
    List<String> features,
    List<String> ignoredColumns,
    List<String> categorical,
    List<String> covariates,
    List<String> longColumns,
    @Nullable Missing missing,
    boolean transpose,
    List<String> texts,
    @Nullable TextFitting textFitting) {
  public static final TableOptions DEFAULTS =
      new TableOptions(
          List.of(), List.of(), List.of(), List.of(), List.of(), null, false, List.of(), null);

  public TableOptions {
    if (!longColumns.isEmpty() && longColumns.size() != 3) {
      throw new InvalidInputException(
          "--long takes three column names, ROW,COLUMN,VALUE, but was given " + longColumns);
    }
  }

  public TableOptions with(TextFitting fitting) {
    return new TableOptions(
        features,
        ignoredColumns,
        categorical,
        covariates,
        longColumns,
        missing,
        transpose,
        texts,
        fitting);
  }
}
