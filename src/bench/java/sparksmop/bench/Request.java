package sparksmop.bench;

import java.time.Duration;
import sparksmop.Groups;
import sparksmop.Loss;
import sparksmop.PathSettings;
import sparksmop.Penalty;
import sparksmop.RootFinder;
import sparksmop.Settings;
import sparksmop.Solver;
import sparksmop.Target;
import sparksmop.internal.matrix.Layout;

/**
 * A line from the harness. Each operation reads the fields that it needs.
 *
 * @param width the number of columns in the file
 * @param rows those of a {@link MatrixFile} that are loaded
 * @param labels for each label, its value in each of those rows
 * @param limit in seconds
 * @param rhoRatios null for the default path
 */
record Request(
    String operation,
    String file,
    int width,
    int[] rows,
    double[][] labels,
    int degree,
    int ngrams,
    Engine engine,
    String penalty,
    double l1Ratio,
    boolean logistic,
    boolean intercept,
    boolean standardize,
    double rhoRatio,
    double lambda,
    double tolerance,
    double limit,
    RootFinder rootFinder,
    Solver solver,
    double[] rhoRatios,
    int folds,
    Recipe recipe) {
  private static final double SLOPE_Q = 0.1;
  private static final long FOLD_SEED = 1;

  /** Where the matrix is held. */
  enum Engine {
    SPARK,
    SPARK_IMPLICIT,
    SPARK_DOUBLES,
    IN_PROCESS
  }

  /** An explicit matrix has its polynomial columns built, and stores no codes. */
  Layout layout() {
    boolean explicit =
        degree > 0 ? engine != Engine.SPARK_IMPLICIT : engine == Engine.SPARK_DOUBLES;
    Layout usual = Layout.of(settings());
    return new Layout(usual.groups(), degree, explicit, usual.neighbours(), false);
  }

  Target target() {
    return lambda > 0 ? Target.lambda(lambda) : Target.rhoRatio(rhoRatio);
  }

  PathSettings path() {
    PathSettings path =
        rhoRatios == null ? PathSettings.adaptive() : PathSettings.ofRhoRatios(rhoRatios);
    return folds == 0 ? path : path.withFolds(folds, FOLD_SEED);
  }

  Settings settings() {
    return Settings.defaults()
        .withPenalty(
            switch (penalty) {
              case "l1" -> Penalty.l1();
              case "slope" -> Penalty.slopeLinear();
              case "slope-bh" -> Penalty.slopeBh(SLOPE_Q);
              case "elastic-net" -> Penalty.elasticNet(l1Ratio);
              case "fused" -> Penalty.fused(l1Ratio);
              case "multi-task" -> Penalty.multiTask();
              case "group" -> Penalty.group(Groups.ofSize(2));
              case "triples" -> Penalty.group(Groups.ofSize(3));
              default -> throw new IllegalArgumentException("unknown penalty " + penalty);
            })
        .withLoss(logistic ? Loss.LOGISTIC : Loss.SQUARED)
        .withIntercept(intercept)
        .withStandardize(standardize)
        .withPolyDegree(degree)
        .withTolerance(tolerance)
        .withRootFinder(rootFinder == null ? RootFinder.SECANT : rootFinder)
        .withSolver(solver == null ? Solver.AUTO : solver)
        .withTimeLimit(Duration.ofMillis(Math.round(1000 * limit)));
  }
}
