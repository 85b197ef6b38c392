package sparksmop.internal.linalg;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.linalg.coded.CodedVector;
import sparksmop.internal.linalg.coded.PlainVector;
import sparksmop.internal.linalg.coded.SharedVector;
import sparksmop.internal.linalg.coded.TwoBitVector;

/**
 * A vector with a subspace projected out. A dense one is stored projected. A sparse or shared one
 * stays as it is, and carries the coordinates of the part that products must leave out.
 */
public final class DesignVector {
  /** Columns up to this long stay in cache, where dense products are by far the faster. */
  private static final int SHORT = 1024;

  /** Shorter shared vectors are stored dense: most of their entries would miss the fast loops. */
  private static final int SHORTEST_SHARED = 128;

  /** Leaving out more than this share of a vector's length would cancel its digits. */
  private static final double MOST_LEFT_OUT = 0.9;

  /** A copy of codes takes up to 32 times their memory, so they may lose two digits. */
  private static final double MOST_LEFT_OUT_OF_CODES = 0.995;

  private static final double[] NOTHING = {};

  final int @Nullable [] rows;

  /** The stored entries. For a shared vector, what each row's entry is multiplied by. */
  final double[] values;

  final @Nullable SharedVector shared;

  /** What all entries of a shared vector are multiplied by. */
  final double factor;

  final double[] leftOut;
  private final double squaredNorm;
  private final double unprojectedNorm;

  /** The id of its column, or of the first in a sum. Neighbours are often alike. */
  private final long place;

  private DesignVector(
      long place, int @Nullable [] rows, double[] values, double[] leftOut, double norm) {
    this(place, rows, values, null, 1, leftOut, Vectors.dot(values, values), norm);
  }

  private DesignVector(
      long place,
      int @Nullable [] rows,
      double[] values,
      @Nullable SharedVector shared,
      double factor,
      double[] leftOut,
      double storedSquares,
      double norm) {
    this.place = place;
    this.rows = rows;
    this.values = values;
    this.shared = shared;
    this.factor = factor;
    this.leftOut = leftOut;
    unprojectedNorm = norm;
    squaredNorm = storedSquares - Vectors.dot(leftOut, leftOut);
  }

  /**
   * The vector of factor · scale · entry, which shares the entries and the scales. Shared vectors
   * that meet in a matrix or a product must have equal scales.
   */
  public static DesignVector of(
      long place, SharedVector shared, double factor, double[] scales, Subspace removed) {
    int length = shared.length();
    if (length >= SHORTEST_SHARED) {
      double norm = Math.abs(factor) * Math.sqrt(shared.squaredNorm(scales));
      DesignVector vector = sharing(place, shared, factor, scales, removed, norm, norm);
      // Most of a column may be its mean, which an intercept takes away.
      if (vector == null && removed.absorb(scales.clone())) {
        SharedVector.Shifted moved = shared.shifted(scales);
        double rest = Math.abs(factor) * Math.sqrt(moved.vector().squaredNorm(scales));
        vector = sharing(place, moved.vector(), moved.sign() * factor, scales, removed, rest, norm);
      }
      if (vector != null) {
        return vector;
      }
    }
    double[] dense = new double[length];
    shared.addTo(factor, scales, dense);
    return of(place, length, null, dense, removed);
  }

  /** Null if too much of the entries would be left out. */
  private static @Nullable DesignVector sharing(
      long place,
      SharedVector shared,
      double factor,
      double[] scales,
      Subspace removed,
      double storedNorm,
      double norm) {
    double[] leftOut =
        removed.basis().stream().mapToDouble(unit -> factor * shared.dot(scales, unit)).toArray();
    double most = shared instanceof CodedVector ? MOST_LEFT_OUT_OF_CODES : MOST_LEFT_OUT;
    return Vectors.norm(leftOut) < most * storedNorm
        ? new DesignVector(
            place, null, scales, shared, factor, leftOut, storedNorm * storedNorm, norm)
        : null;
  }

