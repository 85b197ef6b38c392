package sparksmop.internal.simd;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;
import sparksmop.internal.matrix.block.ScanKernels;

/** The scan's loops on vector instructions, unrolled by hand so that sums stay in registers. */
public final class VectorScanKernels implements ScanKernels {
  private static final VectorSpecies<Double> LANES = DoubleVector.SPECIES_PREFERRED;
  private static final int STEP = LANES.length();

  /** Four columns by three vectors, with their operands, fill the sixteen registers of AVX2. */
  private static final int WIDTH = 3 * STEP;

  @Override
  public int panelWidth() {
    return WIDTH;
  }

  @Override
  public double dot(double[] values, int at, double[] vector) {
    DoubleVector sums = DoubleVector.zero(LANES);
    int whole = LANES.loopBound(vector.length);
    for (int k = 0; k < whole; k += STEP) {
      sums =
          DoubleVector.fromArray(LANES, values, at + k)
              .fma(DoubleVector.fromArray(LANES, vector, k), sums);
    }
    return sums.reduceLanes(VectorOperators.ADD) + rest(values, at, vector, whole);
  }

  @Override
  public void dots(double[] values, int columns, double[] vector, double[] out) {
    // A column from each quarter of the block: four long streams, which the prefetcher follows.
    int quarter = columns / 4;
    for (int j = 0; j < quarter; j++) {
      dotFour(values, j, quarter, vector, out);
    }
    for (int j = 4 * quarter; j < columns; j++) {
      dotFour(values, j, 0, vector, out);
    }
  }

  @Override
  public void multiply(
      double[] values, int at, int columns, int rows, double[] panel, double[] tile) {
    int at1 = at + Math.min(1, columns - 1) * rows;
    int at2 = at + Math.min(2, columns - 1) * rows;
    int at3 = at + Math.min(3, columns - 1) * rows;
    DoubleVector a0 = DoubleVector.zero(LANES), a1 = a0, a2 = a0, b0 = a0, b1 = a0, b2 = a0;
    DoubleVector c0 = a0, c1 = a0, c2 = a0, d0 = a0, d1 = a0, d2 = a0;
    for (int k = 0; k < rows; k++) {
      DoubleVector p0 = DoubleVector.fromArray(LANES, panel, k * WIDTH);
      DoubleVector p1 = DoubleVector.fromArray(LANES, panel, k * WIDTH + STEP);
      DoubleVector p2 = DoubleVector.fromArray(LANES, panel, k * WIDTH + 2 * STEP);
      DoubleVector a = DoubleVector.broadcast(LANES, values[at + k]);
      a0 = a.fma(p0, a0);
      a1 = a.fma(p1, a1);
      a2 = a.fma(p2, a2);
      DoubleVector b = DoubleVector.broadcast(LANES, values[at1 + k]);
      b0 = b.fma(p0, b0);
      b1 = b.fma(p1, b1);
      b2 = b.fma(p2, b2);
      DoubleVector c = DoubleVector.broadcast(LANES, values[at2 + k]);
      c0 = c.fma(p0, c0);
      c1 = c.fma(p1, c1);
      c2 = c.fma(p2, c2);
      DoubleVector d = DoubleVector.broadcast(LANES, values[at3 + k]);
      d0 = d.fma(p0, d0);
      d1 = d.fma(p1, d1);
      d2 = d.fma(p2, d2);
    }
    a0.intoArray(tile, 0);
    a1.intoArray(tile, STEP);
    a2.intoArray(tile, 2 * STEP);
    b0.intoArray(tile, WIDTH);
    b1.intoArray(tile, WIDTH + STEP);
    b2.intoArray(tile, WIDTH + 2 * STEP);
    c0.intoArray(tile, 2 * WIDTH);
    c1.intoArray(tile, 2 * WIDTH + STEP);
    c2.intoArray(tile, 2 * WIDTH + 2 * STEP);
    d0.intoArray(tile, 3 * WIDTH);
    d1.intoArray(tile, 3 * WIDTH + STEP);
    d2.intoArray(tile, 3 * WIDTH + 2 * STEP);
  }

  @Override
  public void times(double[] x, double[] y, double[] out, int at) {
    int k = 0;
    for (; k <= x.length - STEP; k += STEP) {
      DoubleVector.fromArray(LANES, x, k)
          .mul(DoubleVector.fromArray(LANES, y, k))
          .intoArray(out, at + k);
    }
    for (; k < x.length; k++) {
      out[at + k] = x[k] * y[k];
    }
  }

  @Override
  public void add(double[] values, int from, int count, double[] out, int at) {
    int k = 0;
    for (; k <= count - STEP; k += STEP) {
      DoubleVector.fromArray(LANES, values, from + k)
          .add(DoubleVector.fromArray(LANES, out, at + k))
          .intoArray(out, at + k);
    }
    for (; k < count; k++) {
      out[at + k] += values[from + k];
    }
  }

  private static void dotFour(double[] values, int first, int gap, double[] vector, double[] out) {
    int at = first * vector.length;
    int stride = gap * vector.length;
    int whole = LANES.loopBound(vector.length);
    DoubleVector s0 = DoubleVector.zero(LANES), s1 = s0, s2 = s0, s3 = s0;
    for (int k = 0; k < whole; k += STEP) {
      DoubleVector v = DoubleVector.fromArray(LANES, vector, k);
      s0 = DoubleVector.fromArray(LANES, values, at + k).fma(v, s0);
      s1 = DoubleVector.fromArray(LANES, values, at + stride + k).fma(v, s1);
      s2 = DoubleVector.fromArray(LANES, values, at + 2 * stride + k).fma(v, s2);
      s3 = DoubleVector.fromArray(LANES, values, at + 3 * stride + k).fma(v, s3);
    }
    double t0 = s0.reduceLanes(VectorOperators.ADD);
    double t1 = s1.reduceLanes(VectorOperators.ADD);
    double t2 = s2.reduceLanes(VectorOperators.ADD);
    double t3 = s3.reduceLanes(VectorOperators.ADD);
    for (int k = whole; k < vector.length; k++) {
      t0 += values[at + k] * vector[k];
      t1 += values[at + stride + k] * vector[k];
      t2 += values[at + 2 * stride + k] * vector[k];
      t3 += values[at + 3 * stride + k] * vector[k];
    }
    out[first] = t0;
    out[first + gap] = t1;
    out[first + 2 * gap] = t2;
    out[first + 3 * gap] = t3;
  }

  private static double rest(double[] values, int at, double[] vector, int from) {
    double sum = 0;
    for (int k = from; k < vector.length; k++) {
      sum += values[at + k] * vector[k];
    }
    return sum;
  }
}
