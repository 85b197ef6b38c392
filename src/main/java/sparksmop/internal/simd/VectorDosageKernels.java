package sparksmop.internal.simd;

import static jdk.incubator.vector.VectorOperators.ADD;
import static jdk.incubator.vector.VectorOperators.S2D;
import static sparksmop.internal.linalg.coded.DosageVector.ONE;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.ShortVector;
import jdk.incubator.vector.VectorShape;
import jdk.incubator.vector.VectorSpecies;
import sparksmop.internal.linalg.coded.DosageKernels;
import sparksmop.internal.linalg.coded.DosageVector;

/**
 * The dosage loops on vector instructions. They work on negated entries, since codes convert as
 * signed 16-bit numbers, which reach −2¹⁵ but not 2¹⁵.
 *
 * <p>The decoding is written out in each loop: a method that the compiler chose not to inline would
 * put its vectors on the heap.
 */
public final class VectorDosageKernels implements DosageKernels {
  /** At most eight lanes, so that two registers divide 32 rows. */
  private static final VectorSpecies<Double> LANES =
      DoubleVector.SPECIES_PREFERRED.length() > 8
          ? DoubleVector.SPECIES_512
          : DoubleVector.SPECIES_PREFERRED;

  private static final int STEP = LANES.length();
  private static final VectorSpecies<Short> CODES =
      VectorSpecies.of(short.class, VectorShape.forBitSize(Short.SIZE * STEP));

  @Override
  public double dot(DosageVector x, int from, int to, double[] y) {
    char[] codes = x.codes();
    boolean gaps = x.hasOther();
    ShortVector origin = ShortVector.broadcast(CODES, (short) x.origin());
    DoubleVector other = DoubleVector.broadcast(LANES, -x.other() * ONE);
    DoubleVector missing = DoubleVector.broadcast(LANES, missing(x));
    DoubleVector even = DoubleVector.zero(LANES), odd = even;
    for (int i = from; i < to; i += 2 * STEP) {
      DoubleVector u =
          (DoubleVector)
              origin.sub(ShortVector.fromCharArray(CODES, codes, i)).convertShape(S2D, LANES, 0);
      u = gaps ? u.blend(other, u.eq(missing)) : u;
      DoubleVector v =
          (DoubleVector)
              origin
                  .sub(ShortVector.fromCharArray(CODES, codes, i + STEP))
                  .convertShape(S2D, LANES, 0);
      v = gaps ? v.blend(other, v.eq(missing)) : v;
      even = u.fma(DoubleVector.fromArray(LANES, y, i), even);
      odd = v.fma(DoubleVector.fromArray(LANES, y, i + STEP), odd);
    }
    return -even.add(odd).reduceLanes(ADD);
  }

  @Override
  public double dot(DosageVector x, int from, int to, double[] scales, double[] y) {
    char[] codes = x.codes();
    boolean gaps = x.hasOther();
    ShortVector origin = ShortVector.broadcast(CODES, (short) x.origin());
    DoubleVector other = DoubleVector.broadcast(LANES, -x.other() * ONE);
    DoubleVector missing = DoubleVector.broadcast(LANES, missing(x));
    DoubleVector sum = DoubleVector.zero(LANES);
    for (int i = from; i < to; i += STEP) {
      DoubleVector u =
          (DoubleVector)
              origin.sub(ShortVector.fromCharArray(CODES, codes, i)).convertShape(S2D, LANES, 0);
      u = gaps ? u.blend(other, u.eq(missing)) : u;
      sum =
          u.mul(DoubleVector.fromArray(LANES, scales, i))
              .fma(DoubleVector.fromArray(LANES, y, i), sum);
    }
    return -sum.reduceLanes(ADD);
  }

  @Override
  public double squares(DosageVector x, int from, int to, double[] weights) {
    char[] codes = x.codes();
    boolean gaps = x.hasOther();
    ShortVector origin = ShortVector.broadcast(CODES, (short) x.origin());
    DoubleVector other = DoubleVector.broadcast(LANES, -x.other() * ONE);
    DoubleVector missing = DoubleVector.broadcast(LANES, missing(x));
    DoubleVector sum = DoubleVector.zero(LANES);
    for (int i = from; i < to; i += STEP) {
      DoubleVector u =
          (DoubleVector)
              origin.sub(ShortVector.fromCharArray(CODES, codes, i)).convertShape(S2D, LANES, 0);
      u = gaps ? u.blend(other, u.eq(missing)) : u;
      sum = u.mul(u).fma(DoubleVector.fromArray(LANES, weights, i), sum);
    }
    return sum.reduceLanes(ADD);
  }

