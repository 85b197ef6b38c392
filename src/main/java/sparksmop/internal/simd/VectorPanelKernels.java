package sparksmop.internal.simd;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.LongVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;
import sparksmop.internal.linalg.panel.PanelKernels;
import sparksmop.internal.linalg.panel.SparseColumns;

/**
 * The panel's loops on vector instructions. Each width has a loop of its own, unrolled by hand,
 * because sums stay in registers only as local variables.
 */
public final class VectorPanelKernels implements PanelKernels {
  private static final VectorSpecies<Double> LANES = DoubleVector.SPECIES_PREFERRED;
  private static final int STEP = LANES.length();

  @Override
  public int lanes() {
    return STEP;
  }

  @Override
  public void multiply(
      Dense columns, double[] panel, int panelAt, int width, double[] out, int outAt) {
    for (int first = 0; first < columns.count(); first += width == STEP ? TILE : TILE / 2) {
      if (width == STEP) {
        eightByOne(columns, first, panel, panelAt, out, outAt + first * width);
      } else if (width == 2 * STEP) {
        fourByTwo(columns, first, panel, panelAt, out, outAt + first * width);
      } else {
        fourByThree(columns, first, panel, panelAt, out, outAt + first * width);
      }
    }
  }

  @Override
  public void multiply(
      SparseColumns columns, int from, int to, double[] panel, int width, double[] out) {
    if (width == STEP) {
      sparseByOne(columns, from, to, panel, out);
    } else if (width == 2 * STEP) {
      sparseByTwo(columns, from, to, panel, out);
    } else {
      sparseByThree(columns, from, to, panel, out);
    }
  }

  /** A threshold less a score is negative where it is exceeded, so one test of signs serves all. */
  @Override
  public int firstAbove(
      double[] products, int from, int to, double[] factors, double[] thresholds, boolean signed) {
    int width = thresholds.length;
    // A narrow panel tests a register twice, which is cheaper than a loop over them.
    int last = width - STEP;
    int middle = Math.min(STEP, last);
    DoubleVector t0 = DoubleVector.fromArray(LANES, thresholds, 0);
    DoubleVector t1 = DoubleVector.fromArray(LANES, thresholds, middle);
    DoubleVector t2 = DoubleVector.fromArray(LANES, thresholds, last);
    LongVector kept =
        LongVector.broadcast(LongVector.SPECIES_PREFERRED, signed ? -1 : Long.MAX_VALUE);
    for (int j = from; j < to; j++) {
      DoubleVector factor = DoubleVector.broadcast(LANES, -factors[j]);
      LongVector z0 = DoubleVector.fromArray(LANES, products, j * width).reinterpretAsLongs();
      LongVector z1 =
          DoubleVector.fromArray(LANES, products, j * width + middle).reinterpretAsLongs();
      LongVector z2 =
          DoubleVector.fromArray(LANES, products, j * width + last).reinterpretAsLongs();
      LongVector d0 = z0.and(kept).reinterpretAsDoubles().fma(factor, t0).reinterpretAsLongs();
      LongVector d1 = z1.and(kept).reinterpretAsDoubles().fma(factor, t1).reinterpretAsLongs();
      LongVector d2 = z2.and(kept).reinterpretAsDoubles().fma(factor, t2).reinterpretAsLongs();
      if (d0.lanewise(VectorOperators.OR, d1).lanewise(VectorOperators.OR, d2).lt(0).anyTrue()) {
        return j;
      }
    }
    return to;
  }

