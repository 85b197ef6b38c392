package sparksmop.internal.simd;

import static sparksmop.internal.linalg.coded.TwoBitVector.LOW_BITS;
import static sparksmop.internal.linalg.coded.TwoBitVector.PER_WORD;

import java.util.stream.IntStream;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.LongVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;
import sparksmop.internal.linalg.coded.TwoBitKernels;
import sparksmop.internal.linalg.coded.TwoBitVector;

/**
 * The two-bit loops on vector instructions. Lane k keeps bits 2k and 2k + 1 of a word, and sets
 * them in the mantissa of 2^(52 − 2k), where the lower one is worth 1. Less that bias, the lane is
 * its code as a double, exactly. Code 3 is first taken out of the word and decoded apart, as 0 or
 * 1.
 *
 * <p>The decoding is written out in each loop: a method that the compiler chose not to inline would
 * put its vectors on the heap. Java takes the distance of a shift modulo 64.
 */
public final class VectorTwoBitKernels implements TwoBitKernels {
  /** At most eight lanes, so that four registers take no more than one word. */
  private static final VectorSpecies<Double> LANES =
      DoubleVector.SPECIES_PREFERRED.length() > 8
          ? DoubleVector.SPECIES_512
          : DoubleVector.SPECIES_PREFERRED;

  private static final VectorSpecies<Long> WORDS = LANES.withLanes(long.class);
  private static final int STEP = LANES.length();
  private static final long[] MASKS =
      IntStream.range(0, 2 * STEP).mapToLong(k -> 3L << (2 * k)).toArray();
  private static final long[] BIASES =
      IntStream.range(0, 2 * STEP)
          .mapToLong(k -> Double.doubleToRawLongBits(Math.scalb(1.0, 52 - 2 * k)))
          .toArray();

  @Override
  public double dot(long[] words, int at, int count, double other, double[] y) {
    return other == TwoBitVector.NO_OTHER
        ? dotCodes(words, at, count, y)
        : dotWithOther(words, at, count, other, y);
  }

  private static double dotCodes(long[] words, int at, int count, double[] y) {
    LongVector mask0 = LongVector.fromArray(WORDS, MASKS, 0);
    LongVector mask1 = LongVector.fromArray(WORDS, MASKS, STEP);
    LongVector bias0 = LongVector.fromArray(WORDS, BIASES, 0);
    LongVector bias1 = LongVector.fromArray(WORDS, BIASES, STEP);
    DoubleVector zero0 = bias0.reinterpretAsDoubles();
    DoubleVector zero1 = bias1.reinterpretAsDoubles();
    DoubleVector s0 = DoubleVector.zero(LANES), s1 = s0, s2 = s0, s3 = s0;
    for (int i = 0; i < count * PER_WORD; i += 4 * STEP) {
      long word = words[at + (i >>> 5)] >>> (2 * i);
      LongVector low = LongVector.broadcast(WORDS, word);
      LongVector high = LongVector.broadcast(WORDS, word >>> (4 * STEP));
      s0 =
          low.and(mask0)
              .or(bias0)
              .reinterpretAsDoubles()
              .sub(zero0)
              .fma(DoubleVector.fromArray(LANES, y, i), s0);
      s1 =
          low.and(mask1)
              .or(bias1)
              .reinterpretAsDoubles()
              .sub(zero1)
              .fma(DoubleVector.fromArray(LANES, y, i + STEP), s1);
      s2 =
          high.and(mask0)
              .or(bias0)
              .reinterpretAsDoubles()
              .sub(zero0)
              .fma(DoubleVector.fromArray(LANES, y, i + 2 * STEP), s2);
      s3 =
          high.and(mask1)
              .or(bias1)
              .reinterpretAsDoubles()
              .sub(zero1)
              .fma(DoubleVector.fromArray(LANES, y, i + 3 * STEP), s3);
    }
    return s0.add(s1).add(s2.add(s3)).reduceLanes(VectorOperators.ADD);
  }

