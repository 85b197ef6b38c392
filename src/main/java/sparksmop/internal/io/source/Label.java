package sparksmop.internal.io.source;

import java.io.Serializable;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * One vector b.
 *
 * @param classes the words that stand for 0 and for 1; empty where the label is a number
 */
public record Label(String name, List<String> classes) implements Serializable {
  public static final String DEFAULT_NAME = "label";

  private static final Pattern NEGATIVE =
      Pattern.compile(
          "(?i)-|n|no|none|non.+|not?[-_ ].+|neg(ative)?|controls?|normal|healthy|unaffected|wild.?type|wt");

  public static Label numeric(String name) {
    return new Label(name, List.of());
  }

  /** The later word of the alphabet is 1, unless it plainly means "no". */
  public static Label ofWords(String name, String one, String other) {
    Comparator<String> order =
        Comparator.comparing((String word) -> !NEGATIVE.matcher(word).matches())
            .thenComparing(String.CASE_INSENSITIVE_ORDER);
    return new Label(name, Stream.of(one, other).sorted(order).toList());
  }

  /** 0 or 1 for a class in any letter case, or else NaN. */
  public double valueOf(String word) {
    for (int value = 0; value < classes.size(); value++) {
      if (classes.get(value).equalsIgnoreCase(word)) {
        return value;
      }
    }
    return Double.NaN;
  }
}
