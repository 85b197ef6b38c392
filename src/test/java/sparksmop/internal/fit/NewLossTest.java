package sparksmop.internal.fit;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import sparksmop.Groups;
import sparksmop.PathSettings;
import sparksmop.Penalty;
import sparksmop.Settings;
import sparksmop.SolutionPath.Validation;
import sparksmop.Status;
import sparksmop.Target;
import sparksmop.internal.fit.path.RoundProgress;
import sparksmop.internal.fit.verify.Claim;
import sparksmop.internal.fit.verify.Verification;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.loss.RowLoss;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.Layout;
import sparksmop.internal.matrix.rows.LocalRows;
import sparksmop.internal.matrix.rows.RowBlock;
import sparksmop.internal.matrix.source.LocalSources;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.PathResult;
import sparksmop.internal.penalty.PenaltyType;
import sparksmop.internal.solver.problem.Regression;

/** A loss that the source has never heard of is solved, proved and validated as it stands. */
class NewLossTest {
  /** Squared within a distance of the label, and linear beyond it. */
  private record Huber(double width) implements RowLoss {
    @Override
    public String name() {
      return "Huber";
    }

    @Override
    public double value(double label, double predictor, double residual) {
      return residual * (label - predictor - residual / 2);
    }

    @Override
    public double residual(double label, double predictor) {
      return Math.max(-width, Math.min(width, label - predictor));
    }

    @Override
    public double curvature(double label, double residual) {
      return Math.abs(residual) < width ? 1 : 1e-4;
    }

    @Override
    public double tangentAtZero(double label, double residual, double slack) {
      return Math.abs(residual) <= width + slack
          ? residual * (label - residual / 2)
          : Double.NEGATIVE_INFINITY;
    }
  }

  private static final Huber HUBER = new Huber(0.5);
  private static final Sample CLEAN = Sample.planted(80, 40, 2);

  /** Every tenth label is far off. */
  private static final double[] LABELS =
      IntStream.range(0, 80).mapToDouble(i -> CLEAN.labels()[i] + (i % 10 == 0 ? 30 : 0)).toArray();

  @ParameterizedTest
  @EnumSource(PenaltyType.class)
  void itIsSolvedAndProved(PenaltyType type) {
    try (ColumnSource source = open(type)) {
      Regression regression = new Regression(source, HUBER, settings(type));
      for (Target target : List.of(Target.lambda(4), Target.rhoRatio(0.9))) {
        List<FitResult> results = Fit.solve(regression, target, rows -> {}, best -> {});
        assertEquals(Status.OPTIMAL, results.get(0).status());
        assertEquals(
            results.get(0).objective(),
            results.get(0).lowerBound(),
            2e-6 * results.get(0).objective());
        assertEquals(2 * loss(results, source), Math.pow(results.get(0).residualNorm(), 2), 1e-9);
        List<List<Claim>> claims =
            results.stream().map(result -> List.of(new Claim(target, result, true))).toList();
        assertEquals(
            List.of(),
            Verification.of(regression, claims, (label, asked) -> asked)
                .get(0)
                .answers()
                .get(0)
                .faults());
      }
    }
  }

  @ParameterizedTest
  @EnumSource(PenaltyType.class)
  void itIsValidatedByItsOwnDevianceAndIgnoresTheOutliers(PenaltyType type) {
    try (ColumnSource source = open(type)) {
      PathSettings grid = PathSettings.adaptive().withFolds(3, 0).withMaxNonZeros(12);
      PathResult path =
          Fit.path(
                  new Regression(source, HUBER, settings(type)),
                  grid,
                  List.of(),
                  new RoundProgress(),
                  rows -> {},
                  done -> {})
              .get(0);
      assertEquals(List.of(), path.warnings());
      Validation validation = path.validation().orElseThrow();
      FitResult empty = path.results().get(0);
      double fitted =
          empty.residualNorm() * empty.residualNorm() / (source.rows() * source.allLabels().size());
      // A little above the fitted rows' deviance; the squared error would be twenty times that.
      assertEquals(1.1 * fitted, validation.meanSquaredErrors().get(0), 0.1 * fitted);
      // Least squares would put the intercept 3 too high.
      double[] errors = CLEAN.residual(path.results().get(validation.minimum()).coefficients());
      assertTrue(Vectors.norm(errors) / Math.sqrt(errors.length) < 0.7);
    }
  }

  /** Its loss has a minimum in every row, so no row is separated, as one of a class can be. */
  @Test
  void anUnpenalisedIndicatorFitsItsOneRow() {
    double[][] rows = {{1, 0.3}, {0, 1}, {0, -2}, {0, 0.5}};
    double[] labels = {30.4, 1, 1.2, 0.8};
    Settings settings =
        Settings.defaults().withIntercept(true).withPenaltyWeights(new double[] {0, 1});
    try (ColumnSource source =
        LocalSources.open(LocalRows.of(rows, labels, null), Layout.of(settings))) {
      FitResult result =
          Fit.solve(
                  new Regression(source, HUBER, settings),
                  Target.lambda(10),
                  none -> {},
                  best -> {})
              .get(0);
      assertEquals(1, result.coefficients().intercept(), 1e-6);
      assertArrayEquals(new double[] {29.4}, result.coefficients().values(), 1e-6);
    }
  }

  private static double loss(List<FitResult> results, ColumnSource source) {
    double sum = 0;
    for (int label = 0; label < results.size(); label++) {
      for (int i = 0; i < source.rows(); i++) {
        double observed = source.allLabels().get(label)[i];
        double predictor = results.get(label).coefficients().predict(CLEAN.rows()[i]);
        sum += HUBER.value(observed, predictor, HUBER.residual(observed, predictor));
      }
    }
    return sum;
  }

  private static Settings settings(PenaltyType type) {
    return Settings.defaults()
        .withIntercept(true)
        .withPenalty(
            type.create(new PenaltyType.Arguments(Penalty.slopeLinear(), Groups.ofSize(2), 0.8)));
  }

  private static ColumnSource open(PenaltyType type) {
    List<RowBlock> rows = LocalRows.of(CLEAN.rows(), LABELS, null);
    return LocalSources.open(
        type == PenaltyType.MULTI_TASK
            ? LocalRows.withLabel(rows, Vectors.scaled(-1, LABELS))
            : rows,
        Layout.of(settings(type)));
  }
}
