package sparksmop.internal.linalg.coded;

import java.io.Serializable;
import java.util.Arrays;

/**
 * A vector of numbers from 0 to 2 at 16 bits each, in steps of 2⁻¹⁴ as PLINK 2 stores dosages. One
 * other number stands in for the entries that are missing. Nobody writes to the codes.
 */
public final class DosageVector implements Serializable {
  /** The code of 1. */
  public static final int ONE = 1 << 14;

  /** The code of the other number. */
  public static final char MISSING = 0xffff;

  private static final long serialVersionUID = 1L;
  private static final double STEP = 1.0 / ONE;

  private final char[] codes;
  private final double other;

  public DosageVector(char[] codes, double other) {
    this.codes = codes;
    this.other = other;
  }

  public int length() {
    return codes.length;
  }

  public double other() {
    return other;
  }

  /** The codes themselves, not a copy. */
  public char[] codes() {
    return codes;
  }

  public double get(int index) {
    char code = codes[index];
    return code == MISSING ? other : code * STEP;
  }

  public double[] toArray() {
    double[] entries = new double[codes.length];
    decode(0, codes.length, entries, 0);
    return entries;
  }

  /** Writes so many entries, rounded up as {@link TwoBitVector#expand} does; 0 past the end. */
  public void expand(int first, int count, double[] out, int outAt) {
    int rounded = TwoBitVector.PER_WORD * TwoBitVector.wordsFor(count);
    int present = Math.min(rounded, codes.length - first);
    decode(first, present, out, outAt);
    Arrays.fill(out, outAt + present, outAt + rounded, 0);
  }

  /** The product with y, which may be longer. */
  public double dot(double[] y) {
    double s0 = 0;
    double s1 = 0;
    double s2 = 0;
    double s3 = 0;
    int i = 0;
    for (; i < codes.length - 3; i += 4) {
      s0 += get(i) * y[i];
      s1 += get(i + 1) * y[i + 1];
      s2 += get(i + 2) * y[i + 2];
      s3 += get(i + 3) * y[i + 3];
    }
    for (; i < codes.length; i++) {
      s0 += get(i) * y[i];
    }
    return (s0 + s1) + (s2 + s3);
  }

  /** Σ entry · scale · y. */
  public double dot(double[] scales, double[] y) {
    double even = 0;
    double odd = 0;
    int i = 0;
    for (; i < codes.length - 1; i += 2) {
      even += get(i) * scales[i] * y[i];
      odd += get(i + 1) * scales[i + 1] * y[i + 1];
    }
    return even + odd + (i < codes.length ? get(i) * scales[i] * y[i] : 0);
  }

  /** Adds multiple · scale · entry to each place of the sum. */
  public void addTo(double multiple, double[] scales, double[] sum) {
    for (int i = 0; i < codes.length; i++) {
      sum[i] += multiple * scales[i] * get(i);
    }
  }

  private void decode(int first, int count, double[] out, int outAt) {
    for (int k = 0; k < count; k++) {
      out[outAt + k] = get(first + k);
    }
  }
}
