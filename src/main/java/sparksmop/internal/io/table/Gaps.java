package sparksmop.internal.io.table;

import static java.util.stream.Collectors.joining;
import static sparksmop.internal.cell.BadValue.quote;

import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import sparksmop.internal.cell.BadValue;

/** The message for missing cells: the first of them, and then every column that has any. */
final class Gaps {
  private static final String REMEDY =
      "Fill in what is missing, or pass --missing drop to leave out such rows, or --missing mean to use each column's mean";

  /** A terminal shows about this many. */
  private static final int MOST_LISTED = 200;

  private Gaps() {}

  static BadValue refusal(Table.Cursor record, int field) {
    return new BadValue("%s is %s. %s", record.subject(field), record.shown(field), REMEDY);
  }

  /** Adds to a {@link #refusal} the number of gaps in each of these fields. */
  static String explained(String message, Header header, int[] fields, Supplier<Survey> surveyor) {
    if (!message.endsWith(REMEDY)) {
      return message;
    }
    Survey survey = surveyor.get();
    List<String> counts =
        Arrays.stream(fields)
            .distinct()
            .sorted()
            .filter(field -> survey.gaps(field) > 0)
            .mapToObj(field -> quote(header.names().get(field)) + " (" + survey.gaps(field) + ")")
            .toList();
    if (counts.isEmpty()) {
      return message;
    }
    return "%sThe missing cells of %s are in %s%s. %s"
        .formatted(
            message.substring(0, message.length() - REMEDY.length()),
            header.owner(),
            counts.stream().limit(MOST_LISTED).collect(joining(", ")),
            counts.size() > MOST_LISTED
                ? " and " + (counts.size() - MOST_LISTED) + " more columns"
                : "",
            REMEDY);
  }
}