  /** A vector that is no column of the input. */
  public static DesignVector dense(double[] values) {
    return new DesignVector(0, null, values, NOTHING, Vectors.norm(values));
  }

  /** What is left of a vector of this length; nothing, if rounding explains it. */
  public static DesignVector dense(double[] values, double lengthBefore) {
    return Vectors.norm(values) <= Subspace.ROUNDING * lengthBefore
        ? new DesignVector(0, new int[0], NOTHING, NOTHING, 0)
        : new DesignVector(0, null, values, NOTHING, lengthBefore);
  }

  /** Shares the arrays where it can, and never writes to them. Null rows mean every row. */
  public static DesignVector of(
      long place, int length, int @Nullable [] rows, double[] values, Subspace removed) {
    double norm = Vectors.norm(values);
    double[] dense = values;
    if (rows != null) {
      if (staysSparse(rows.length, length)) {
        double[] leftOut = removed.coordinates(rows, values);
        if (Vectors.norm(leftOut) <= MOST_LEFT_OUT * norm) {
          return new DesignVector(place, rows, values, leftOut, norm);
        }
      }
      dense = new double[length];
      sparseAdd(1, rows, values, dense);
    }
    if (removed.rank() > 0) {
      dense = rows == null ? dense.clone() : dense;
      if (removed.absorb(dense)) {
        return new DesignVector(place, new int[0], NOTHING, NOTHING, 0);
      }
    }
    return new DesignVector(place, null, dense, NOTHING, norm);
  }

  /**
   * The same vector with each row multiplied by a factor, and another subspace removed, which must
   * hold the present one under those factors.
   *
   * @param sharedScales the factors times the scales that shared vectors share
   */
  public DesignVector withRowsScaled(double[] factors, double[] sharedScales, Subspace removed) {
    if (shared != null) {
      return of(place, shared, factor, sharedScales, removed);
    }
    double[] own = rows == null ? factors : Vectors.gather(factors, rows);
    return of(place, factors.length, rows, Vectors.times(values, own), removed);
  }

  /**
   * The same vector stored projected, unless it is sparse. A sparse vector's part in the subspace
   * is small, but of shared entries it can be most of the vector.
   */
  public DesignVector projected(Subspace removed) {
    return isProjected() || rows != null
        ? this
        : of(place, values.length, null, stored(values.length), removed);
  }

  /** The sum of the vectors times their multiples. */
  public static DesignVector sum(int length, DesignVector[] terms, double[] multiples) {
    double[] dense = new double[length];
    double[] leftOut = NOTHING;
    double unprojected = 0;
    long entries = 0;
    for (int i = 0; i < terms.length; i++) {
      terms[i].addTo(multiples[i], dense);
      leftOut = Arrays.copyOf(leftOut, Math.max(leftOut.length, terms[i].leftOut.length));
      Vectors.add(multiples[i], terms[i].leftOut, leftOut);
      unprojected += terms[i].unprojectedNorm;
      entries += terms[i].entries();
    }
    if (!staysSparse(entries, length)) {
      return new DesignVector(terms[0].place, null, dense, leftOut, unprojected);
    }
    int[] rows = Vectors.support(dense);
    return new DesignVector(
        terms[0].place, rows, Vectors.gather(dense, rows), leftOut, unprojected);
  }

  private static boolean staysSparse(long entries, int length) {
    return entries * (length <= SHORT ? 10 : 2) < length;
  }

  /** How many entries lie in rows before this one, given that so many do. */
  int entriesAbove(int row, int atLeast) {
    if (rows == null) {
      return Math.min(row, values.length);
    }
    // Forwards, a cache line at a time: these entries are read next, unlike those a bisection
    // visits.
    int count = atLeast;
    while (count + 16 < rows.length && rows[count + 16] < row) {
      count += 16;
    }
    while (count < rows.length && rows[count] < row) {
      count++;
    }
    return count;
  }

  public long place() {
    return place;
  }

