package sparksmop.ml;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.param.Params;
import org.apache.spark.ml.regression.LinearRegression;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import sparksmop.Groups;
import sparksmop.InvalidInputException;
import sparksmop.Penalty;
import sparksmop.RootFinder;
import sparksmop.Settings;
import sparksmop.Target;
import sparksmop.internal.ml.ParamRules;
import sparksmop.testing.Releases;

class ParamsTest {
  private static final StructType SCHEMA =
      StructType.fromDDL("features array<float>, label int, note string");

  @Test
  void sharedNamesHaveTheDefaultsOfMllib() {
    LinearRegression mllib = new LinearRegression();
    SmopRegression ours = new SmopRegression();
    for (String name :
        List.of(
            "featuresCol",
            "labelCol",
            "predictionCol",
            "weightCol",
            "fitIntercept",
            "standardization",
            "tol",
            "maxIter")) {
      assertEquals(mllib.getDefault(mllib.getParam(name)), ours.getDefault(ours.getParam(name)));
    }
  }

  @Test
  void everyReleasedParamRemainsWithItsDefault() throws IOException {
    Map<String, Params> stages =
        Map.of("SmopRegression", new SmopRegression(), "SmopClassifier", new SmopClassifier());
    for (String line : Releases.lines("params.txt")) {
      String[] words = line.split(" ", 3);
      Params stage = stages.get(words[0]);
      Param<Object> param = stage.getParam(words[1]);
      assertEquals(
          words[2], stage.hasDefault(param) ? stage.getOrDefault(param).toString() : "none", line);
    }
  }

  static Stream<Arguments> targets() {
    return Stream.of(
        arguments(estimator(), Target.rho(1)),
        arguments(estimator().setRhoRatio(0.2), Target.rhoRatio(0.2)),
        arguments(estimator().setNoiseSd(3), Target.noiseSd(3)),
        arguments(estimator().setLambdaValue(4), Target.lambda(4)),
        arguments(estimator().setSqrtLasso(true), Target.sqrtLasso()),
        arguments(estimator().setSqrtLasso(false), Target.rho(1)),
        arguments(estimator().setSqrtLasso(true).setSqrtLassoMu(5), Target.sqrtLasso(5)));
  }

  @ParameterizedTest
  @MethodSource("targets")
  void theLastTargetSetCounts(SmopRegression estimator, Target expected) {
    assertEquals(expected.kind(), ParamRules.choices(estimator).target().kind());
    assertEquals(expected.value(), ParamRules.choices(estimator).target().value());
  }

  static Stream<Arguments> penalties() {
    double[] falling = {3, 1};
    int[] swapped = {1, 0};
    return Stream.of(
        arguments(estimator(), Penalty.l1()),
        arguments(penalty("SLOPE"), Penalty.slopeLinear()),
        arguments(penalty("slope").setSlopeSequence("bh").setSlopeQ(0.3), Penalty.slopeBh(0.3)),
        arguments(
            penalty("slope").setSlopeSequence("oscar").setSlopeSpread(2), Penalty.slopeOscar(2)),
        arguments(penalty("slope").setSlopeWeights(falling), Penalty.slope(falling)),
        arguments(penalty("group").setGroupSize(2), Penalty.group(Groups.ofSize(2))),
        arguments(
            penalty("sparse-group").setGroups(swapped).setGroupWeights(falling).setL1Ratio(0.2),
            Penalty.sparseGroup(Groups.of(swapped, falling), 0.2)));
  }

  @ParameterizedTest
  @MethodSource("penalties")
  void penaltyParamsReachTheSolver(SmopRegression estimator, Penalty expected) {
    Penalty actual = ParamRules.choices(estimator).settings().penalty();
    assertEquals(expected.kind(), actual.kind());
    assertArrayEquals(expected.parameters(), actual.parameters());
    assertEquals(
        expected.groups().map(ParamsTest::describe), actual.groups().map(ParamsTest::describe));
  }

  @Test
  void otherParamsReachTheSolver() {
    Settings settings =
        ParamRules.choices(
                estimator()
                    .setFitIntercept(false)
                    .setNonNegative(true)
                    .setPolyDegree(2)
                    .setPenaltyWeights(new double[] {1, 0, 2})
                    .setRefit(true)
                    .setTol(1e-3)
                    .setMaxIter(7)
                    .setTimeLimit(1.5)
                    .setRootFinder("bisection"))
            .settings();
    assertFalse(settings.intercept());
    assertTrue(settings.standardize() && settings.nonNegative() && settings.refit());
    assertEquals(2, settings.polyDegree());
    assertArrayEquals(new double[] {1, 0, 2}, settings.penaltyWeights().orElseThrow());
    assertEquals(1e-3, settings.tolerance());
    assertEquals(7, settings.maxIterations());
    assertEquals(Duration.ofMillis(1500), settings.timeLimit().orElseThrow());
    assertEquals(RootFinder.BISECTION, settings.rootFinder());
  }

  @Test
  void aParamMapDisplacesTheTargetAndTheOptionsOfOtherPenalties() {
    SmopRegression base = penalty("group").setGroupSize(2);
    SmopRegression copy =
        base.copy(new ParamMap().put(base.noiseSd(), 2.0).put(base.penalty(), "l1"));

    assertEquals(Target.Kind.NOISE_SD, ParamRules.choices(copy).target().kind());
    assertEquals(Penalty.Kind.L1, ParamRules.choices(copy).settings().penalty().kind());
    assertEquals(1, base.getRho());
    assertEquals(2, base.getGroupSize());
  }

  static Stream<Arguments> mistakes() {
    SmopRegression base = estimator();
    return Stream.of(
        arguments(new SmopRegression(), "give one of rho, rhoRatio"),
        arguments(
            base.copy(new ParamMap().put(base.rho(), 1.0).put(base.noiseSd(), 1.0)),
            "rho and noiseSd exclude each other"),
        arguments(estimator().setRho(-1), "rho must be finite and 0 or more, but is -1"),
        arguments(penalty("ridge"), "penalty must be l1, slope, group, "),
        arguments(penalty("group"), "give one of groupSize, groups"),
        arguments(estimator().setGroupSize(2), "groupSize has a meaning only with penalty group"),
        arguments(
            penalty("slope").setSlopeQ(0.2), "slopeQ has a meaning only with slopeSequence bh"),
        arguments(estimator().setRootFinder("brent"), "but is 'brent'"),
        arguments(estimator().setLabelCol("price"), "labelCol is 'price', but the data has only"),
        arguments(estimator().setWeightCol("note"), "weightCol 'note' must hold numbers"),
        arguments(estimator().setFeaturesCol("label"), "as VectorAssembler makes"),
        arguments(estimator().setPredictionCol("Note"), "'Note' already exists"));
  }

  @ParameterizedTest
  @MethodSource("mistakes")
  void mistakesAreNamedBeforeAnyDataIsRead(SmopRegression estimator, String expected) {
    String message =
        assertThrows(InvalidInputException.class, () -> estimator.transformSchema(SCHEMA))
            .getMessage();
    assertTrue(message.contains(expected), message);
  }

  private static SmopRegression estimator() {
    return new SmopRegression().setRho(1);
  }

  private static SmopRegression penalty(String name) {
    return estimator().setPenalty(name);
  }

  private static String describe(Groups groups) {
    return groups.groupOf(0) + " " + groups.groupOf(1) + " " + groups.weight(0);
  }
}
