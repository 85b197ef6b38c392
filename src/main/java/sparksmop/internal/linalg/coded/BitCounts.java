package sparksmop.internal.linalg.coded;

import static sparksmop.internal.linalg.coded.TwoBitVector.LOW_BITS;
import static sparksmop.internal.linalg.coded.TwoBitVector.PER_WORD;

import java.util.stream.Stream;

/**
 * Products of two-bit vectors by counting bits, which takes 32 rows at a time. It serves where each
 * row's weight is 0 or 1, as in a fold.
 */
public final class BitCounts {
  /** Both bits of each row whose weight is 1. */
  private final long[] used;

  /** A vector's rows whose entry is 1 or 2, is 2, and is the other number; both bits of each. */
  private record Rows(long[] positive, long[] two, long[] others, double other) {}

  private final Rows[] few;

  /** Prepares the products of a few vectors with others. */
  public BitCounts(TwoBitVector[] vectors, double[] weights) {
    used = new long[TwoBitVector.wordsFor(weights.length)];
    for (int i = 0; i < weights.length; i++) {
      used[i / PER_WORD] |= weights[i] == 0 ? 0 : 3L << (2 * i);
    }
    few = Stream.of(vectors).map(this::rowsOf).toArray(Rows[]::new);
  }

  public static boolean serves(double[] weights) {
    for (double weight : weights) {
      if (weight != 0 && weight != 1) {
        return false;
      }
    }
    return true;
  }

  private Rows rowsOf(TwoBitVector vector) {
    long[] positive = new long[used.length];
    long[] two = new long[used.length];
    long[] others = new long[vector.otherCount() == 0 ? 0 : used.length];
    for (int w = 0; w < used.length; w++) {
      long low = vector.word(w) & used[w] & LOW_BITS;
      long high = (vector.word(w) & used[w]) >>> 1 & LOW_BITS;
      positive[w] = 3 * (low ^ high);
      two[w] = 3 * (high & ~low);
      if (others.length > 0) {
        others[w] = 3 * (high & low);
      }
    }
    return new Rows(positive, two, others, vector.other());
  }

  /** Writes the product of the few's vector i and the many's vector j to out[i][j], for some j. */
  public void products(TwoBitVector[] many, int from, int to, double[][] out) {
    long[] counts = new long[used.length];
    long[] others = new long[used.length];
    for (int j = from; j < to; j++) {
      boolean anyOther = spell(many[j], counts, others);
      for (int i = 0; i < few.length; i++) {
        out[i][j] = sum(few[i], counts) + (anyOther ? many[j].other() * sum(few[i], others) : 0);
      }
    }
  }

  /**
   * Sets as many bits of a row as its entry says, or in the second array one for the other number.
   * Returns whether that occurs.
   */
  private static boolean spell(TwoBitVector vector, long[] counts, long[] others) {
    long anyOther = 0;
    for (int w = 0; w < counts.length; w++) {
      long word = vector.word(w);
      others[w] = word & word >>> 1 & LOW_BITS;
      // Written in place and with masks alone, this loop crashes Java 17's compiler.
      long plain = word - 3 * others[w];
      counts[w] = plain | (plain >>> 1 & LOW_BITS);
      anyOther |= others[w];
    }
    return anyOther != 0;
  }

  /** The sum of a vector's entries, each as often as its row has bits set. */
  private static double sum(Rows rows, long[] bits) {
    int whole = 0;
    for (int w = 0; w < bits.length; w++) {
      whole += Long.bitCount(bits[w] & rows.positive[w]) + Long.bitCount(bits[w] & rows.two[w]);
    }
    int others = 0;
    for (int w = 0; w < rows.others.length; w++) {
      others += Long.bitCount(bits[w] & rows.others[w]);
    }
    return whole + rows.other * others;
  }
}