  public double squaredNorm() {
    return Math.max(squaredNorm, 0);
  }

  /** The length before projection, which sets the size of rounding errors; 0 if nothing is left. */
  public double unprojectedNorm() {
    return unprojectedNorm;
  }

  /** The memory that it takes, apart from the scales, and from a column's own values or codes. */
  public long bytesBeside(double[] heldValues, @Nullable CodedVector heldCodes) {
    double[] doubles =
        shared instanceof PlainVector plain ? plain.values() : shared == null ? values : heldValues;
    long flipped = shared instanceof TwoBitVector codes && codes != heldCodes ? codes.bytes() : 0;
    return flipped
        + (long) Double.BYTES * (leftOut.length + (doubles == heldValues ? 0 : doubles.length));
  }

  /**
   * Whether the stored entries are the projected ones, so that a sum of them needs no projection.
   */
  public boolean isProjected() {
    return leftOut.length == 0;
  }

  /**
   * The coordinates, in the subspace's basis, of what the stored entries have too much. Not to be
   * written to.
   */
  public double[] leftOut() {
    return leftOut;
  }

  boolean isSparse() {
    return rows != null;
  }

  boolean isDense() {
    return rows == null && shared == null;
  }

  /** The stored entries, one for each row. Not to be written to. */
  double[] stored(int length) {
    if (isDense()) {
      return values;
    }
    double[] dense = new double[length];
    addTo(1, dense);
    return dense;
  }

  private int entries() {
    return values.length;
  }

  /** The rows of the entries where the vector is stored sparse; otherwise null. */
  public int @Nullable [] sparseRows() {
    return rows;
  }

  /** The entries in {@link #sparseRows}, before projection. Not to be written to. */
  public double[] sparseValues() {
    return values;
  }

  /** The cost of a product, in dense multiply-adds. */
  public long work() {
    return rows == null ? values.length : 2L * values.length;
  }

  /** The product with a vector that is orthogonal to the subspace. */
  public double dot(double[] y) {
    if (shared != null) {
      return factor * shared.dot(values, y);
    }
    return rows == null ? Vectors.dot(values, y) : sparseDot(rows, values, y);
  }

  /** Adds a multiple of the stored entries; the caller projects the sum. */
  public void addTo(double multiple, double[] sum) {
    if (shared != null) {
      shared.addTo(multiple * factor, values, sum);
    } else if (rows == null) {
      Vectors.add(multiple, values, sum);
    } else {
      sparseAdd(multiple, rows, values, sum);
    }
  }

  /** What the product of two vectors' stored entries exceeds their true product by. */
  double overlap(DesignVector other) {
    double sum = 0;
    for (int i = Math.min(leftOut.length, other.leftOut.length) - 1; i >= 0; i--) {
      sum += leftOut[i] * other.leftOut[i];
    }
    return sum;
  }

  /** Whether the entries are exactly the other's times the sign. */
  public boolean isCopyOf(DesignVector other, int sign) {
    if (values.length != other.values.length || !Arrays.equals(rows, other.rows)) {
      return false;
    }
    double[] own = shared == null ? values : stored(values.length);
    double[] others = other.shared == null ? other.values : other.stored(values.length);
    for (int i = 0; i < own.length; i++) {
      if (own[i] != sign * others[i]) {
        return false;
      }
    }
    return true;
  }

  static double sparseDot(int[] rows, double[] values, double[] y) {
    double even = 0;
    double odd = 0;
    int k = 0;
    for (; k + 1 < rows.length; k += 2) {
      even += values[k] * y[rows[k]];
      odd += values[k + 1] * y[rows[k + 1]];
    }
    return even + odd + (k < rows.length ? values[k] * y[rows[k]] : 0);
  }

  private static void sparseAdd(double multiple, int[] rows, double[] values, double[] sum) {
    for (int k = 0; k < rows.length; k++) {
      sum[rows[k]] += multiple * values[k];
    }
  }
}