  private static void eightByOne(
      Dense columns, int first, double[] panel, int panelAt, double[] out, int outAt) {
    double[] values = columns.values();
    int rows = columns.rows();
    int at0 = columns.start(first);
    int at1 = columns.start(first + 1);
    int at2 = columns.start(first + 2);
    int at3 = columns.start(first + 3);
    int at4 = columns.start(first + 4);
    int at5 = columns.start(first + 5);
    int at6 = columns.start(first + 6);
    int at7 = columns.start(first + 7);
    DoubleVector a0 = DoubleVector.zero(LANES);
    DoubleVector b0 = a0, c0 = a0, d0 = a0, e0 = a0, f0 = a0, g0 = a0, h0 = a0;
    for (int k = 0; k < rows; k++) {
      DoubleVector p0 = DoubleVector.fromArray(LANES, panel, panelAt + k * STEP);
      a0 = DoubleVector.broadcast(LANES, values[at0 + k]).fma(p0, a0);
      b0 = DoubleVector.broadcast(LANES, values[at1 + k]).fma(p0, b0);
      c0 = DoubleVector.broadcast(LANES, values[at2 + k]).fma(p0, c0);
      d0 = DoubleVector.broadcast(LANES, values[at3 + k]).fma(p0, d0);
      e0 = DoubleVector.broadcast(LANES, values[at4 + k]).fma(p0, e0);
      f0 = DoubleVector.broadcast(LANES, values[at5 + k]).fma(p0, f0);
      g0 = DoubleVector.broadcast(LANES, values[at6 + k]).fma(p0, g0);
      h0 = DoubleVector.broadcast(LANES, values[at7 + k]).fma(p0, h0);
    }
    a0.intoArray(out, outAt);
    b0.intoArray(out, outAt + STEP);
    c0.intoArray(out, outAt + 2 * STEP);
    d0.intoArray(out, outAt + 3 * STEP);
    e0.intoArray(out, outAt + 4 * STEP);
    f0.intoArray(out, outAt + 5 * STEP);
    g0.intoArray(out, outAt + 6 * STEP);
    h0.intoArray(out, outAt + 7 * STEP);
  }

  private static void fourByTwo(
      Dense columns, int first, double[] panel, int panelAt, double[] out, int outAt) {
    double[] values = columns.values();
    int rows = columns.rows();
    int at0 = columns.start(first);
    int at1 = columns.start(first + 1);
    int at2 = columns.start(first + 2);
    int at3 = columns.start(first + 3);
    DoubleVector a0 = DoubleVector.zero(LANES);
    DoubleVector a1 = a0, b0 = a0, b1 = a0, c0 = a0, c1 = a0, d0 = a0, d1 = a0;
    for (int k = 0; k < rows; k++) {
      DoubleVector p0 = DoubleVector.fromArray(LANES, panel, panelAt + k * 2 * STEP);
      DoubleVector p1 = DoubleVector.fromArray(LANES, panel, panelAt + k * 2 * STEP + STEP);
      DoubleVector a = DoubleVector.broadcast(LANES, values[at0 + k]);
      a0 = a.fma(p0, a0);
      a1 = a.fma(p1, a1);
      DoubleVector b = DoubleVector.broadcast(LANES, values[at1 + k]);
      b0 = b.fma(p0, b0);
      b1 = b.fma(p1, b1);
      DoubleVector c = DoubleVector.broadcast(LANES, values[at2 + k]);
      c0 = c.fma(p0, c0);
      c1 = c.fma(p1, c1);
      DoubleVector d = DoubleVector.broadcast(LANES, values[at3 + k]);
      d0 = d.fma(p0, d0);
      d1 = d.fma(p1, d1);
    }
    a0.intoArray(out, outAt);
    a1.intoArray(out, outAt + STEP);
    b0.intoArray(out, outAt + 2 * STEP);
    b1.intoArray(out, outAt + 3 * STEP);
    c0.intoArray(out, outAt + 4 * STEP);
    c1.intoArray(out, outAt + 5 * STEP);
    d0.intoArray(out, outAt + 6 * STEP);
    d1.intoArray(out, outAt + 7 * STEP);
  }

