package sparksmop.internal.io.plink.calls;

import static sparksmop.internal.linalg.coded.TwoBitVector.PER_WORD;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;
import sparksmop.internal.linalg.coded.TwoBitVector;

/** Some of a file's people, and how to pick out their calls. */
public final class PeopleSubset implements Serializable {
  private static final long serialVersionUID = 1L;

  private final int[] places;

  /** Runs of these people that lie within one word, so that each moves in one shift. */
  private final int[] runStarts;

  private final int[] runLengths;

  /** The lower bit of each person's code, in the words from that of the first person on. */
  private final long[] mask;

  private final int firstWord;

  /** The people at these ascending places. */
  public PeopleSubset(int[] places) {
    this.places = places;
    int count = places.length;
    int[] firsts =
        IntStream.rangeClosed(0, count)
            .filter(
                i ->
                    i == 0
                        || i == count
                        || places[i] != places[i - 1] + 1
                        || places[i] % PER_WORD == 0)
            .toArray();
    runStarts = new int[firsts.length - 1];
    runLengths = new int[runStarts.length];
    Arrays.setAll(runStarts, run -> places[firsts[run]]);
    Arrays.setAll(runLengths, run -> firsts[run + 1] - firsts[run]);
    firstWord = count == 0 ? 0 : places[0] / PER_WORD;
    mask = new long[count == 0 ? 0 : places[count - 1] / PER_WORD + 1 - firstWord];
    for (int place : places) {
      mask[place / PER_WORD - firstWord] |= 1L << (2 * (place % PER_WORD));
    }
  }

  int count() {
    return places.length;
  }

  /** These people's two-bit codes, from everybody's. */
  long[] pick(long[] all) {
    long[] words = new long[TwoBitVector.wordsFor(count())];
    for (int run = 0, filled = 0; run < runStarts.length; filled += runLengths[run++]) {
      long codes =
          (all[runStarts[run] / PER_WORD] >>> (2 * (runStarts[run] % PER_WORD)))
              & (-1L >>> (2 * (PER_WORD - runLengths[run])));
      int place = filled % PER_WORD;
      words[filled / PER_WORD] |= codes << (2 * place);
      if (place + runLengths[run] > PER_WORD) {
        words[filled / PER_WORD + 1] = codes >>> (2 * (PER_WORD - place));
      }
    }
    return words;
  }

  /** These people's dosages, from everybody's. */
  char[] pick(char[] all) {
    char[] dosages = new char[count()];
    for (int i = 0; i < dosages.length; i++) {
      dosages[i] = all[places[i]];
    }
    return dosages;
  }

  /** How many of these people have each of the four codes. */
  int[] countCodes(long[] all) {
    int ones = 0;
    int twos = 0;
    int threes = 0;
    for (int w = 0; w < mask.length; w++) {
      long low = all[firstWord + w] & mask[w];
      long high = (all[firstWord + w] >>> 1) & mask[w];
      ones += Long.bitCount(low & ~high);
      twos += Long.bitCount(high & ~low);
      threes += Long.bitCount(low & high);
    }
    return new int[] {count() - ones - twos - threes, ones, twos, threes};
  }
}
