package sparksmop.conic;

import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import java.io.File;
import java.io.IOException;
import java.util.Arrays;
import java.util.Map;
import java.util.Set;
import sparksmop.Coefficients;
import sparksmop.Data;
import sparksmop.Groups;
import sparksmop.Penalty;
import sparksmop.RootFinder;
import sparksmop.Settings;
import sparksmop.Smop;
import sparksmop.Solution;
import sparksmop.Target;
import sparksmop.internal.penalty.L1;

/** Solves a JSON file of problems through the public API, for the comparison with Clarabel. */
public final class ConicCases {
  private ConicCases() {}

  /** {@code parameters} are the penalty's, and {@code value} is the target's, or NaN for none. */
  record Case(
      double[][] a,
      double[] b,
      double[] rowWeights,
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
            .withPolyDegree(given.degree())
            .withIntercept(given.options().contains("intercept"))
            .withStandardize(given.options().contains("standardize"))
            .withNonNegative(given.options().contains("non_negative"))
            .withRefit(given.options().contains("refit"));
    if (given.options().contains("penalty_weights")) {
      settings = settings.withPenaltyWeights(given.penaltyWeights());
    }
    Data data =
        given.options().contains("row_weights")
            ? Data.ofRows(given.a(), given.b(), given.rowWeights())
            : Data.ofRows(given.a(), given.b());
    Solution solution = Smop.solve(data, target(given), settings);
    return Map.of(
        "status", solution.status(),
        "objective", solution.objective(),
        "lowerBound", solution.lowerBound(),
        "residualNorm", solution.residualNorm(),
        "rho", solution.rho(),
        "lambda", solution.lambda(),
        "model", describe(solution.coefficients()),
        "refit", solution.refit().map(ConicCases::describe).orElse(Map.of()));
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