  private static double dotWithOther(long[] words, int at, int count, double other, double[] y) {
    LongVector mask0 = LongVector.fromArray(WORDS, MASKS, 0);
    LongVector mask1 = LongVector.fromArray(WORDS, MASKS, STEP);
    LongVector bias0 = LongVector.fromArray(WORDS, BIASES, 0);
    LongVector bias1 = LongVector.fromArray(WORDS, BIASES, STEP);
    DoubleVector zero0 = bias0.reinterpretAsDoubles();
    DoubleVector zero1 = bias1.reinterpretAsDoubles();
    DoubleVector value = DoubleVector.broadcast(LANES, other);
    DoubleVector s0 = DoubleVector.zero(LANES), s1 = s0;
    for (int i = 0; i < count * PER_WORD; i += 2 * STEP) {
      long word = words[at + (i >>> 5)] >>> (2 * i);
      long threes = word & word >>> 1 & LOW_BITS;
      LongVector plain = LongVector.broadcast(WORDS, word - 3 * threes);
      LongVector others = LongVector.broadcast(WORDS, threes);
      DoubleVector entries0 =
          others
              .and(mask0)
              .or(bias0)
              .reinterpretAsDoubles()
              .sub(zero0)
              .fma(value, plain.and(mask0).or(bias0).reinterpretAsDoubles().sub(zero0));
      DoubleVector entries1 =
          others
              .and(mask1)
              .or(bias1)
              .reinterpretAsDoubles()
              .sub(zero1)
              .fma(value, plain.and(mask1).or(bias1).reinterpretAsDoubles().sub(zero1));
      s0 = entries0.fma(DoubleVector.fromArray(LANES, y, i), s0);
      s1 = entries1.fma(DoubleVector.fromArray(LANES, y, i + STEP), s1);
    }
    return s0.add(s1).reduceLanes(VectorOperators.ADD);
  }

  @Override
  public double dot(long[] words, int at, int count, double other, double[] scales, double[] y) {
    LongVector mask0 = LongVector.fromArray(WORDS, MASKS, 0);
    LongVector mask1 = LongVector.fromArray(WORDS, MASKS, STEP);
    LongVector bias0 = LongVector.fromArray(WORDS, BIASES, 0);
    LongVector bias1 = LongVector.fromArray(WORDS, BIASES, STEP);
    DoubleVector zero0 = bias0.reinterpretAsDoubles();
    DoubleVector zero1 = bias1.reinterpretAsDoubles();
    DoubleVector value = DoubleVector.broadcast(LANES, other);
    DoubleVector s0 = DoubleVector.zero(LANES), s1 = s0;
    for (int i = 0; i < count * PER_WORD; i += 2 * STEP) {
      long word = words[at + (i >>> 5)] >>> (2 * i);
      long threes = word & word >>> 1 & LOW_BITS;
      LongVector plain = LongVector.broadcast(WORDS, word - 3 * threes);
      LongVector others = LongVector.broadcast(WORDS, threes);
      DoubleVector entries0 =
          others
              .and(mask0)
              .or(bias0)
              .reinterpretAsDoubles()
              .sub(zero0)
              .fma(value, plain.and(mask0).or(bias0).reinterpretAsDoubles().sub(zero0));
      DoubleVector entries1 =
          others
              .and(mask1)
              .or(bias1)
              .reinterpretAsDoubles()
              .sub(zero1)
              .fma(value, plain.and(mask1).or(bias1).reinterpretAsDoubles().sub(zero1));
      s0 =
          entries0
              .mul(DoubleVector.fromArray(LANES, scales, i))
              .fma(DoubleVector.fromArray(LANES, y, i), s0);
      s1 =
          entries1
              .mul(DoubleVector.fromArray(LANES, scales, i + STEP))
              .fma(DoubleVector.fromArray(LANES, y, i + STEP), s1);
    }
    return s0.add(s1).reduceLanes(VectorOperators.ADD);
  }

