package sparksmop.internal.simd;

import java.util.stream.IntStream;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;
import org.apache.commons.math3.util.CombinatoricsUtils;

/**
 * exp x = 2ⁿ · exp r, with |r| at most half of log 2, and a series for exp r. The Vector API's own
 * exponential changes its last digit once it is compiled, so that no two runs would agree.
 */
final class VectorExp {
  private static final VectorSpecies<Double> LANES = DoubleVector.SPECIES_PREFERRED;

  /** Log 2 in two parts. The first is so short that its product with n is exact. */
  private static final double LOG_2_HEAD = 0x1.62e42feep-1;

  private static final double LOG_2_TAIL = 0x1.a39ef35793c76p-33;

  /** Added to a number, it rounds that to a whole one, which the sum's last bits then hold. */
  private static final double ROUNDER = 0x1.8p52;

  /** Within this, 2ⁿ is a normal double. */
  private static final double LARGEST = 700;

  private static final int FRACTION_BITS = 52;

  /** 1/k!, as far as doubles can tell. */
  private static final double[] SERIES =
      IntStream.range(0, 14).mapToDouble(k -> 1.0 / CombinatoricsUtils.factorial(k)).toArray();

  private VectorExp() {}

  static void apply(double[] x) {
    int whole = LANES.loopBound(x.length);
    for (int at = 0; at < whole; at += LANES.length()) {
      if (DoubleVector.fromArray(LANES, x, at).abs().lt(LARGEST).allTrue()) {
        applyToLanes(x, at);
      } else {
        applyToEach(x, at, at + LANES.length());
      }
    }
    applyToEach(x, whole, x.length);
  }

  private static void applyToLanes(double[] x, int at) {
    DoubleVector given = DoubleVector.fromArray(LANES, x, at);
    DoubleVector rounded = given.mul(1 / (LOG_2_HEAD + LOG_2_TAIL)).add(ROUNDER);
    DoubleVector n = rounded.sub(ROUNDER);
    DoubleVector r = given.sub(n.mul(LOG_2_HEAD)).sub(n.mul(LOG_2_TAIL));
    DoubleVector sum = DoubleVector.zero(LANES);
    for (int k = SERIES.length - 1; k >= 0; k--) {
      sum = sum.fma(r, DoubleVector.broadcast(LANES, SERIES[k]));
    }
    rounded
        .reinterpretAsLongs()
        .lanewise(VectorOperators.LSHL, FRACTION_BITS)
        .add(sum.reinterpretAsLongs())
        .reinterpretAsDoubles()
        .intoArray(x, at);
  }

  private static void applyToEach(double[] x, int from, int to) {
    for (int k = from; k < to; k++) {
      x[k] = Math.exp(x[k]);
    }
  }
}
