package sparksmop.internal.cell;

import java.io.Serializable;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.DateTimeParseException;
import java.time.format.ResolverStyle;
import java.time.temporal.ChronoField;
import java.util.Locale;
import org.apache.commons.lang3.math.NumberUtils;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.matrix.rows.RowFacts;

/**
 * The column that folds go by. Without a table, it is a file of one value a line.
 *
 * @param holdsTimes whether its values have an order, or only tell groups apart
 */
public record FoldColumn(String name, boolean holdsTimes) implements Serializable {
  private static final DateTimeFormatter YEAR_FIRST =
      new DateTimeFormatterBuilder()
          .appendPattern("uuuu-M[-d['T'H:mm[:ss")
          .optionalStart()
          .appendFraction(ChronoField.NANO_OF_SECOND, 1, 9, true)
          .optionalEnd()
          .appendPattern("][XXX][X]]]")
          .parseDefaulting(ChronoField.DAY_OF_MONTH, 1)
          .parseDefaulting(ChronoField.HOUR_OF_DAY, 0)
          .parseDefaulting(ChronoField.MINUTE_OF_HOUR, 0)
          .parseDefaulting(ChronoField.OFFSET_SECONDS, 0)
          .toFormatter(Locale.ROOT)
          .withResolverStyle(ResolverStyle.STRICT);

  /** Null if neither column is named. */
  public static @Nullable FoldColumn either(@Nullable String groups, @Nullable String times) {
    return times != null
        ? new FoldColumn(times, true)
        : groups != null ? new FoldColumn(groups, false) : null;
  }

  public String flag() {
    return holdsTimes ? "--time-by" : "--fold-by";
  }

  /** A cell's fold group. Those of times are in their order. */
  public long group(String cell) {
    return holdsTimes ? ordered(seconds(cell.strip())) : RowFacts.foldGroup(cell);
  }

  private double seconds(String cell) {
    double number = NumberUtils.toDouble(cell, Double.NaN);
    if (Double.isFinite(number)) {
      return number;
    }
    try {
      Instant time =
          YEAR_FIRST
              .parse(cell.replace('/', '-').replaceFirst(" ", "T"), OffsetDateTime::from)
              .toInstant();
      return time.getEpochSecond() + time.getNano() / 1e9;
    } catch (DateTimeParseException otherForm) {
      throw new BadValue(
          "%s holds %s. A time must be a number, or a date with the year first, such as 2024-03-31 or 2024-03-31 14:05:00",
          BadValue.quote(name), BadValue.quote(cell));
    }
  }

  /** A negative double's bits grow as it falls. */
  private static long ordered(double time) {
    long bits = Double.doubleToLongBits(time + 0.0);
    return bits < 0 ? bits ^ Long.MAX_VALUE : bits;
  }
}
