package sparksmop.internal.solver.proof;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.matrix.ScanResult;
import sparksmop.internal.penalty.Gauge;
import sparksmop.internal.penalty.Screening;
import sparksmop.internal.solver.problem.ScaledProblem;

/** p°(Aᵀy) over all columns by scans alone, with no pool. */
public final class Polars {
  /** Each scan improves a trial value as Newton's method would, so few are needed. */
  private static final int MOST_SCANS = 20;

  /** A trial value that rises by less than this share is final. */
  private static final double SETTLED = 1e-9;

  /** The largest of 19 draws is exceeded by one new draw in 20. */
  private static final int NOISE_DRAWS = 19;

  /** The margin above the noise that the theory of the square-root lasso calls for. */
  private static final double NOISE_MARGIN = 1.1;

  private Polars() {}

  /**
   * The square-root lasso's default multiplier. It comes from p°(Aᵀe)/‖e‖ for simulated noise e,
   * whose law does not depend on the noise level.
   */
  static double aboveNoise(ScaledProblem problem) {
    SplittableRandom random = new SplittableRandom(0);
    double[][] draws = new double[NOISE_DRAWS][problem.rows()];
    for (int i = 0; i < NOISE_DRAWS && problem.space().degreesOfFreedom() > 0; i++) {
      Arrays.setAll(draws[i], row -> random.nextGaussian());
      problem.confine(draws[i]);
      draws[i] = Vectors.scaled(1 / Vectors.norm(draws[i]), draws[i]);
    }
    List<Screening.Bounds> polars = of(draws, problem, problem.regression().gauge());
    double largest = polars.stream().mapToDouble(Screening.Bounds::upper).max().orElseThrow();
    // With no column to choose, every multiplier gives the same answer.
    return largest > 0 ? NOISE_MARGIN * largest : 1;
  }

  /**
   * For each dual vector, bounds on its polar. One scan is enough, except for a penalty that sums
   * over runs of neighbouring columns. Those scans need a trial value of the polar.
   */
  public static List<Screening.Bounds> of(double[][] duals, ScaledProblem problem, Gauge gauge) {
    Gauge none = gauge.on(new long[0]);
    double[] nothingWanted = Vectors.filled(duals.length, Double.MAX_VALUE);
    double[] trials = new double[duals.length];
    for (int scans = 1; ; scans++) {
      ScanResult result =
          problem.scan(none.request(duals, nothingWanted, new long[0], 1, i -> trials[i]));
      List<Screening.Bounds> bounds =
          IntStream.range(0, duals.length)
              .mapToObj(i -> none.polar(new double[0], result, i))
              .toList();
      boolean settled =
          IntStream.range(0, duals.length)
              .allMatch(i -> bounds.get(i).upper() <= trials[i] * (1 + SETTLED));
      if (!none.needsRuns() || settled || scans == MOST_SCANS) {
        return bounds;
      }
      // A lone coefficient of 1 costs at most 2, so half the largest score is a lower bound too.
      Arrays.setAll(
          trials,
          i -> Math.max(Math.max(trials[i], bounds.get(i).lower()), result.largest()[i] / 2));
    }
  }
}
