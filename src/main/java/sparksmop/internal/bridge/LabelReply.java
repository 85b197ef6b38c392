package sparksmop.internal.bridge;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;
import sparksmop.Settings;
import sparksmop.SolutionPath.L1RatioTrial;
import sparksmop.SolutionPath.Stop;
import sparksmop.SolutionPath.Validation;
import sparksmop.Status;
import sparksmop.internal.fit.path.PointValidation;
import sparksmop.internal.loss.LossFamily;
import sparksmop.internal.loss.Metric;
import sparksmop.internal.loss.cox.Baseline;
import sparksmop.internal.model.Explanation;
import sparksmop.internal.model.FitQuality;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.LinearModel;
import sparksmop.internal.model.PathResult;
import sparksmop.internal.report.Effects;
import sparksmop.internal.report.Report;
import sparksmop.internal.run.LoadedInput;
import sparksmop.internal.store.Terms;

/** What Python keeps of one label's fit. The warnings name no label, since Python adds that. */
record LabelReply(LoadedInput data, int place, MessageFraming frames) {

  Map<String, Object> of(FitResult result) {
    if (result.status() == Status.INFEASIBLE) {
      throw outOfReach(result);
    }
    FitQuality quality = quality(result);
    Terms terms = terms(result);
    Map<String, Object> summary = figures(result);
    Map<String, Object> reply = describe(result, quality, terms, summary);
    summary.put("fallbacks", result.statistics().fallbacks());
    summary.put("passes", result.passes());
    summary.put("solve_seconds", result.solveSeconds());
    reply.put("report", Report.of(result, quality, terms::name, Map.of()));
    reply.put(
        "warnings",
        result.status() == Status.OPTIMAL
            ? List.of()
            : List.of(
                "the fit did not converge. %s %s"
                    .formatted(Explanation.distance(result), advice(result, data.settings()))));
    return reply;
  }

  Map<String, Object> of(PathResult path, boolean oneStandardError) {
    Validation validation = path.validated();
    List<String> warnings = new ArrayList<>(path.warnings());
    int chosen = 0;
    if (validation != null) {
      chosen = oneStandardError ? validation.oneStandardError() : validation.minimum();
    } else if (path.stop() == Stop.LIMIT && !path.results().isEmpty()) {
      // One label that ran out of time must not cost the others their models.
      warnings.add("no point was validated, so the model is that of the first point");
    } else if (path.results().isEmpty() && path.tail() != null) {
      throw outOfReach(path.tail());
    } else {
      throw new InvalidInputException(
          "no point of the path of %s was validated: %s"
              .formatted(
                  data.labels().get(place),
                  warnings.isEmpty() ? path.stopReason() : String.join("; ", warnings)));
    }
    FitResult result = path.results().get(chosen);
    FitQuality quality = PointValidation.addTo(quality(result), data.source(), path, chosen);
    Terms terms = terms(result);
    Map<String, Object> summary = figures(path, chosen);
    Map<String, Object> reply = describe(result, quality, terms, summary);
    summary.put("fallbacks", path.fallbacks());
    summary.put("passes", path.passes());
    summary.put("solve_seconds", path.solveSeconds());
    reply.put("report", Report.of(path, chosen, quality.loss(), quality, terms::name, Map.of()));
    reply.put("warnings", warnings);
    reply.put("chosenPoint", chosen);
    quality
        .comparisons()
        .forEach(
            (rival, comparison) ->
                summary.put(
                    PythonOptions.snakeCase(rival.key()), inSnakeCase(comparison.byName())));
    if (path.chosenL1Ratio().isPresent()) {
      summary.put("l1_ratio", path.chosenL1Ratio().get());
      summary.put(
          "l1_ratio_trials", path.l1RatioTrials().stream().map(LabelReply::figures).toList());
    }
    if (quality.shown().outOfFold()) {
      reply.put("outOfFold", MessageFraming.bytes(quality.shown().predictorsOrNaN()));
    }
    reply.put("stopReason", path.stopReason());
    reply.put(
        "points",
        IntStream.range(0, path.results().size()).mapToObj(point -> figures(path, point)).toList());
    reply.put(
        "pathModels",
        path.results().stream()
            .map(point -> model(point).byOutput().stream().map(LabelReply::numbers).toList())
            .toList());
    return reply;
  }

