package sparksmop.internal.simd;

import static jdk.incubator.vector.VectorOperators.I2F;
import static jdk.incubator.vector.VectorOperators.LSHR;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.LongVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;
import sparksmop.internal.linalg.coded.RoughKernels;
import sparksmop.internal.linalg.coded.TwoBitVector;

/**
 * The single-precision loops on vector instructions. Each is one flat loop with its decoding
 * written out, since the compiler puts the vectors of a nested loop or a long method on the heap.
 */
public final class VectorRoughKernels implements RoughKernels {
  private static final VectorSpecies<Float> FLOATS = FloatVector.SPECIES_PREFERRED;
  private static final VectorSpecies<Integer> INTS = FLOATS.withLanes(int.class);
  private static final VectorSpecies<Long> WORDS = FLOATS.withLanes(long.class);
  private static final int LANES = FLOATS.length();
  private static final int LOG_LANES = Integer.numberOfTrailingZeros(LANES);

  @Override
  public int lanes() {
    return LANES;
  }

  @Override
  public void dotFour(TwoBitVector[] vectors, float[] y, double[] out) {
    long[] words0 = vectors[0].array();
    int at0 = vectors[0].start();
    long[] words1 = vectors[1].array();
    int at1 = vectors[1].start();
    long[] words2 = vectors[2].array();
    int at2 = vectors[2].start();
    long[] words3 = vectors[3].array();
    int at3 = vectors[3].start();
    int lastWord = TwoBitVector.wordsFor(vectors[0].length()) - LANES / 2;
    IntVector first = IntVector.broadcast(INTS, 3);
    IntVector second = IntVector.broadcast(INTS, 12);
    FloatVector s0 = FloatVector.zero(FLOATS), s1 = s0, s2 = s0, s3 = s0;
    for (int i = 0; i < y.length; i += 2 * LANES) {
      int word = Math.min(lastWord, (i >>> (LOG_LANES + 4)) << (LOG_LANES - 1));
      int shift = (i >>> (LOG_LANES - 1)) & 31;
      IntVector v0 =
          LongVector.fromArray(WORDS, words0, at0 + word).reinterpretAsInts().lanewise(LSHR, shift);
      IntVector v1 =
          LongVector.fromArray(WORDS, words1, at1 + word).reinterpretAsInts().lanewise(LSHR, shift);
      IntVector v2 =
          LongVector.fromArray(WORDS, words2, at2 + word).reinterpretAsInts().lanewise(LSHR, shift);
      IntVector v3 =
          LongVector.fromArray(WORDS, words3, at3 + word).reinterpretAsInts().lanewise(LSHR, shift);
      FloatVector even = FloatVector.fromArray(FLOATS, y, i);
      FloatVector odd = FloatVector.fromArray(FLOATS, y, i + LANES);
      s0 = ((FloatVector) v0.and(first).convert(I2F, 0)).fma(even, s0);
      s1 = ((FloatVector) v1.and(first).convert(I2F, 0)).fma(even, s1);
      s2 = ((FloatVector) v2.and(first).convert(I2F, 0)).fma(even, s2);
      s3 = ((FloatVector) v3.and(first).convert(I2F, 0)).fma(even, s3);
      s0 = ((FloatVector) v0.and(second).convert(I2F, 0)).fma(odd, s0);
      s1 = ((FloatVector) v1.and(second).convert(I2F, 0)).fma(odd, s1);
      s2 = ((FloatVector) v2.and(second).convert(I2F, 0)).fma(odd, s2);
      s3 = ((FloatVector) v3.and(second).convert(I2F, 0)).fma(odd, s3);
    }
    out[0] = s0.reduceLanes(VectorOperators.ADD);
    out[1] = s1.reduceLanes(VectorOperators.ADD);
    out[2] = s2.reduceLanes(VectorOperators.ADD);
    out[3] = s3.reduceLanes(VectorOperators.ADD);
  }

  @Override
  public void addFour(TwoBitVector[] vectors, double[] multiples, float[] sum) {
    long[] words0 = vectors[0].array();
    int at0 = vectors[0].start();
    long[] words1 = vectors[1].array();
    int at1 = vectors[1].start();
    long[] words2 = vectors[2].array();
    int at2 = vectors[2].start();
    long[] words3 = vectors[3].array();
    int at3 = vectors[3].start();
    int lastWord = TwoBitVector.wordsFor(vectors[0].length()) - LANES / 2;
    IntVector first = IntVector.broadcast(INTS, 3);
    IntVector second = IntVector.broadcast(INTS, 12);
    FloatVector a0 = FloatVector.broadcast(FLOATS, (float) multiples[0]);
    FloatVector a1 = FloatVector.broadcast(FLOATS, (float) multiples[1]);
    FloatVector a2 = FloatVector.broadcast(FLOATS, (float) multiples[2]);
    FloatVector a3 = FloatVector.broadcast(FLOATS, (float) multiples[3]);
    for (int i = 0; i < sum.length; i += 2 * LANES) {
      int word = Math.min(lastWord, (i >>> (LOG_LANES + 4)) << (LOG_LANES - 1));
      int shift = (i >>> (LOG_LANES - 1)) & 31;
      IntVector v0 =
          LongVector.fromArray(WORDS, words0, at0 + word).reinterpretAsInts().lanewise(LSHR, shift);
      IntVector v1 =
          LongVector.fromArray(WORDS, words1, at1 + word).reinterpretAsInts().lanewise(LSHR, shift);
      IntVector v2 =
          LongVector.fromArray(WORDS, words2, at2 + word).reinterpretAsInts().lanewise(LSHR, shift);
      IntVector v3 =
          LongVector.fromArray(WORDS, words3, at3 + word).reinterpretAsInts().lanewise(LSHR, shift);
      FloatVector even = FloatVector.fromArray(FLOATS, sum, i);
      FloatVector odd = FloatVector.fromArray(FLOATS, sum, i + LANES);
      even = ((FloatVector) v0.and(first).convert(I2F, 0)).fma(a0, even);
      even = ((FloatVector) v1.and(first).convert(I2F, 0)).fma(a1, even);
      even = ((FloatVector) v2.and(first).convert(I2F, 0)).fma(a2, even);
      even = ((FloatVector) v3.and(first).convert(I2F, 0)).fma(a3, even);
      odd = ((FloatVector) v0.and(second).convert(I2F, 0)).fma(a0, odd);
      odd = ((FloatVector) v1.and(second).convert(I2F, 0)).fma(a1, odd);
      odd = ((FloatVector) v2.and(second).convert(I2F, 0)).fma(a2, odd);
      odd = ((FloatVector) v3.and(second).convert(I2F, 0)).fma(a3, odd);
      even.intoArray(sum, i);
      odd.intoArray(sum, i + LANES);
    }
  }
}
