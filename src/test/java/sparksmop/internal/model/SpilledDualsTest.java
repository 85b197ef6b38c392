package sparksmop.internal.model;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.apache.commons.lang3.SerializationUtils;
import org.junit.jupiter.api.Test;

class SpilledDualsTest {
  @Test
  void vectorsBeyondTheHeapsShareAreLetGoAndComeBackExactly() {
    SpilledDuals duals = new SpilledDuals();
    List<FitResult> kept = new ArrayList<>();
    List<double[]> given = new ArrayList<>();
    for (int point = 0; point < 6; point++) {
      given.add(numbers(point));
      FitResult start =
          FitResult.start(new LinearModel(new long[0], new double[0], 0, 1, 0), 1, new long[0]);
      kept.add(
          duals.keep(
              start.with(start.proof().withDual(RowVector.of(given.get(point)), new double[0]))));
    }
    // Only a result that still refers to its array sees this.
    given.forEach(array -> Arrays.fill(array, 0));
    assertEquals(0, kept.get(0).dual()[1]);
    Thread.currentThread().interrupt();
    double[] whileInterrupted = kept.get(5).dual();
    assertTrue(Thread.interrupted());
    assertArrayEquals(numbers(5), whileInterrupted);
    assertArrayEquals(numbers(3), kept.get(3).dual());
    assertArrayEquals(numbers(4), SerializationUtils.clone(kept.get(4)).dual());
  }

  private static double[] numbers(int seed) {
    return new Random(seed).doubles(1_000_000).toArray();
  }
}
