package sparksmop.internal.io.source;

import static java.util.stream.Collectors.joining;
import static sparksmop.internal.cell.BadValue.quote;

import java.util.List;
import java.util.stream.IntStream;
import sparksmop.InvalidInputException;
import sparksmop.internal.cell.BadValue;
import sparksmop.internal.io.text.Notation;
import sparksmop.internal.io.text.NumberParser;

/** What --positive-class names. Each name applies to the labels that have such a class. */
public record PositiveClasses(List<String> names) {
  public static final PositiveClasses NONE = new PositiveClasses(List.of());

  /**
   * The place of the named class among a label's two, or -1 where neither is named.
   *
   * @param label its place among so many labels
   */
  public int among(List<String> classes, int label, int labels) {
    int[] named = names.stream().mapToInt(name -> place(name, classes)).toArray();
    int[] distinct = IntStream.of(named).filter(place -> place >= 0).distinct().toArray();
    if (distinct.length < 2) {
      return distinct.length == 0 ? -1 : distinct[0];
    }
    if (names.size() != labels || named[label] < 0) {
      throw new InvalidInputException(
          "--positive-class names both %s and %s. Give it once for each label, in their order"
              .formatted(quote(classes.get(0)), quote(classes.get(1))));
    }
    return named[label];
  }

  /** Refuses a name that is a class of no label. */
  public void requireAmong(List<String> classes) {
    for (String name : names) {
      if (place(name, classes) < 0) {
        throw new InvalidInputException(
            "--positive-class is %s, but %s"
                .formatted(
                    quote(name),
                    classes.isEmpty()
                        ? "no label has two classes. A label of numbers has them only with --loss logistic"
                        : "the classes are "
                            + classes.stream()
                                .distinct()
                                .map(BadValue::quote)
                                .collect(joining(", "))));
      }
    }
  }

  /** Words match in any letter case, and numbers by value. */
  private static int place(String name, List<String> classes) {
    NumberParser numbers = new NumberParser(Notation.ASSUMED);
    return IntStream.range(0, classes.size())
        .filter(
            place ->
                classes.get(place).equalsIgnoreCase(name.strip())
                    || numbers.tryParseCell(classes.get(place)) == numbers.tryParseCell(name))
        .findFirst()
        .orElse(-1);
  }
}
