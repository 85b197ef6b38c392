package sparksmop.internal.io.table;

import static sparksmop.internal.io.table.Header.ABSENT;

import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.cell.BadValue;
import sparksmop.internal.cell.LevelName;
import sparksmop.internal.io.source.Reading;
import sparksmop.internal.io.text.NumberParser;
import sparksmop.internal.matrix.rows.LossFacts;
import sparksmop.internal.matrix.rows.RowFacts;
import sparksmop.internal.options.LossColumns;

/** The fields of a table that {@link LossColumns} name, or Header.ABSENT. */
public record LossFields(int offset, int event, int strata, @Nullable String refusingNegative)
    implements Serializable {
  public static final LossFields NONE = new LossFields(ABSENT, ABSENT, ABSENT, null);

  static LossFields forFitting(LossColumns columns, Header header) {
    return new LossFields(
        header.optional(columns.offset(), "--offset"),
        header.optional(columns.event(), "--event"),
        header.optional(columns.strata(), "--strata"),
        columns.loss().takesNegativeLabels() ? null : columns.loss().name());
  }

  /** A prediction needs only the offset. Events are compared within strata, so they need both. */
  static LossFields forPrediction(Reading reading, Header header) {
    LossColumns columns = reading.options().lossColumns();
    int offset = header.optional(columns.offset(), "--offset");
    List<String> absent = columns.names().filter(name -> header.find(name) == ABSENT).toList();
    if (!absent.isEmpty()
        && reading.options().labelNames().stream().anyMatch(name -> header.find(name) != ABSENT)) {
      reading.note(
          "%s lacks %s, so no row is scored".formatted(header.owner(), BadValue.listed(absent)));
    }
    return new LossFields(
        offset,
        columns.event() == null || !absent.isEmpty() ? ABSENT : header.find(columns.event()),
        columns.strata() == null ? ABSENT : header.find(columns.strata()),
        null);
  }

  IntStream fields() {
    return IntStream.of(offset, event, strata).filter(field -> field != ABSENT);
  }

  /** The first field whose cell is missing, or ABSENT. */
  int gap(Table.Cursor record) {
    if (offset != ABSENT && record.isMissing(offset)) {
      return offset;
    }
    if (event != ABSENT && record.isMissing(event)) {
      return event;
    }
    return strata != ABSENT && stratum(record).equals(LevelName.MISSING_LEVEL) ? strata : ABSENT;
  }

  /** Gives a row that has no part in the fit all of the facts, as missing. */
  void skip(RowFacts.Builder facts) {
    if (offset != ABSENT) {
      facts.offset(Double.NaN);
    }
    if (event != ABSENT) {
      facts.event(Double.NaN);
    }
    if (strata != ABSENT) {
      facts.stratum("");
    }
  }

  /** If it is lenient, an event that cannot be read is missing. */
  void read(Table.Cursor record, boolean lenient, RowFacts.Builder facts) {
    skip(facts);
    if (offset != ABSENT && !record.isMissing(offset)) {
      if (Double.isNaN(record.tryNumber(offset))) {
        throw NumberParser.fault(record.text(offset), record.subject(offset), "Correct the offset");
      }
      facts.offset(record.tryNumber(offset));
    }
    if (event != ABSENT && !record.isMissing(event)) {
      facts.event(event(record, lenient));
    }
    if (strata != ABSENT && !stratum(record).equals(LevelName.MISSING_LEVEL)) {
      facts.stratum(stratum(record).intern());
    }
  }

  void checkLabel(double label, Table.Cursor record, int field) {
    if (label < 0 && refusingNegative != null) {
      throw new BadValue(
          "%s is %s, but the %s loss takes no negative label. Correct it, or choose another loss",
          record.subject(field), record.shown(field), refusingNegative);
    }
  }

  private String stratum(Table.Cursor record) {
    return LevelName.of(record.text(strata));
  }

  private double event(Table.Cursor record, boolean lenient) {
    String text = record.text(event).strip();
    double code =
        text.equalsIgnoreCase("true")
            ? 1
            : text.equalsIgnoreCase("false") ? 0 : record.tryNumber(event);
    boolean isCode = LossFacts.isEventCode(code);
    if (!isCode && !lenient) {
      throw new BadValue(
          "%s is %s. %s", record.subject(event), record.shown(event), LossFacts.EVENT_CODES);
    }
    return isCode ? code : Double.NaN;
  }
}