  @Override
  public void add(
      long[] words,
      int at,
      int count,
      double other,
      double multiple,
      double[] scales,
      double[] sum) {
    LongVector mask0 = LongVector.fromArray(WORDS, MASKS, 0);
    LongVector mask1 = LongVector.fromArray(WORDS, MASKS, STEP);
    LongVector bias0 = LongVector.fromArray(WORDS, BIASES, 0);
    LongVector bias1 = LongVector.fromArray(WORDS, BIASES, STEP);
    DoubleVector zero0 = bias0.reinterpretAsDoubles();
    DoubleVector zero1 = bias1.reinterpretAsDoubles();
    DoubleVector value = DoubleVector.broadcast(LANES, other);
    DoubleVector factor = DoubleVector.broadcast(LANES, multiple);
    for (int i = 0; i < count * PER_WORD; i += 2 * STEP) {
      long word = words[at + (i >>> 5)] >>> (2 * i);
      long threes = word & word >>> 1 & LOW_BITS;
      LongVector plain = LongVector.broadcast(WORDS, word - 3 * threes);
      LongVector others = LongVector.broadcast(WORDS, threes);
      DoubleVector entries0 =
          others
              .and(mask0)
              .or(bias0)
              .reinterpretAsDoubles()
              .sub(zero0)
              .fma(value, plain.and(mask0).or(bias0).reinterpretAsDoubles().sub(zero0));
      DoubleVector entries1 =
          others
              .and(mask1)
              .or(bias1)
              .reinterpretAsDoubles()
              .sub(zero1)
              .fma(value, plain.and(mask1).or(bias1).reinterpretAsDoubles().sub(zero1));
      entries0
          .mul(DoubleVector.fromArray(LANES, scales, i))
          .fma(factor, DoubleVector.fromArray(LANES, sum, i))
          .intoArray(sum, i);
      entries1
          .mul(DoubleVector.fromArray(LANES, scales, i + STEP))
          .fma(factor, DoubleVector.fromArray(LANES, sum, i + STEP))
          .intoArray(sum, i + STEP);
    }
  }

  @Override
  public void addFour(TwoBitVector[] vectors, double[] multiples, double[] sum) {
    addTwo(vectors[0], multiples[0], vectors[1], multiples[1], sum);
    addTwo(vectors[2], multiples[2], vectors[3], multiples[3], sum);
  }

  /** A loop over four is so long that the compiler may put its vectors on the heap. */
  private static void addTwo(TwoBitVector x, double a, TwoBitVector y, double b, double[] sum) {
    LongVector mask0 = LongVector.fromArray(WORDS, MASKS, 0);
    LongVector mask1 = LongVector.fromArray(WORDS, MASKS, STEP);
    LongVector bias0 = LongVector.fromArray(WORDS, BIASES, 0);
    LongVector bias1 = LongVector.fromArray(WORDS, BIASES, STEP);
    DoubleVector zero0 = bias0.reinterpretAsDoubles();
    DoubleVector zero1 = bias1.reinterpretAsDoubles();
    DoubleVector ofX = DoubleVector.broadcast(LANES, a);
    DoubleVector ofY = DoubleVector.broadcast(LANES, b);
    long[] xWords = x.array(), yWords = y.array();
    int xAt = x.start(), yAt = y.start();
    for (int i = 0; i < sum.length; i += 2 * STEP) {
      LongVector xCodes = LongVector.broadcast(WORDS, xWords[xAt + (i >>> 5)] >>> (2 * i));
      LongVector yCodes = LongVector.broadcast(WORDS, yWords[yAt + (i >>> 5)] >>> (2 * i));
      DoubleVector low = DoubleVector.fromArray(LANES, sum, i);
      low = xCodes.and(mask0).or(bias0).reinterpretAsDoubles().sub(zero0).fma(ofX, low);
      low = yCodes.and(mask0).or(bias0).reinterpretAsDoubles().sub(zero0).fma(ofY, low);
      low.intoArray(sum, i);
      DoubleVector high = DoubleVector.fromArray(LANES, sum, i + STEP);
      high = xCodes.and(mask1).or(bias1).reinterpretAsDoubles().sub(zero1).fma(ofX, high);
      high = yCodes.and(mask1).or(bias1).reinterpretAsDoubles().sub(zero1).fma(ofY, high);
      high.intoArray(sum, i + STEP);
    }
  }

