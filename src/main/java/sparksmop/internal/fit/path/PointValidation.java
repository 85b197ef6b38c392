package sparksmop.internal.fit.path;

import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import sparksmop.PathSettings.Score;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.loss.Metrics;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.model.FitQuality;
import sparksmop.internal.model.LinearModel;
import sparksmop.internal.model.PathResult;
import sparksmop.internal.model.Predictors;
import sparksmop.internal.model.ScoredRows;
import sparksmop.internal.model.validation.Comparison;
import sparksmop.internal.model.validation.Fold;
import sparksmop.internal.model.validation.HeldOutQuality;
import sparksmop.internal.model.validation.HeldOutQuality.Rival;
import sparksmop.internal.solver.problem.LabelLayout;

/**
 * Looks closer at one point of a path than its validation error does. It fetches the folds' columns
 * once.
 */
public final class PointValidation {
  private PointValidation() {}

  /** The quality of that point's model, or of its refit, with what the folds say of it. */
  public static FitQuality addTo(
      FitQuality quality, ColumnSource source, PathResult path, int point) {
    List<LinearModel> models = path.foldFits().at(point);
    if (models.isEmpty()) {
      return quality;
    }
    Map<Rival, List<LinearModel>> rivals = new EnumMap<>(Rival.class);
    rivals.put(Rival.COVARIATES, path.alternatives().covariatesByFold());
    List<LinearModel> refits = path.alternatives().refits().getOrDefault(point, List.of());
    rivals.put(Rival.REFIT, refits);
    rivals.values().removeIf(List::isEmpty);
    Predictors predictors =
        new Predictors(
            source,
            Stream.concat(models.stream(), rivals.values().stream().flatMap(List::stream))
                .toList());
    Function<List<LinearModel>, IntFunction<double[]>> byFold =
        own -> fold -> predictors.of(own.get(fold));

    List<Fold> plan = path.foldFits().folds();
    boolean ofRefit =
        !refits.isEmpty() && quality.model().equals(path.results().get(point).refitted());
    ScoredRows outOfFold =
        ScoredRows.outOfFold(quality, plan, byFold.apply(ofRefit ? refits : models));
    Map<Rival, Comparison> comparisons = new EnumMap<>(Rival.class);
    if (!rivals.isEmpty()) {
      Folds folds = folds(plan, path.score(), quality);
      double variance = Metrics.variance(quality.observed(), outOfFold.weights());
      rivals.forEach(
          (rival, own) ->
              comparisons.put(
                  rival, folds.compare(byFold.apply(models), byFold.apply(own), variance)));
    }
    return quality.with(new HeldOutQuality(outOfFold, comparisons));
  }

  private static Folds folds(List<Fold> plan, Score score, FitQuality quality) {
    int outputs = quality.model().outputs();
    return new Folds(
        plan,
        score,
        quality.loss(),
        new LabelLayout(outputs, quality.weights().length),
        Vectors.joined(Collections.nCopies(outputs, quality.observed())),
        Vectors.joined(Collections.nCopies(outputs, quality.weights())));
  }
}
