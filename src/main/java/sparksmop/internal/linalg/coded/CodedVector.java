package sparksmop.internal.linalg.coded;

import java.io.Serializable;
import java.util.function.IntConsumer;

/**
 * A column's entries as small whole codes, one of which stands for some other number, such as the
 * mean for a missing call. Nobody writes to the codes, so all fits share them, and each brings its
 * own scales for the rows.
 */
public sealed interface CodedVector extends Serializable permits TwoBitVector, DosageVector {
  int length();

  /** The memory that the codes take. */
  long bytes();

  /** A power of 2 of which every entry but the other number is a multiple. */
  double step();

  double other();

  /** Whether a code stands for the other number. Products are faster if none does. */
  boolean hasOther();

  /** Gives the places of the other number, ascending. */
  void forEachOther(IntConsumer place);

  /** The same entries, with 0 for the other number. */
  CodedVector withoutOther();

  double get(int index);

  double[] toArray();

  /** Writes so many entries, rounded up to a multiple of 32, from a first that is one too. */
  void expand(int first, int count, double[] out, int outAt);

  /** The product with y, which may be {@link TwoBitVector#padded}. */
  double dot(double[] y);

  /** Σ entry · scale · y. */
  double dot(double[] scales, double[] y);

  /** Σ (entry · scale)². */
  double squaredNorm(double[] scales);

  /** Adds multiple · scale · entry to each place of the sum. */
  void addTo(double multiple, double[] scales, double[] sum);
}