  @Override
  public void expand(long[] words, int at, int count, double other, double[] out, int outAt) {
    if (other == TwoBitVector.NO_OTHER) {
      expandCodes(words, at, count, out, outAt);
    } else {
      expandWithOther(words, at, count, other, out, outAt);
    }
  }

  private static void expandCodes(long[] words, int at, int count, double[] out, int outAt) {
    LongVector mask0 = LongVector.fromArray(WORDS, MASKS, 0);
    LongVector mask1 = LongVector.fromArray(WORDS, MASKS, STEP);
    LongVector bias0 = LongVector.fromArray(WORDS, BIASES, 0);
    LongVector bias1 = LongVector.fromArray(WORDS, BIASES, STEP);
    DoubleVector zero0 = bias0.reinterpretAsDoubles();
    DoubleVector zero1 = bias1.reinterpretAsDoubles();
    for (int i = 0; i < count * PER_WORD; i += 4 * STEP) {
      long word = words[at + (i >>> 5)] >>> (2 * i);
      LongVector low = LongVector.broadcast(WORDS, word);
      LongVector high = LongVector.broadcast(WORDS, word >>> (4 * STEP));
      int to = outAt + i;
      low.and(mask0).or(bias0).reinterpretAsDoubles().sub(zero0).intoArray(out, to);
      low.and(mask1).or(bias1).reinterpretAsDoubles().sub(zero1).intoArray(out, to + STEP);
      high.and(mask0).or(bias0).reinterpretAsDoubles().sub(zero0).intoArray(out, to + 2 * STEP);
      high.and(mask1).or(bias1).reinterpretAsDoubles().sub(zero1).intoArray(out, to + 3 * STEP);
    }
  }

  private static void expandWithOther(
      long[] words, int at, int count, double other, double[] out, int outAt) {
    LongVector mask0 = LongVector.fromArray(WORDS, MASKS, 0);
    LongVector mask1 = LongVector.fromArray(WORDS, MASKS, STEP);
    LongVector bias0 = LongVector.fromArray(WORDS, BIASES, 0);
    LongVector bias1 = LongVector.fromArray(WORDS, BIASES, STEP);
    DoubleVector zero0 = bias0.reinterpretAsDoubles();
    DoubleVector zero1 = bias1.reinterpretAsDoubles();
    DoubleVector value = DoubleVector.broadcast(LANES, other);
    for (int i = 0; i < count * PER_WORD; i += 2 * STEP) {
      long word = words[at + (i >>> 5)] >>> (2 * i);
      long threes = word & word >>> 1 & LOW_BITS;
      LongVector plain = LongVector.broadcast(WORDS, word - 3 * threes);
      LongVector others = LongVector.broadcast(WORDS, threes);
      DoubleVector entries0 =
          others
              .and(mask0)
              .or(bias0)
              .reinterpretAsDoubles()
              .sub(zero0)
              .fma(value, plain.and(mask0).or(bias0).reinterpretAsDoubles().sub(zero0));
      DoubleVector entries1 =
          others
              .and(mask1)
              .or(bias1)
              .reinterpretAsDoubles()
              .sub(zero1)
              .fma(value, plain.and(mask1).or(bias1).reinterpretAsDoubles().sub(zero1));
      entries0.intoArray(out, outAt + i);
      entries1.intoArray(out, outAt + i + STEP);
    }
  }
}