  private static Map<String, Object> describe(
      FitResult result, FitQuality quality, Terms terms, Map<String, Object> summary) {
    summary.put("label", quality.label());
    summary.put("rows", quality.rows());
    summary.put("columns", quality.columns());
    summary.putAll(inSnakeCase(quality.metrics().byName()));
    summary.put(
        "on_few_rows",
        Arrays.stream(quality.onFewRows()).mapToObj(terms::name).distinct().toList());
    summary.put("proof", Explanation.distance(result));
    Map<String, Object> reply = new LinkedHashMap<>();
    reply.put("summary", summary);
    LinearModel model = model(result);
    List<List<List<?>>> named =
        Stream.<List<List<?>>>generate(ArrayList::new).limit(model.outputs()).toList();
    for (Effects.Ranked term : new Effects(quality).rank(model)) {
      named
          .get(model.outputOf(term.column()))
          .add(List.of(terms.name(term.column()), term.coefficient()));
    }
    reply.put("models", model.byOutput().stream().map(LabelReply::numbers).toList());
    reply.put("terms", named);
    quality.baseline().ifPresent(baseline -> reply.put("baseline", steps(baseline)));
    return reply;
  }

  /**
   * For each stratum, the times at which its hazard rises, each with the logarithm that it reaches.
   */
  private static Map<String, List<double[]>> steps(Baseline baseline) {
    Map<String, List<double[]>> steps = new HashMap<>();
    baseline
        .logHazards()
        .forEach(
            (stratum, hazards) ->
                steps.put(
                    stratum,
                    hazards.entrySet().stream()
                        .filter(step -> Double.isFinite(step.getValue()))
                        .map(step -> new double[] {step.getKey(), step.getValue()})
                        .toList()));
    return steps;
  }

  private Map<String, Object> figures(PathResult path, int point) {
    Map<String, Object> figures = figures(path.results().get(point));
    BiConsumer<String, Function<Validation, List<Double>>> put =
        (name, byPoint) ->
            figures.put(
                name,
                path.validation().map(byPoint).map(all -> finite(all.get(point))).orElse(null));
    put.accept("validation_error", Validation::meanSquaredErrors);
    put.accept("validation_standard_error", Validation::standardErrors);
    for (Metric metric : Metric.further(LossFamily.of(data.settings().loss()), path.score())) {
      put.accept(
          PythonOptions.snakeCase(metric.validationKey()),
          validation -> Objects.requireNonNull(Metric.further(validation).get(metric)));
    }
    return figures;
  }

  private static Map<String, Object> figures(FitResult result) {
    Map<String, Object> figures = new LinkedHashMap<>();
    figures.put("status", result.status().name().toLowerCase(Locale.ROOT));
    figures.put("non_zeros", model(result).nonZeros());
    if (model(result).outputs() == 1) {
      figures.put("intercept", model(result).intercept());
    }
    figures.put("rho_ratio", finite(result.rhoRatio()));
    figures.put("rho", finite(result.rho()));
    figures.put("lambda", finite(result.lambda()));
    figures.put("residual_norm", finite(result.residualNorm()));
    result.solver().ifPresent(word -> figures.put("solver", word));
    figures.put("objective", finite(result.objective()));
    figures.put("lower_bound", finite(result.lowerBound()));
    figures.put("relative_gap", finite(result.relativeGap()));
    return figures;
  }

  private static Map<String, Object> figures(L1RatioTrial trial) {
    Map<String, Object> figures = new LinkedHashMap<>(Map.of("l1_ratio", trial.l1Ratio()));
    figures.put("score", finite(trial.score()));
    figures.put("standard_error", finite(trial.standardError()));
    figures.put("non_zeros", trial.nonZeros());
    return figures;
  }

  static Map<String, Object> inSnakeCase(Map<String, ?> fields) {
    Map<String, Object> renamed = new LinkedHashMap<>();
    fields.forEach(
        (name, value) ->
            renamed.put(
                PythonOptions.snakeCase(name),
                value instanceof String word ? PythonOptions.snakeCase(word) : value));
    return renamed;
  }

  private static Map<String, Object> numbers(LinearModel model) {
    return Map.of(
        "indices", model.indices(), "values", model.values(), "intercept", model.intercept());
  }

  /** The model that predicts. */
  private static LinearModel model(FitResult result) {
    return result.refitted() == null ? result.coefficients() : result.refitted();
  }

  private FitQuality quality(FitResult result) {
    return data.quality(place, model(result));
  }

  private Terms terms(FitResult result) {
    LinearModel model = result.coefficients();
    long[] refitted = model(result).indices();
    return Terms.of(
        Terms.Shape.of(model),
        LongStream.concat(Arrays.stream(model.indices()), Arrays.stream(refitted)),
        frames::askForNames);
  }

  static String advice(FitResult result, Settings settings) {
    return Explanation.advice(result, settings, PythonOptions::spell, "warm_start=True");
  }

  private InvalidInputException outOfReach(FitResult result) {
    return new InvalidInputException(
        String.format(
            Locale.ROOT,
            "rho is out of reach for %s. %s Ask for a rho_ratio above %.4g.",
            data.labels().get(place),
            Explanation.distance(result),
            result.residualNorm() / result.proof().labelNorm()));
  }

  /** JSON has no NaN. */
  private static @Nullable Double finite(double value) {
    return Double.isFinite(value) ? value : null;
  }
}