  private static void fourByThree(
      Dense columns, int first, double[] panel, int panelAt, double[] out, int outAt) {
    double[] values = columns.values();
    int rows = columns.rows();
    int at0 = columns.start(first);
    int at1 = columns.start(first + 1);
    int at2 = columns.start(first + 2);
    int at3 = columns.start(first + 3);
    DoubleVector a0 = DoubleVector.zero(LANES);
    DoubleVector a1 = a0, a2 = a0, b0 = a0, b1 = a0, b2 = a0, c0 = a0, c1 = a0;
    DoubleVector c2 = a0, d0 = a0, d1 = a0, d2 = a0;
    for (int k = 0; k < rows; k++) {
      DoubleVector p0 = DoubleVector.fromArray(LANES, panel, panelAt + k * 3 * STEP);
      DoubleVector p1 = DoubleVector.fromArray(LANES, panel, panelAt + k * 3 * STEP + STEP);
      DoubleVector p2 = DoubleVector.fromArray(LANES, panel, panelAt + k * 3 * STEP + 2 * STEP);
      DoubleVector a = DoubleVector.broadcast(LANES, values[at0 + k]);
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
    a0.intoArray(out, outAt);
    a1.intoArray(out, outAt + STEP);
    a2.intoArray(out, outAt + 2 * STEP);
    b0.intoArray(out, outAt + 3 * STEP);
    b1.intoArray(out, outAt + 4 * STEP);
    b2.intoArray(out, outAt + 5 * STEP);
    c0.intoArray(out, outAt + 6 * STEP);
    c1.intoArray(out, outAt + 7 * STEP);
    c2.intoArray(out, outAt + 8 * STEP);
    d0.intoArray(out, outAt + 9 * STEP);
    d1.intoArray(out, outAt + 10 * STEP);
    d2.intoArray(out, outAt + 11 * STEP);
  }

  private static void sparseByOne(
      SparseColumns columns, int from, int to, double[] panel, double[] out) {
    int k = columns.start(from);
    for (int j = from; j < to; j++) {
      int end = columns.start(j + 1);
      DoubleVector s0 = DoubleVector.zero(LANES);
      for (; k < end; k++) {
        int at = columns.row(k) * STEP;
        DoubleVector value = DoubleVector.broadcast(LANES, columns.value(k));
        s0 = DoubleVector.fromArray(LANES, panel, at).fma(value, s0);
      }
      s0.intoArray(out, (j - from) * STEP);
    }
  }

  private static void sparseByTwo(
      SparseColumns columns, int from, int to, double[] panel, double[] out) {
    int k = columns.start(from);
    for (int j = from; j < to; j++) {
      int end = columns.start(j + 1);
      DoubleVector s0 = DoubleVector.zero(LANES), s1 = s0;
      for (; k < end; k++) {
        int at = columns.row(k) * 2 * STEP;
        DoubleVector value = DoubleVector.broadcast(LANES, columns.value(k));
        s0 = DoubleVector.fromArray(LANES, panel, at).fma(value, s0);
        s1 = DoubleVector.fromArray(LANES, panel, at + STEP).fma(value, s1);
      }
      s0.intoArray(out, (j - from) * 2 * STEP);
      s1.intoArray(out, (j - from) * 2 * STEP + STEP);
    }
  }

  private static void sparseByThree(
      SparseColumns columns, int from, int to, double[] panel, double[] out) {
    int k = columns.start(from);
    for (int j = from; j < to; j++) {
      int end = columns.start(j + 1);
      DoubleVector s0 = DoubleVector.zero(LANES), s1 = s0, s2 = s0;
      for (; k < end; k++) {
        int at = columns.row(k) * 3 * STEP;
        DoubleVector value = DoubleVector.broadcast(LANES, columns.value(k));
        s0 = DoubleVector.fromArray(LANES, panel, at).fma(value, s0);
        s1 = DoubleVector.fromArray(LANES, panel, at + STEP).fma(value, s1);
        s2 = DoubleVector.fromArray(LANES, panel, at + 2 * STEP).fma(value, s2);
      }
      s0.intoArray(out, (j - from) * 3 * STEP);
      s1.intoArray(out, (j - from) * 3 * STEP + STEP);
      s2.intoArray(out, (j - from) * 3 * STEP + 2 * STEP);
    }
  }
}
