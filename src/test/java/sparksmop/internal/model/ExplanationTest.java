package sparksmop.internal.model;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import sparksmop.Settings;
import sparksmop.Status;

class ExplanationTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      OPTIMAL       | 1.0000002 | 1 | -2e-7  | within rho, to the tolerance. No model within rho has a smaller
      OPTIMAL       | 0.9999999 | 1 | 3e-7   | by more than 1 part in 3 million
      OPTIMAL       | 0.9999999 | 1 | 4e-6   | by more than 1 part in 200,000
      OPTIMAL       | 0.9999999 | 1 | 1e-15  | by more than 1 part in a billion
      NOT_CONVERGED | 5         | 1 | -0.086 | is 5 times rho
      NOT_CONVERGED | 1.02      | 1 | -0.01  | is 2% longer than rho
      NOT_CONVERGED | 0.5       | 0 | -0.01  | has norm 0.5 where rho is 0
      NOT_CONVERGED | 0.9       | 1 | 0.25   | by more than 25%
      NOT_CONVERGED | 0.9       | 1 | 1      | Nothing is proved
      NOT_CONVERGED | NaN       | 1 | NaN    | could not be measured
      NOT_CONVERGED | 2       | NaN | NaN    | could not be measured
      INFEASIBLE    | 2         | 1 | NaN    | residual norm below 2
      """)
  void theDistanceIsInWords(Status status, double residual, double rho, double gap, String words) {
    String text = Explanation.distance(result(status, residual, rho, gap));
    assertTrue(text.contains(words), text);
  }

  @Test
  void theAdviceNamesTheLimitThatWasMet() {
    FitResult far = result(Status.NOT_CONVERGED, 5, 1, -0.1);
    Settings settings = Settings.defaults();
    assertAdvice("Raise timeLimit", far, settings.withTimeLimit(Duration.ofSeconds(2)));
    assertAdvice(
        "Raise maxIter", far, settings.withMaxIterations(4).withTimeLimit(Duration.ofSeconds(9)));
    assertAdvice("will not help. Ask for a looser fit", far, settings);
    assertAdvice("meets a tol of 1e-4", result(Status.NOT_CONVERGED, 1, 1, 3e-5), settings);
  }

  @Test
  void theRatioThatIsAdvisedIsRoundedUp() {
    // The label's norm is 9.
    assertEquals(
        "Ask for a rho ratio of 0.3334 or more.",
        Explanation.reachableRatio(result(Status.INFEASIBLE, 3, 1, 0)));
  }

  private static void assertAdvice(String words, FitResult result, Settings settings) {
    String text = Explanation.advice(result, settings, name -> name);
    assertTrue(text.contains(words), text);
  }

  /** After 4 passes and 3 seconds. */
  private static FitResult result(Status status, double residual, double rho, double gap) {
    double[] none = {};
    return new FitResult(
        new LinearModel(new long[0], none, 0, 1, 0),
        null,
        new long[0],
        new Proof(status, 1, 1 - gap, gap, residual, rho, 1, 1, 9, RowVector.of(none), none),
        new Statistics(Method.SMOP, 0, 4, 0, 0, 3, 0, List.of()));
  }
}
