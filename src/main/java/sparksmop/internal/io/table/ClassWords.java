package sparksmop.internal.io.table;

import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Guesses which of a label's two words is the negative class. */
final class ClassWords {
  /** Words for the group that others are compared with. */
  private static final Pattern REFERENCE =
      Pattern.compile(
          "(control|ctrl|ctr|ctl|cntrl|cntl|contr|hc|normal|negative)s?|healthy|typical|benign|neg"
              + "|wild|wildtype|wt|placebo|vehicle|sham|mock|baseline|reference|naive|absent|absence"
              + "|inactive|false|none|free|un\\p{L}{3,}ed");

  private static final Pattern NEGATION = Pattern.compile("no|non|not|never|without");
  private static final List<String> PREFIXES =
      List.of("non", "not", "no", "un", "in", "im", "ir", "il", "dis", "ab", "a");

  /** Words end at anything but a letter, and before the capital in NonDiabetic. */
  private static final Pattern BREAK = Pattern.compile("\\P{L}+|(?<=\\p{Ll})(?=\\p{Lu})");

  private ClassWords() {}

  /** The negative class and then the positive: by their meaning, or else by the alphabet. */
  static List<String> ordered(String one, String other) {
    int order = Integer.compare(negativity(other, one), negativity(one, other));
    if (order == 0) {
      order = one.compareToIgnoreCase(other);
    }
    return order <= 0 ? List.of(one, other) : List.of(other, one);
  }

  /**
   * Scores how negative a class sounds. A negation or a word for a reference group adds 1, but a
   * negated reference, such as "not normal", scores below 0.
   */
  private static int negativity(String text, String opposite) {
    List<String> opposites = words(opposite);
    int count = text.equalsIgnoreCase("n") || text.matches(".*[-−]\\)?") ? 1 : 0;
    boolean denied = false;
    for (String word : words(text)) {
      String stem = deniedStem(word, opposites);
      if (stem != null) {
        count += REFERENCE.matcher(stem).matches() ? -1 : 1;
      } else if (REFERENCE.matcher(word).matches()) {
        count += denied ? -2 : 1;
      }
      denied = NEGATION.matcher(word).matches();
      count += denied ? 1 : 0;
    }
    return count;
  }

  /** What a prefix denies: "active" in "inactive", if the other class says so; or null. */
  private static @Nullable String deniedStem(String word, List<String> opposites) {
    for (String prefix : PREFIXES) {
      String stem = word.startsWith(prefix) ? word.substring(prefix.length()) : "";
      if (stem.length() > 2 && (prefix.equals("non") || opposites.contains(stem))) {
        return stem;
      }
    }
    return null;
  }

  private static List<String> words(String text) {
    return BREAK.splitAsStream(text).map(word -> word.toLowerCase(Locale.ROOT)).toList();
  }
}
