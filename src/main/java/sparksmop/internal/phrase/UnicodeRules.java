package sparksmop.internal.phrase;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.BitSet;
import java.util.Objects;

/**
 * The kinds and cases of characters, from unicode.txt, which no JDK's edition of Unicode changes.
 */
final class UnicodeRules {
  /** No character from here on has a lower case. */
  private static final int CASED = 0x20000;

  private static final BitSet BLANK = new BitSet();
  private static final BitSet WORD = new BitSet();
  private static final int[] SHIFTS = new int[CASED];

  static {
    try (InputStream file =
        Objects.requireNonNull(UnicodeRules.class.getResourceAsStream("unicode.txt"))) {
      new String(file.readAllBytes(), UTF_8)
          .lines()
          .filter(line -> !line.startsWith("#"))
          .forEach(UnicodeRules::read);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private UnicodeRules() {}

  private static void read(String line) {
    String[] cells = line.split(" ", -1);
    int first = Integer.parseInt(cells[1]);
    int last = Integer.parseInt(cells[2]);
    if (cells[0].equals("upper")) {
      for (int character = first; character <= last; character += Integer.parseInt(cells[3])) {
        SHIFTS[character] = Integer.parseInt(cells[4]);
      }
    } else {
      (cells[0].equals("word") ? WORD : BLANK).set(first, last + 1);
    }
  }

  static boolean isBlank(int character) {
    return BLANK.get(character);
  }

  /** Whether it is a letter, a mark or a decimal digit. */
  static boolean isInWord(int character) {
    return WORD.get(character);
  }

  static int lower(int character) {
    return character < CASED ? character + SHIFTS[character] : character;
  }
}
