package sparksmop.internal.phrase;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import sparksmop.internal.phrase.Phrasing.Tokens;

/**
 * Writes documents one after another in their normal form: lower-cased, in UTF-8, with one blank
 * between words. Every phrase is then a slice of those bytes. Python's _phrases.py has the same
 * rules.
 */
final class Tokenizer {
  private static final int DOTTED_I = 0x130;
  private static final int DOT_ABOVE = 0x307;
  private static final int SIGMA = 0x3a3;
  private static final int FINAL_SIGMA = 0x3c2;

  /** The most bytes that one char of a document gives. */
  private static final int MOST_BYTES = 3;

  private final Tokens kind;
  private byte[] bytes = new byte[0];
  private int length;

  /** Where each token of the last document starts and ends. */
  private int[] starts = new int[64];

  private int[] ends = new int[64];
  private int tokens;

  /** Whether anything has been passed over since the last character written. */
  private boolean afterGap;

  Tokenizer(Tokens kind) {
    this.kind = kind;
  }

  /** Takes the next document, and returns the number of its tokens. */
  int add(String document) {
    int needed = length + MOST_BYTES * document.length();
    if (bytes.length < needed) {
      bytes = Arrays.copyOf(bytes, Math.max(needed, 2 * bytes.length));
    }
    tokens = 0;
    for (int at = 0; at < document.length(); ) {
      int character = document.codePointAt(at);
      if (character == DOTTED_I) {
        add('i');
        add(DOT_ABOVE);
      } else {
        add(
            character == SIGMA && endsWord(document, at)
                ? FINAL_SIGMA
                : UnicodeRules.lower(character));
      }
      at += Character.charCount(character);
    }
    return tokens;
  }

  private static boolean endsWord(String document, int at) {
    return at > 0
        && UnicodeRules.isInWord(document.codePointBefore(at))
        && !(at + 1 < document.length() && UnicodeRules.isInWord(document.codePointAt(at + 1)));
  }

  private void add(int character) {
    if (kind == Tokens.WORDS
        ? !UnicodeRules.isInWord(character)
        : UnicodeRules.isBlank(character)) {
      afterGap = true;
      return;
    }
    if (afterGap && tokens > 0) {
      if (kind == Tokens.CHARACTERS) {
        startToken();
        ends[tokens - 1] = length + 1;
      }
      bytes[length++] = ' ';
    }
    if (afterGap || tokens == 0 || kind == Tokens.CHARACTERS) {
      startToken();
    }
    afterGap = false;
    if (character < 0x80) {
      bytes[length++] = (byte) character;
    } else {
      for (byte unit : Character.toString(character).getBytes(UTF_8)) {
        bytes[length++] = unit;
      }
    }
    ends[tokens - 1] = length;
  }

  private void startToken() {
    if (tokens == starts.length) {
      starts = Arrays.copyOf(starts, 2 * tokens);
      ends = Arrays.copyOf(ends, 2 * tokens);
    }
    starts[tokens++] = length;
  }

  /** Those of all documents so far, and maybe more. The next document may replace the array. */
  byte[] bytes() {
    return bytes;
  }

  int length() {
    return length;
  }

  int start(int token) {
    return starts[token];
  }

  int end(int token) {
    return ends[token];
  }
}
