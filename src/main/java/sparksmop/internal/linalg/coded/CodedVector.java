package sparksmop.internal.linalg.coded;

import java.io.Serializable;
import java.util.function.IntConsumer;

/**
 * A column's entries as small whole codes, one of which stands for some other number, such as the
 * mean for a missing call.
 */
public sealed interface CodedVector extends SharedVector, Serializable
    permits TwoBitVector, DosageVector {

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
}
