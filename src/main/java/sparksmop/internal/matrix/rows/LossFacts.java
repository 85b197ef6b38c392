package sparksmop.internal.matrix.rows;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What a loss takes from the rows beside their labels. Whatever the input lacks is null, and a row
 * that lacks a number has NaN. Not a record, which Spark's Kryo cannot write.
 */
public final class LossFacts implements Serializable {
  /** For a message. */
  public static final String EVENT_CODES =
      "Code censored and event as 0 and 1, as false and true, or as 1 and 2";

  public static final LossFacts NONE = new LossFacts(null, null, null);

  private static final long serialVersionUID = 1L;

  private final double @Nullable [] offsets;
  private final double @Nullable [] events;
  private final String @Nullable [] strata;

  public LossFacts(
      double @Nullable [] offsets, double @Nullable [] events, String @Nullable [] strata) {
    this.offsets = offsets;
    this.events = events;
    this.strata = strata;
  }

  /** What is added to each row's linear predictor. */
  public double @Nullable [] offsets() {
    return offsets;
  }

  /** The same for so many rows, with 0 for each that lacks one. */
  public double[] offsetsOrZeros(int rows) {
    return offsets == null
        ? new double[rows]
        : Arrays.stream(offsets).map(offset -> Double.isNaN(offset) ? 0 : offset).toArray();
  }

  /** As the input codes them: by 0 and 1, or by 1 and 2. */
  public double @Nullable [] events() {
    return events;
  }

  public static boolean isEventCode(double code) {
    return code == 0 || code == 1 || code == 2;
  }

  /** Whether the events are coded by 1 and 2. */
  public boolean hasEventCodeTwo() {
    return events != null && Arrays.stream(events).anyMatch(code -> code == 2);
  }

  public String @Nullable [] strata() {
    return strata;
  }

  /** The name of a row's stratum, which is empty where it has none. */
  public String stratum(int row) {
    return strata == null ? "" : Objects.requireNonNullElse(strata[row], "");
  }

  /** Mixes a row's facts into a hash, which stays as it is where there are none. */
  long mixInto(long hash, int row) {
    long mixed =
        offsets == null ? hash : RowSummary.mix(hash + Double.doubleToLongBits(offsets[row] + 0.0));
    mixed =
        events == null ? mixed : RowSummary.mix(mixed + Double.doubleToLongBits(events[row] + 0.0));
    return strata == null ? mixed : RowSummary.mix(mixed + RowFacts.foldGroup(stratum(row)));
  }
}
