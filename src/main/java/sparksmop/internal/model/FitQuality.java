package sparksmop.internal.model;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sparksmop.Penalty;
import sparksmop.Settings;
import sparksmop.SolutionPath.Validation;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.loss.LabelText;
import sparksmop.internal.loss.LossFamily;
import sparksmop.internal.loss.Metrics;
import sparksmop.internal.loss.cox.Baseline;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.Scaling;
import sparksmop.internal.matrix.rows.Part;
import sparksmop.internal.model.validation.Comparison;
import sparksmop.internal.model.validation.HeldOutQuality;
import sparksmop.internal.model.validation.HeldOutQuality.Rival;
import sparksmop.internal.model.validation.SplitScores;

/**
 * How a model fits the rows that it was fitted to.
 *
 * @param label the label's name
 * @param rows those of positive weight
 * @param classes the labels' values that stand for the classes; empty for numbers
 * @param classNames as the input spells them, where that is known
 * @param observed each row's label; for classes, the number of its own
 * @param predictors each row's linear predictor, its offset included; one output's after another
 * @param effects each coefficient times its column's standard deviation, which no unit changes
 * @param supports for each coefficient, its column's {@link Support}
 * @param documents for each coefficient of a phrase, how many of the rows have it; for any other −1
 * @param split null unless the rows are split; the other figures then leave out the test rows
 * @param heldOut null unless the model is a validated point of a path
 */
public record FitQuality(
    String label,
    LinearModel model,
    int rows,
    long columns,
    LossFamily loss,
    Penalty.Kind penalty,
    double[] classes,
    List<String> classNames,
    double[] observed,
    double[] predictors,
    double[] weights,
    double[] effects,
    double[] supports,
    int[] documents,
    Metrics metrics,
    @Nullable SplitScores split,
    @Nullable HeldOutQuality heldOut)
    implements Serializable {

  /**
   * For models of one label. It fetches their columns once, which is not a scan. A row whose label
   * is NaN takes no part.
   */
  public static List<FitQuality> of(
      ColumnSource source,
      double[] labels,
      List<LinearModel> models,
      Settings settings,
      String label) {
    LossFamily loss = LossFamily.of(settings, source);
    double[] given = source.rowWeights();
    double[] present = new double[labels.length];
    Arrays.setAll(present, i -> Double.isNaN(labels[i]) ? 0 : given == null ? 1 : given[i]);
    long[] parts = Part.isSplit(source.foldGroups()) ? source.foldGroups() : null;
    double[] weights = parts == null ? present : Part.fittedWeights(parts, present);
    double[] classes = loss.classes(labels, weights);
    double[] observed =
        classes.length == 0
            ? labels
            : Arrays.stream(labels)
                .map(value -> Math.max(0, Arrays.binarySearch(classes, value + 0.0)))
                .toArray();
    Predictors predictors = new Predictors(source, models);
    Scaling deviation = new Scaling(Scaling.Spread.STANDARD_DEVIATION, weights, null);
    double[] spreads = predictors.columns().stream().mapToDouble(deviation::spreadOf).toArray();
    double total = Vectors.sumOfMagnitudes(weights);
    double squared = Vectors.dot(weights, weights);
    double[] supports =
        predictors.columns().parallelStream()
            .mapToDouble(column -> Support.of(column, weights, total, squared))
            .toArray();
    int[] documents =
        predictors.columns().stream()
            .mapToInt(
                column ->
                    source.phrases().contains(column.id())
                        ? Support.rowsFilled(column, weights)
                        : -1)
            .toArray();
    int rows = Vectors.support(weights).length;

    List<FitQuality> qualities = new ArrayList<>();
    for (LinearModel model : models) {
      long[] indices = model.indices();
      double[] effects = model.values();
      Arrays.setAll(effects, j -> effects[j] * spreads[predictors.place(model, indices[j])]);
      double[] scores = predictors.of(model);
      Metrics metrics = loss.metrics(observed, scores, weights);
      qualities.add(
          new FitQuality(
              label,
              model,
              rows,
              source.columns(),
              loss,
              settings.penalty().kind(),
              classes,
              List.of(),
              observed,
              scores,
              weights,
              effects,
              Arrays.stream(indices)
                  .mapToDouble(index -> supports[predictors.place(model, index)])
                  .toArray(),
              Arrays.stream(indices)
                  .mapToInt(index -> documents[predictors.place(model, index)])
                  .toArray(),
              metrics,
              parts == null ? null : SplitScores.of(parts, present, observed, scores, loss),
              null));
    }
    return qualities;
  }

  public FitQuality withClassNames(List<String> names) {
    return with(names, heldOut);
  }

  public FitQuality with(HeldOutQuality validated) {
    return with(classNames, validated);
  }

  /** With each rival that the model has. */
  public Map<Rival, Comparison> comparisons() {
    return heldOut == null ? Map.of() : heldOut.comparisons();
  }

  /** The rows that a picture of the fit should show: held-out ones, where there are any. */
  public ScoredRows shown() {
    return heldOut != null ? heldOut.outOfFold() : new ScoredRows(predictors, weights, false);
  }

  private FitQuality with(List<String> names, @Nullable HeldOutQuality validated) {
    return new FitQuality(
        label,
        model,
        rows,
        columns,
        loss,
        penalty,
        classes,
        names,
        observed,
        predictors,
        weights,
        effects,
        supports,
        documents,
        metrics,
        split,
        validated);
  }

  /** Whether rho, the proof and the validation error are those of several labels together. */
  public boolean isJoint() {
    return penalty == Penalty.Kind.MULTI_TASK && !loss.scoresEachClass();
  }

  /** The indices of the coefficients that rest on very few rows. */
  public long[] onFewRows() {
    long[] indices = model.indices();
    return IntStream.range(0, indices.length)
        .filter(j -> Support.isFew(supports[j], rows))
        .mapToLong(j -> indices[j])
        .toArray();
  }

  public boolean isPhrase(long index) {
    int j = Arrays.binarySearch(model.indices(), index);
    return j >= 0 && documents[j] >= 0;
  }

  /** What follows the name of a phrase, or of a coefficient that rests on very few rows. */
  public String remark(long index) {
    int j = Arrays.binarySearch(model.indices(), index);
    if (isPhrase(index)) {
      return String.format(
          Locale.ROOT, " (in %,d %s)", documents[j], documents[j] == 1 ? "document" : "documents");
    }
    if (j < 0 || !Support.isFew(supports[j], rows)) {
      return "";
    }
    long count = Math.round(supports[j]);
    return " (rests on about %s)".formatted(count == 1 ? "1 row" : count + " rows");
  }

  /** Present for a survival model. */
  public Optional<Baseline> baseline() {
    return loss.baseline(observed, predictors, weights);
  }

  /** The name of a class, or else the label's value for it. */
  public String className(int number) {
    return classNames.isEmpty() ? LabelText.of(classes[number]) : classNames.get(number);
  }

  public boolean hasClasses() {
    return classes.length > 0;
  }

  /**
   * A point's figures on held-out rows. Those of several labels have no variance to compare with.
   */
  public Metrics validated(Validation validation, int point) {
    return loss.validated(validation, point, isJoint() ? Double.NaN : validationVariance());
  }

  /**
   * Of the labels of the rows that are ever held out, against which an error gives an R squared.
   */
  private double validationVariance() {
    return split != null
        ? split.validationVariance()
        : Metrics.variance(observed, shown().weights());
  }
}
