package sparksmop.internal.model;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import org.junit.jupiter.api.Test;

class PathCheckpointTest {
  @Test
  void jointLabelsOfAnEarlierReleaseGetTheirInterceptsBack() {
    // Three columns and two labels. Index 7 is the second label's, one column past the last.
    LinearModel stored = new LinearModel(new long[] {2, 3, 7}, new double[] {0.5, -1, 4}, 0, 3, 0);
    PathCheckpoint old =
        new PathCheckpoint(List.of(FitResult.start(stored, 1, new long[0])), List.of(), List.of());
    PathCheckpoint current = old.withOutputs(2, 3);
    LinearModel model = current.points().get(0).coefficients();
    assertArrayEquals(new long[] {2, 3}, model.indices());
    assertArrayEquals(new double[] {0, 4}, model.intercepts());
    assertEquals(3, model.byOutput().get(1).predict(new double[] {9, 1, 9}));
    assertEquals(current, current.withOutputs(2, 3));
  }
}
