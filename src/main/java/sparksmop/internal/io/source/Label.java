package sparksmop.internal.io.source;

import java.io.Serializable;
import java.util.List;

/**
 * One vector b.
 *
 * @param classes the words that stand for 0, 1 and so on; empty where the label is a number
 */
public record Label(String name, List<String> classes) implements Serializable {
  public static final String DEFAULT_NAME = "label";

  public static Label numeric(String name) {
    return new Label(name, List.of());
  }

  /** Whether these classes are plain numbers that all differ, and so need no numbering. */
  public static boolean areNumbers(List<String> classes) {
    return classes.stream().allMatch(word -> word.matches("-?\\d+(\\.\\d+)?([eE][-+]?\\d+)?"))
        && classes.stream().map(Double::valueOf).distinct().count() == classes.size();
  }

  /** The number of a class in any letter case, or else NaN. */
  public double valueOf(String word) {
    for (int value = 0; value < classes.size(); value++) {
      if (classes.get(value).equalsIgnoreCase(word)) {
        return value;
      }
    }
    return Double.NaN;
  }

  /** The cause of a refusal to read a label of more than two words, under a loss that takes two. */
  public static final class ManyClasses extends Exception {
    private static final long serialVersionUID = 1L;
  }
}
