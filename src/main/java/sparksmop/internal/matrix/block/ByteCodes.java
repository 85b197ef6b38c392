package sparksmop.internal.matrix.block;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Numbers with few distinct values, as a byte each: its place, unsigned, among the levels. */
record ByteCodes(byte[] codes, double[] levels) {
  private static final int MOST_LEVELS = 256;

  /** Codes that serve fewer numbers for each level save too little to pay for the look-up. */
  private static final int FEWEST_PER_LEVEL = 16;

  private static final int TABLE_BITS = 10;

  /** The codes of these numbers, or null if they have too many distinct values. */
  static @Nullable ByteCodes of(double[] values) {
    double[] levels = new double[Math.min(MOST_LEVELS, values.length / FEWEST_PER_LEVEL)];
    // A hash table of places among the levels, plus 1.
    int[] places = new int[1 << TABLE_BITS];
    byte[] codes = new byte[values.length];
    int count = 0;
    for (int k = 0; k < values.length; k++) {
      long hash = Double.doubleToRawLongBits(values[k]) * 0x9e3779b97f4a7c15L;
      int slot = (int) (hash >>> (Long.SIZE - TABLE_BITS));
      while (places[slot] != 0 && levels[places[slot] - 1] != values[k]) {
        slot = (slot + 1) % places.length;
      }
      if (places[slot] == 0) {
        if (count == levels.length) {
          return null;
        }
        levels[count++] = values[k];
        places[slot] = count;
      }
      codes[k] = (byte) (places[slot] - 1);
    }
    return new ByteCodes(codes, Arrays.copyOf(levels, count));
  }
}
