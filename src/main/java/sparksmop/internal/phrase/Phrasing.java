package sparksmop.internal.phrase;

import java.io.Serializable;
import java.util.Locale;
import java.util.function.Supplier;
import sparksmop.InvalidInputException;
import sparksmop.internal.cell.BadValue;

/**
 * How text becomes numbers, which a model remembers. A phrase is a run of tokens.
 *
 * @param ngrams the most tokens in a phrase
 */
public record Phrasing(Tokens tokens, int ngrams, Value value) implements Serializable {
  public static final int MOST_NGRAMS = 16;

  /** The most that a document's length times the ngrams may be. It bounds the work on one row. */
  private static final int MOST_WORK = 10_000_000;

  private static final double LOG_OF_TWO = StrictMath.log1p(1);

  /** What a token is. */
  public enum Tokens {
    /** A run of letters, marks and digits. */
    WORDS,
    /** A run of anything but white space. */
    BLANKS,
    /** A character, once the text is trimmed and each run of white space is one blank. */
    CHARACTERS
  }

  /** What a cell holds. */
  public enum Value {
    LOG,
    COUNT,
    PRESENCE
  }

  public Phrasing {
    checkNgrams("ngrams", ngrams);
  }

  /** From the words that {@link #tokensWord} and {@link #valueWord} give. */
  public static Phrasing of(String tokens, int ngrams, String value) {
    return new Phrasing(
        Tokens.valueOf(tokens.toUpperCase(Locale.ROOT)),
        ngrams,
        Value.valueOf(value.toUpperCase(Locale.ROOT)));
  }

  public static void checkNgrams(String name, int ngrams) {
    if (ngrams < 1 || ngrams > MOST_NGRAMS) {
      throw new InvalidInputException(
          "%s must be from 1 to %s, but is %s".formatted(name, MOST_NGRAMS, ngrams));
    }
  }

  /** What the names of a text column's phrases start with. */
  public static String prefix(String column) {
    return column + ":";
  }

  public String tokensWord() {
    return tokens.name().toLowerCase(Locale.ROOT);
  }

  public String valueWord() {
    return value.name().toLowerCase(Locale.ROOT);
  }

  /** The cell of a phrase that a document has so many times, at least once. */
  public double cell(int count) {
    return switch (value) {
      case LOG -> count == 1 ? LOG_OF_TWO : StrictMath.log1p(count);
      case COUNT -> count;
      case PRESENCE -> 1;
    };
  }

  /** Refuses a document that is too long, and otherwise gives a measure of the work on it. */
  public int work(String document, Supplier<String> subject) {
    if (document.length() > MOST_WORK / ngrams) {
      throw new BadValue(
          "%s has %,d characters, and with phrases of up to %s tokens the limit is %,d. Split the document, or take shorter phrases",
          subject.get(), document.length(), ngrams, MOST_WORK / ngrams);
    }
    return document.length() * ngrams;
  }
}
