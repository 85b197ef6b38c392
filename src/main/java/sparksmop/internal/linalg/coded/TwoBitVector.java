package sparksmop.internal.linalg.coded;

import java.util.Arrays;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A vector whose entries are 0, 1, 2 or one other number, at two bits each. Genotypes are such,
 * with the mean as the other number, and so are indicators and signs. Codes 0 to 2 stand for
 * themselves and code 3 for the other number. Entry i is in bits 2i and 2i + 1 of a run of words,
 * whose unused bits are 0. Nobody writes to the words.
 */
public final class TwoBitVector implements CodedVector {
  public static final int PER_WORD = 32;

  /** The lower bit of every code in a word. */
  public static final long LOW_BITS = 0x5555_5555_5555_5555L;

  /** The other number of a vector that needs none. Products with such a vector are faster. */
  public static final double NO_OTHER = 3;

  private static final long serialVersionUID = 1L;

  /**
   * With at most one other number in so many entries, listing their rows halves a product's time.
   */
  private static final int RARE = 32;

  /** A smaller other number would lose its digits in 3 + (other − 3). */
  private static final double LEAST_LISTED = 0.03;

  private static final int[] NO_ROWS = {};

  private final long[] words;
  private final int at;
  private final int length;
  private final double other;
  private transient volatile int @Nullable [] listed;

  /** A view of the words from this place on. */
  public TwoBitVector(long[] words, int at, int length, double other) {
    this(words, at, length, other, null);
  }

  /** The same, with its {@link #listedRows} if they are known. */
  public TwoBitVector(long[] words, int at, int length, double other, int @Nullable [] listed) {
    this.words = words;
    this.at = at;
    this.length = length;
    this.other = other;
    this.listed = listed;
  }

  /** These entries at two bits each, or null if that cannot hold them. */
  public static @Nullable TwoBitVector of(double[] entries) {
    double other = otherAmong(entries, 0, entries.length);
    if (Double.isNaN(other)) {
      return null;
    }
    long[] words = new long[wordsFor(entries.length)];
    for (int i = 0; i < entries.length; i++) {
      put(words, i, entries[i]);
    }
    return new TwoBitVector(words, 0, entries.length, other);
  }

  /** The number of words that hold so many entries. */
  public static int wordsFor(int length) {
    return (length + PER_WORD - 1) / PER_WORD;
  }

  /** The other number among values[from, to), or NaN if two bits cannot hold them. */
  public static double otherAmong(double[] values, int from, int to) {
    double other = Double.NaN;
    for (int k = from; k < to; k++) {
      if (codeOf(values[k]) == 3 && values[k] != other) {
        if (!Double.isNaN(other)) {
          return Double.NaN;
        }
        other = values[k];
      }
    }
    return Double.isNaN(other) ? NO_OTHER : other;
  }

  /** Sets the code of an entry that is still 0. */
  public static void put(long[] words, int index, double value) {
    words[index / PER_WORD] |= codeOf(value) << (2 * (index % PER_WORD));
  }

  private static long codeOf(double value) {
    return value == 0 ? 0 : value == 1 ? 1 : value == 2 ? 2 : 3;
  }

  @Override
  public int length() {
    return length;
  }

  @Override
  public double other() {
    return other;
  }

  @Override
  public boolean hasOther() {
    return other != NO_OTHER;
  }

  @Override
  public double step() {
    return 1;
  }

  @Override
  public long bytes() {
    return (long) Long.BYTES * wordsFor(length) + (long) Integer.BYTES * listedRows().length;
  }

  /** The codes of entries 32·index to 32·index + 31. */
  public long word(int index) {
    return words[at + index];
  }

  /** The array that holds the codes, from {@link #start} on. Not to be written to. */
  public long[] array() {
    return words;
  }

  public int start() {
    return at;
  }

  /** A copy of the codes. */
  public long[] words() {
    return Arrays.copyOfRange(words, at, at + wordsFor(length));
  }

  /** How many entries have code 3. */
  public int otherCount() {
    int count = 0;
    for (int w = 0; w < wordsFor(length); w++) {
      count += Long.bitCount(otherBits(w));
    }
    return count;
  }

  @Override
  public void forEachOther(IntConsumer place) {
    for (int w = 0; w < wordsFor(length); w++) {
      for (long bits = otherBits(w); bits != 0; bits &= bits - 1) {
        place.accept(w * PER_WORD + Long.numberOfTrailingZeros(bits) / 2);
      }
    }
  }