  @Override
  public void add(
      DosageVector x, int from, int to, double multiple, double[] scales, double[] sum) {
    char[] codes = x.codes();
    boolean gaps = x.hasOther();
    ShortVector origin = ShortVector.broadcast(CODES, (short) x.origin());
    DoubleVector other = DoubleVector.broadcast(LANES, -x.other() * ONE);
    DoubleVector missing = DoubleVector.broadcast(LANES, missing(x));
    DoubleVector factor = DoubleVector.broadcast(LANES, -multiple);
    for (int i = from; i < to; i += STEP) {
      DoubleVector u =
          (DoubleVector)
              origin.sub(ShortVector.fromCharArray(CODES, codes, i)).convertShape(S2D, LANES, 0);
      u = gaps ? u.blend(other, u.eq(missing)) : u;
      u.mul(DoubleVector.fromArray(LANES, scales, i))
          .fma(factor, DoubleVector.fromArray(LANES, sum, i))
          .intoArray(sum, i);
    }
  }

  @Override
  public void addTwo(
      DosageVector x, DosageVector y, int from, int to, double a, double b, double[] sum) {
    boolean gaps = x.hasOther() || y.hasOther();
    char[] codesX = x.codes();
    ShortVector originX = ShortVector.broadcast(CODES, (short) x.origin());
    DoubleVector otherX = DoubleVector.broadcast(LANES, -x.other() * ONE);
    DoubleVector missingX = DoubleVector.broadcast(LANES, missing(x));
    char[] codesY = y.codes();
    ShortVector originY = ShortVector.broadcast(CODES, (short) y.origin());
    DoubleVector otherY = DoubleVector.broadcast(LANES, -y.other() * ONE);
    DoubleVector missingY = DoubleVector.broadcast(LANES, missing(y));
    DoubleVector ofX = DoubleVector.broadcast(LANES, -a);
    DoubleVector ofY = DoubleVector.broadcast(LANES, -b);
    for (int i = from; i < to; i += STEP) {
      DoubleVector u =
          (DoubleVector)
              originX.sub(ShortVector.fromCharArray(CODES, codesX, i)).convertShape(S2D, LANES, 0);
      u = gaps ? u.blend(otherX, u.eq(missingX)) : u;
      DoubleVector v =
          (DoubleVector)
              originY.sub(ShortVector.fromCharArray(CODES, codesY, i)).convertShape(S2D, LANES, 0);
      v = gaps ? v.blend(otherY, v.eq(missingY)) : v;
      v.fma(ofY, u.fma(ofX, DoubleVector.fromArray(LANES, sum, i))).intoArray(sum, i);
    }
  }

  @Override
  public void expand(DosageVector x, int from, int to, double multiple, double[] out, int shift) {
    char[] codes = x.codes();
    boolean gaps = x.hasOther();
    ShortVector origin = ShortVector.broadcast(CODES, (short) x.origin());
    DoubleVector other = DoubleVector.broadcast(LANES, -x.other() * ONE);
    DoubleVector missing = DoubleVector.broadcast(LANES, missing(x));
    DoubleVector factor = DoubleVector.broadcast(LANES, -multiple);
    for (int i = from; i < to; i += STEP) {
      DoubleVector u =
          (DoubleVector)
              origin.sub(ShortVector.fromCharArray(CODES, codes, i)).convertShape(S2D, LANES, 0);
      u = gaps ? u.blend(other, u.eq(missing)) : u;
      // Adding 0 keeps an entry of 0 from coming out as −0.
      u.fma(factor, DoubleVector.zero(LANES)).intoArray(out, shift + i);
    }
  }

  /** What the code of a missing entry converts to. */
  private static double missing(DosageVector x) {
    return (short) (x.origin() - DosageVector.MISSING);
  }
}
