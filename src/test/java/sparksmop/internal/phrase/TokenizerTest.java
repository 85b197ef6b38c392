package sparksmop.internal.phrase;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import sparksmop.internal.phrase.Phrasing.Tokens;

class TokenizerTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "WORDS | Naïve, NOT-bad: 1984's x² | naïve/not/bad/1984/s/x",
        "WORDS | हिन्दी 𐐀𐐁 😀 | हिन्दी/𐐨𐐩",
        "WORDS | ΟΔΟΣ Σ ΣΟ İz | οδος/σ/σο/i̇z",
        "BLANKS | Don't\u00a0stop\t 😀! | don't/stop/😀!",
        "CHARACTERS | \" A \t😀 \" | a/ /😀"
      })
  void cutsAsDocumented(Tokens kind, String document, String expected) {
    Tokenizer tokenizer = new Tokenizer(kind);
    tokenizer.add("an earlier document ");
    int tokens = tokenizer.add(document);
    assertEquals(
        List.of(expected.split("/", -1)),
        IntStream.range(0, tokens)
            .mapToObj(
                i ->
                    new String(
                        tokenizer.bytes(),
                        tokenizer.start(i),
                        tokenizer.end(i) - tokenizer.start(i),
                        UTF_8))
            .toList());
  }

  @Test
  void theRulesAreThoseOfUnicode13() {
    assumeTrue(Runtime.version().feature() == 17, "later JDKs know more characters");
    Pattern word = Pattern.compile("[\\p{L}\\p{M}\\p{Nd}]");
    Pattern blank = Pattern.compile("[\\p{IsWhite_Space}\\x1c-\\x1f]");
    for (int c = 0; c <= Character.MAX_CODE_POINT; c++) {
      assertEquals(word.matcher(Character.toString(c)).matches(), UnicodeRules.isInWord(c));
      assertEquals(blank.matcher(Character.toString(c)).matches(), UnicodeRules.isBlank(c));
      assertEquals(Character.toLowerCase(c), UnicodeRules.lower(c));
    }
  }
}
