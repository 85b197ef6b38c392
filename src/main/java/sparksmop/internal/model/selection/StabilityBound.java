package sparksmop.internal.model.selection;

import java.io.Serializable;
import java.util.Locale;
import sparksmop.InvalidInputException;
import sparksmop.selection.SelectionSettings;

/**
 * The bound of Meinshausen and Bühlmann (2010). If each half chooses at most q of n columns, then
 * those chosen by a share π of the halves include on average at most q² / ((2π − 1)·n) false ones.
 *
 * @param candidates n: the columns that are penalised and not excluded
 */
public record StabilityBound(long candidates, int columnsPerFit, double falseColumns)
    implements Serializable {
  /** By default a half has at least so many rows for each column that it chooses. */
  private static final int ROWS_A_COLUMN = 4;

  /** Refuses settings under which no column could be stable. */
  public static StabilityBound of(SelectionSettings settings, long candidates, int rows) {
    if (candidates == 0) {
      throw new InvalidInputException("no column is penalised, which leaves nothing to select");
    }
    // The threshold is 1 at this many columns per fit, and 3/4 at half of its square.
    double most = Math.sqrt(settings.falseColumns() * candidates);
    int byDefault = (int) Math.max(1, Math.min(most / Math.sqrt(2), rows / 2.0 / ROWS_A_COLUMN));
    int columns = settings.columnsPerFit().orElse(byDefault);
    if (columns > most) {
      throw new InvalidInputException(
          String.format(
              Locale.ROOT,
              "with %,d of %,d columns per fit, even those that every half chooses may include more false ones than are allowed, so none could be stable. Allow %,.0f false columns%s",
              columns,
              candidates,
              Math.ceil((double) columns * columns / candidates),
              most < 1 ? "" : ", or at most " + (int) most + " columns per fit"));
    }
    return new StabilityBound(candidates, columns, settings.falseColumns());
  }

  /** π. */
  public double threshold() {
    return (1 + (double) columnsPerFit * columnsPerFit / (falseColumns * candidates)) / 2;
  }

  public boolean isStable(double frequency) {
    // Among very many columns the threshold rounds to 1/2, which the bound excludes.
    return frequency >= threshold() && frequency > 0.5;
  }
}