  /**
   * The rows of the other number, if a product should take code 3 as 3 and then correct those rows.
   * Otherwise none. Not to be written to.
   */
  public int[] listedRows() {
    if (!hasOther()) {
      return NO_ROWS;
    }
    int[] rows = listed;
    if (rows == null) {
      IntStream.Builder found = IntStream.builder();
      if (Math.abs(other) >= LEAST_LISTED && otherCount() <= length / RARE) {
        forEachOther(found);
      }
      rows = found.build().toArray();
      listed = rows;
    }
    return rows;
  }

  /** What the listed rows add to a product with y that took code 3 as 3. */
  double listedCorrection(double[] y) {
    double sum = 0;
    for (int row : listedRows()) {
      sum += y[row];
    }
    return sum * (other - NO_OTHER);
  }

  /** The same for a sum to which this multiple of the codes was added. */
  void addListedCorrection(double multiple, double[] sum) {
    for (int row : listedRows()) {
      sum[row] += multiple * (other - NO_OTHER);
    }
  }

  /** A copy with 2 − entry in each place, which counts a variant's other allele. */
  @Override
  public Shifted shifted(double[] scales) {
    long[] flipped = new long[wordsFor(length)];
    Arrays.setAll(flipped, w -> word(w) ^ (~word(w) & LOW_BITS) << 1);
    flipped[flipped.length - 1] &= -1L >>> (-2 * length);
    return new Shifted(
        new TwoBitVector(flipped, 0, length, otherCount() == 0 ? NO_OTHER : 2 - other), -1);
  }

  private long otherBits(int index) {
    return word(index) & (word(index) >>> 1) & LOW_BITS;
  }

  @Override
  public double get(int index) {
    return code(index) == 3 ? other : code(index);
  }

  private int code(int index) {
    return (int) (word(index / PER_WORD) >>> (2 * (index % PER_WORD))) & 3;
  }

  @Override
  public double[] toArray() {
    double[] padded = new double[PER_WORD * wordsFor(length)];
    expand(0, length, padded, 0);
    return padded.length == length ? padded : Arrays.copyOf(padded, length);
  }

  @Override
  public void expand(int first, int count, double[] out, int outAt) {
    TwoBitKernels.BEST.expand(words, at + first / PER_WORD, wordsFor(count), other, out, outAt);
  }

  @Override
  public double dot(double[] y) {
    int whole = y.length / PER_WORD;
    double three = listedRows().length > 0 ? NO_OTHER : other;
    double sum = TwoBitKernels.BEST.dot(words, at, whole, three, y);
    for (int i = whole * PER_WORD; i < length; i++) {
      sum += (code(i) == 3 ? three : code(i)) * y[i];
    }
    return sum + listedCorrection(y);
  }

  @Override
  public double dot(double[] scales, double[] y) {
    int whole = length / PER_WORD;
    double sum = TwoBitKernels.BEST.dot(words, at, whole, other, scales, y);
    for (int i = whole * PER_WORD; i < length; i++) {
      sum += get(i) * scales[i] * y[i];
    }
    return sum;
  }

  @Override
  public double squaredNorm(double[] scales) {
    long[] twos = new long[wordsFor(length)];
    Arrays.setAll(twos, w -> word(w) >>> 1 & ~word(w) & LOW_BITS);
    // The square of 2 is 2 more than itself.
    return new TwoBitVector(words, at, length, other * other).dot(scales, scales)
        + 2 * new TwoBitVector(twos, 0, length, NO_OTHER).dot(scales, scales);
  }

  @Override
  public TwoBitVector withoutOther() {
    long[] plain = new long[wordsFor(length)];
    Arrays.setAll(plain, w -> word(w) - 3 * otherBits(w));
    return new TwoBitVector(plain, 0, length, NO_OTHER);
  }

  /** 1 for the other number, and 0 for the rest. */
  public TwoBitVector whereOther() {
    long[] marks = new long[wordsFor(length)];
    Arrays.setAll(marks, this::otherBits);
    return new TwoBitVector(marks, 0, length, NO_OTHER);
  }

  @Override
  public void addTo(double multiple, double[] scales, double[] sum) {
    int whole = length / PER_WORD;
    TwoBitKernels.BEST.add(words, at, whole, other, multiple, scales, sum);
    for (int i = whole * PER_WORD; i < length; i++) {
      sum[i] += multiple * scales[i] * get(i);
    }
  }

  /**
   * A vector for many calls of {@link #dot(double[])}: padded if it is so short that the entries
   * after the last whole word would take much of the time.
   */
  public static double[] padded(double[] y) {
    return y.length > 128 * PER_WORD ? y : Arrays.copyOf(y, PER_WORD * wordsFor(y.length));
  }
}
