package sparksmop.conic;

import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import java.io.File;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import sparksmop.Coefficients;
import sparksmop.Groups;
import sparksmop.Loss;
import sparksmop.Penalty;
import sparksmop.RootFinder;
import sparksmop.Settings;
import sparksmop.Solution;
import sparksmop.Target;
import sparksmop.Ties;
import sparksmop.internal.fit.Fit;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.Layout;
import sparksmop.internal.matrix.rows.LossFacts;
import sparksmop.internal.matrix.rows.RowBlock;
import sparksmop.internal.matrix.rows.RowFacts;
import sparksmop.internal.matrix.source.LocalSources;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.penalty.L1;

/** Solves a JSON file of problems for the comparisons with Clarabel and glmnet. */
public final class ConicCases {
  private ConicCases() {}

  /** {@code parameters} are the penalty's, and {@code value} is the target's, or NaN for none. */
  record Case(
      double[][] a,
      double[][] labels,
      double[] rowWeights,
      Loss loss,
      double[] offsets,
      double[] events,
      String[] strata,
      double[] penaltyWeights,
      Penalty.Kind penalty,
      double[] parameters,
      int[] groups,
      double[] groupWeights,
      Target.Kind target,
      double value,
      RootFinder rootFinder,
      int degree,
      Set<String> options) {}

  public static void main(String[] files) throws IOException {
    ObjectMapper json =
        JsonMapper.builder().enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS).build();
    Case[] cases = json.readValue(new File(files[0]), Case[].class);
    json.writeValue(new File(files[1]), Arrays.stream(cases).map(ConicCases::solve).toList());
  }

  private static Map<String, Object> solve(Case given) {
    Settings settings =
        Settings.defaults()
            .withPenalty(penalty(given))
            .withRootFinder(given.rootFinder())
            .withLoss(given.loss())
            .withTies(given.options().contains("breslow") ? Ties.BRESLOW : Ties.EFRON)
            .withPolyDegree(given.degree())
            .withIntercept(given.options().contains("intercept"))
            .withStandardize(given.options().contains("standardize"))
            .withNonNegative(given.options().contains("non_negative"))
            .withRefit(given.options().contains("refit"));
    if (given.options().contains("penalty_weights")) {
      settings = settings.withPenaltyWeights(given.penaltyWeights());
    }
    List<FitResult> results;
    try (ColumnSource source = LocalSources.open(List.of(block(given)), Layout.of(settings))) {
      results =
          Fit.solve(source, target(given), settings).stream()
              .flatMap(result -> result.byOutput().stream())
              .toList();
    }
    Solution solution = results.get(0);
    return Map.of(
        "status", solution.status(),
        "objective", solution.objective(),
        "lowerBound", solution.lowerBound(),
        "residualNorm", solution.residualNorm(),
        "rho", solution.rho(),
        "lambda", solution.lambda(),
        "models", results.stream().map(result -> describe(result.coefficients())).toList(),
        "refits",
            results.stream()
                .flatMap(result -> result.refit().stream())
                .map(ConicCases::describe)
                .toList());
  }

  private static RowBlock block(Case given) {
    int rows = given.a().length;
    int width = given.a()[0].length;
    return new RowBlock(
        new RowFacts(
            given.labels(),
            given.rowWeights(),
            null,
            null,
            new LossFacts(given.offsets(), given.events(), given.strata())),
        IntStream.rangeClosed(0, rows).map(row -> row * width).toArray(),
        IntStream.range(0, rows * width).map(entry -> entry % width).toArray(),
        Arrays.stream(given.a()).flatMapToDouble(Arrays::stream).toArray(),
        width);
  }

  private static Map<String, Object> describe(Coefficients model) {
    return Map.of(
        "indices", model.indices(), "values", model.values(), "intercept", model.intercept());
  }

  private static Penalty penalty(Case given) {
    Groups groups = Groups.of(given.groups(), given.groupWeights());
    return switch (given.penalty()) {
      case L1 -> Penalty.l1();
      case SLOPE_LINEAR -> Penalty.slopeLinear();
      case SLOPE_BH -> Penalty.slopeBh(given.parameters()[0]);
      case SLOPE_OSCAR -> Penalty.slopeOscar(given.parameters()[0]);
      case SLOPE_GIVEN -> Penalty.slope(given.parameters());
      case ELASTIC_NET -> Penalty.elasticNet(given.parameters()[0]);
      case FUSED -> Penalty.fused(given.parameters()[0]);
      case MULTI_TASK -> Penalty.multiTask();
      case GROUP -> Penalty.group(groups);
      case SPARSE_GROUP -> Penalty.sparseGroup(groups, given.parameters()[0]);
    };
  }

  private static Target target(Case given) {
    return switch (given.target()) {
      case RHO -> Target.rho(given.value());
      case RHO_RATIO -> Target.rhoRatio(given.value());
      case NOISE_SD -> Target.noiseSd(given.value());
      case LAMBDA -> Target.lambda(given.value());
      case SQRT_LASSO ->
          Double.isNaN(given.value()) ? Target.sqrtLasso() : Target.sqrtLasso(given.value());
    };
  }
}
