package sparksmop.internal.linalg.coded;

import static sparksmop.internal.linalg.coded.DosageKernels.BEST;
import static sparksmop.internal.linalg.coded.DosageKernels.SCALAR;
import static sparksmop.internal.linalg.coded.TwoBitVector.PER_WORD;

import java.util.Arrays;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import sparksmop.internal.linalg.Vectors;

/**
 * A vector of numbers from 0 to 2 at 16 bits each, in steps of 2⁻¹⁴ as PLINK 2 stores dosages. One
 * other number stands in for the entries that are missing. Nobody writes to the codes.
 */
public final class DosageVector implements CodedVector {
  /** The code of 1. */
  public static final int ONE = 1 << 14;

  /** The code of the other number. */
  public static final char MISSING = 0xffff;

  private static final long serialVersionUID = 1L;
  private static final double STEP = 1.0 / ONE;

  private final char[] codes;
  private final double other;
  private final int origin;
  private final boolean anyMissing;

  public DosageVector(char[] codes, double other) {
    this(codes, other, 0, anyMissing(codes));
  }

  private DosageVector(char[] codes, double other, int origin, boolean anyMissing) {
    this.codes = codes;
    this.other = other;
    this.origin = origin;
    this.anyMissing = anyMissing;
  }

  private static boolean anyMissing(char[] codes) {
    for (char code : codes) {
      if (code == MISSING) {
        return true;
      }
    }
    return false;
  }

  /** A view that is centred to the nearest step. */
  @Override
  public Shifted shifted(double[] scales) {
    double mean = ONE * dot(scales, scales) / Vectors.dot(scales, scales);
    // The kernels hold the origin in a short.
    int moved = (int) Math.max(0, Math.min(Short.MAX_VALUE, origin + Math.rint(mean)));
    return new Shifted(
        new DosageVector(codes, other - (moved - origin) * STEP, moved, anyMissing), 1);
  }

  /** The codes themselves, not a copy. */
  public char[] codes() {
    return codes;
  }

  /** The code of 0, which is 0 unless the vector is {@link #shifted}. */
  public int origin() {
    return origin;
  }

  /** An entry over the step. */
  double steps(int index) {
    char code = codes[index];
    return code == MISSING ? other * ONE : code - origin;
  }

  @Override
  public int length() {
    return codes.length;
  }

  @Override
  public long bytes() {
    return (long) Character.BYTES * codes.length;
  }

  @Override
  public double step() {
    return STEP;
  }

  @Override
  public double other() {
    return other;
  }

  @Override
  public boolean hasOther() {
    return anyMissing;
  }

  @Override
  public void forEachOther(IntConsumer place) {
    for (int i = 0; i < codes.length; i++) {
      if (codes[i] == MISSING) {
        place.accept(i);
      }
    }
  }

  @Override
  public DosageVector withoutOther() {
    return new DosageVector(codes, 0, origin, anyMissing);
  }

  @Override
  public double get(int index) {
    return STEP * steps(index);
  }

  @Override
  public double[] toArray() {
    double[] entries = new double[codes.length];
    decode(0, codes.length, entries, 0);
    return entries;
  }

  @Override
  public void expand(int first, int count, double[] out, int outAt) {
    int rounded = PER_WORD * TwoBitVector.wordsFor(count);
    int present = Math.min(rounded, codes.length - first);
    decode(first, first + present, out, outAt - first);
    Arrays.fill(out, outAt + present, outAt + rounded, 0);
  }

  @Override
  public double dot(double[] y) {
    return STEP * (BEST.dot(this, 0, whole(), y) + SCALAR.dot(this, whole(), length(), y));
  }

  @Override
  public double dot(double[] scales, double[] y) {
    return STEP
        * (BEST.dot(this, 0, whole(), scales, y) + SCALAR.dot(this, whole(), length(), scales, y));
  }

  /** Σ entry² · weight. */
  public double squares(double[] weights) {
    return STEP
        * STEP
        * (BEST.squares(this, 0, whole(), weights)
            + SCALAR.squares(this, whole(), length(), weights));
  }

  @Override
  public double squaredNorm(double[] scales) {
    return squares(Vectors.times(scales, scales));
  }

  @Override
  public void addTo(double multiple, double[] scales, double[] sum) {
    BEST.add(this, 0, whole(), multiple * STEP, scales, sum);
    SCALAR.add(this, whole(), length(), multiple * STEP, scales, sum);
  }

  /** Adds the multiples of those vectors that are dosages, two for each pass over the sum. */
  static void addAll(SharedVector[] vectors, double[] multiples, double[] sum) {
    int[] own =
        IntStream.range(0, vectors.length)
            .filter(j -> vectors[j] instanceof DosageVector)
            .toArray();
    for (int i = 0; i < own.length; i += 2) {
      boolean paired = i + 1 < own.length;
      DosageVector x = (DosageVector) vectors[own[i]];
      DosageVector y = paired ? (DosageVector) vectors[own[i + 1]] : x;
      double a = STEP * multiples[own[i]];
      double b = paired ? STEP * multiples[own[i + 1]] : 0;
      BEST.addTwo(x, y, 0, x.whole(), a, b, sum);
      SCALAR.addTwo(x, y, x.whole(), x.length(), a, b, sum);
    }
  }

  private void decode(int from, int to, double[] out, int shift) {
    int split = Math.min(to, whole());
    BEST.expand(this, from, split, STEP, out, shift);
    SCALAR.expand(this, split, to, STEP, out, shift);
  }

  /** The rows that the fast loops take. */
  private int whole() {
    return codes.length / PER_WORD * PER_WORD;
  }
}
