package sparksmop.internal.io.table;

import java.util.List;
import sparksmop.internal.cell.BadValue;
import sparksmop.internal.io.source.Reading;

/** Tells the user what was decided about a table and its fields. */
record TableNotes(Reading reading, Header header) {
  @SuppressWarnings("AnnotateFormatMethod")
  void add(String format, Object... values) {
    reading.note(header.owner() + ": " + format.formatted(values));
  }

  /** A note that lists these fields, unless there are none. */
  void addFields(List<Integer> fields, String format) {
    if (!fields.isEmpty()) {
      add(format, BadValue.listed(header.namesOf(fields)));
    }
  }
}
