package sparksmop.internal.cell;

import static java.util.stream.Collectors.joining;

import java.util.List;
import sparksmop.InvalidInputException;

/** Bad input whose place the thrower does not know. Whoever is reading adds it. */
public final class BadValue extends RuntimeException {
  private static final long serialVersionUID = 1L;
  private static final int MOST_LISTED = 8;
  private static final int LONGEST_QUOTE = 60;

  /** Takes a format string: the cause, then the remedy. */
  @SuppressWarnings("AnnotateFormatMethod")
  public BadValue(String message, Object... values) {
    super(message.formatted(values), null, false, false);
  }

  public InvalidInputException at(String place) {
    return new InvalidInputException(place + ": " + getMessage());
  }

  /** A user's text for a message: short, and unable to steer a terminal. */
  public static String quote(String text) {
    String start = text.length() > LONGEST_QUOTE ? text.substring(0, LONGEST_QUOTE) + "..." : text;
    return "'" + start.replaceAll("[\\p{Cc}\\p{Cf}]", "?") + "'";
  }

  public static String listed(List<String> names) {
    String first = names.stream().limit(MOST_LISTED).map(BadValue::quote).collect(joining(", "));
    return names.size() <= MOST_LISTED
        ? first
        : first + " and " + (names.size() - MOST_LISTED) + " more";
  }
}
