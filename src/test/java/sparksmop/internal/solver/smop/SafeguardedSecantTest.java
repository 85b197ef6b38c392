package sparksmop.internal.solver.smop;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import sparksmop.RootFinder;

/** The tables are those of Li, Sun and Yuan, which print two digits. */
class SafeguardedSecantTest {
  @Test
  void repeatsTable1() {
    assertIterates(
        kinked(1.1),
        0.01,
        0.005,
        -5.1e-5,
        -4.3e-6,
        2.2e-10,
        -2.2e-11,
        -1.8e-12,
        4.1e-23,
        -4.1e-24,
        -3.4e-25);
    assertIterates(
        kinked(1.5),
        0.01,
        0.005,
        -5.1e-5,
        -1.7e-5,
        8.4e-10,
        -4.2e-10,
        -1.1e-10,
        4.5e-20,
        -2.2e-20,
        -5.6e-21);
    assertIterates(
        kinked(2.1),
        0.01,
        0.005,
        -5.1e-5,
        -2.6e-5,
        1.3e-9,
        -1.5e-9,
        -5.1e-10,
        7.4e-19,
        -8.2e-19,
        -2.8e-19);
  }

  @Test
  void repeatsTable2() {
    DoubleUnaryOperator f =
        x -> {
          double corner = Math.scalb(1.0, Math.getExponent(x) + 1);
          return x <= 0 ? x : (1 + corner) * x - corner * corner / 3;
        };
    assertIterates(
        f, 0.545, 0.5, 1.7e-1, 3.6e-2, 4.0e-3, 1.0e-4, 2.7e-7, 2.0e-11, 4.0e-18, 6.1e-29);
  }

  /** Unguarded, the secant method and Newton's both diverge on this function from afar. */
  @ParameterizedTest
  @CsvSource({"SECANT, 20", "NEWTON, 15", "BISECTION, 45"})
  void safeguardsReachTheRoot(RootFinder method, int mostSteps) {
    SafeguardedSecant search = new SafeguardedSecant(method, 10, 4);
    double x = 9;
    int steps = 0;
    for (; Math.abs(x - 1.3) > 1e-10 && steps <= mostSteps; steps++) {
      double offset = 5 * (x - 1.3);
      x = search.next(x, Math.atan(offset), 5 / (1 + offset * offset));
    }
    assertTrue(steps <= mostSteps);
  }

  private static DoubleUnaryOperator kinked(double beta) {
    return x -> x < 0 ? x * (x + 1) : -beta * x * (x - 1);
  }

  private static void assertIterates(
      DoubleUnaryOperator f, double first, double second, double... expected) {
    SafeguardedSecant search = new SafeguardedSecant(RootFinder.SECANT, 1, 1);
    search.next(first, f.applyAsDouble(first), 1);
    double x = second;
    for (double iterate : expected) {
      x = search.next(x, f.applyAsDouble(x), Double.NaN);
      assertEquals(iterate, x, 0.05 * Math.abs(iterate));
    }
  }
}
