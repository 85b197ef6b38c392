package sparksmop.internal.penalty;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import org.junit.jupiter.api.Test;
import sparksmop.Groups;

class FaceTest {
  @Test
  void aNarrowedFaceKeepsTheSideOfANegativeLevel() {
    Gauge gauge = new SparseGroup(Groups.ofSize(2), 4, 0.9, false).on(new long[] {0, 1, 2, 3});
    Face face = gauge.face(new double[] {-2, 0, 0, 3});
    Face narrowed = face.moved(new double[] {-1, 0}, new boolean[] {false, false, true, false});
    assertArrayEquals(new double[] {-1, 0, 0, 0}, narrowed.spread(narrowed.levels(), 4));
    assertArrayEquals(new double[] {-1}, narrowed.sides());
  }
}
