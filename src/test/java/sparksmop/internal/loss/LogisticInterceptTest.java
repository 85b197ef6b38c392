package sparksmop.internal.loss;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import org.junit.jupiter.api.Test;

class LogisticInterceptTest {
  /** Three of four units of weight are positive, so the odds must become 3. */
  @Test
  void equalLogOddsMoveToThoseOfTheClasses() {
    double intercept =
        LogisticIntercept.best(
                new double[] {2, 2, 2, 700}, new double[] {1, 1, 0, 0}, new double[] {1, 2, 1, 0})
            .orElseThrow();
    assertEquals(Math.log(3) - 2, intercept, 1e-15);
  }

  /** Each class has one row, so the best intercept puts 0 halfway between them. */
  @Test
  void separatedRowsAreBalanced() {
    double intercept =
        LogisticIntercept.best(new double[] {90, -30}, new double[] {1, 0}, new double[] {1, 1})
            .orElseThrow();
    assertEquals(-30, intercept, 1e-13);
  }

  @Test
  void oddsBeyondADoubleAreLeftToTheGeneralMethod() {
    assertTrue(
        LogisticIntercept.best(new double[] {900, -30}, new double[] {1, 0}, new double[] {1, 1})
            .isEmpty());
  }
}
