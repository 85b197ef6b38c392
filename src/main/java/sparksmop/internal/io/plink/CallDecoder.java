package sparksmop.internal.io.plink;

import static sparksmop.internal.linalg.coded.TwoBitVector.LOW_BITS;
import static sparksmop.internal.linalg.coded.TwoBitVector.PER_WORD;

import java.io.Serializable;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.stream.IntStream;
import sparksmop.internal.linalg.coded.TwoBitVector;

/** Turns a variant's bytes in a .bed into the allele counts of some of its people. */
final class CallDecoder implements Serializable {
  private static final long serialVersionUID = 1L;

  private final int count;

  /** Runs of kept people that lie within one word, so that each moves in one shift. */
  private final int[] runStarts;

  private final int[] runLengths;

  /** Keeps the people at these ascending places. */
  CallDecoder(int[] kept) {
    count = kept.length;
    int[] firsts =
        IntStream.rangeClosed(0, count)
            .filter(
                i -> i == 0 || i == count || kept[i] != kept[i - 1] + 1 || kept[i] % PER_WORD == 0)
            .toArray();
    runStarts = new int[firsts.length - 1];
    runLengths = new int[runStarts.length];
    Arrays.setAll(runStarts, run -> kept[firsts[run]]);
    Arrays.setAll(runLengths, run -> firsts[run + 1] - firsts[run]);
  }

  /**
   * The counts of the first allele, with their mean for a missing call.
   *
   * @param calls little-endian, and padded to whole words
   */
  TwoBitVector decode(ByteBuffer calls) {
    long[] words = new long[TwoBitVector.wordsFor(count)];
    for (int run = 0, filled = 0; run < runStarts.length; filled += runLengths[run++]) {
      long word = calls.getLong(runStarts[run] / PER_WORD * Long.BYTES);
      // 00, 01, 10 and 11 become 2, 3, 1 and 0.
      long codes = (~word & ~LOW_BITS) | ((word ^ (word >>> 1)) & LOW_BITS);
      codes =
          (codes >>> (2 * (runStarts[run] % PER_WORD)))
              & (-1L >>> (2 * (PER_WORD - runLengths[run])));
      int place = filled % PER_WORD;
      words[filled / PER_WORD] |= codes << (2 * place);
      if (place + runLengths[run] > PER_WORD) {
        words[filled / PER_WORD + 1] = codes >>> (2 * (PER_WORD - place));
      }
    }
    TwoBitVector counts = new TwoBitVector(words, 0, count, TwoBitVector.NO_OTHER);
    return counts.otherCount() == 0 ? counts : new TwoBitVector(words, 0, count, mean(counts));
  }

  /** The mean of the calls that are not missing; 0 if all are. */
  static double mean(TwoBitVector calls) {
    long sum = 0;
    for (int w = 0; w < TwoBitVector.wordsFor(calls.length()); w++) {
      sum += Long.bitCount(calls.word(w)) + Long.bitCount(calls.word(w) & ~LOW_BITS);
    }
    int missing = calls.otherCount();
    return (sum - 3.0 * missing) / Math.max(calls.length() - missing, 1);
  }
}
