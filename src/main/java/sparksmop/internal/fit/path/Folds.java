package sparksmop.internal.fit.path;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;
import sparksmop.PathSettings;
import sparksmop.PathSettings.Score;
import sparksmop.SolutionPath.Validation;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.loss.LossFamily;
import sparksmop.internal.loss.Metric;
import sparksmop.internal.loss.Metrics;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.model.validation.Comparison;
import sparksmop.internal.model.validation.Fold;
import sparksmop.internal.model.validation.PointChoice;
import sparksmop.internal.model.validation.PointChoice.Curve;
import sparksmop.internal.solver.problem.LabelLayout;
import sparksmop.internal.solver.problem.Regression;

/**
 * Scores the folds of a {@link FoldPlan}. A row is left out of a fold by a weight of 0, so all
 * share one matrix.
 */
final class Folds {
  /**
   * Folds only choose a point, so their gaps may be larger by a factor: the number of rows, within
   * these limits. On few rows, tighter folds cost little, and repeat more exactly.
   */
  private static final double LEAST_LOOSENING = 1e3;

  private static final double MOST_LOOSENING = 1e4;

  /** Beyond this tolerance, the folds' gap grows no further. */
  private static final double USUAL_TOLERANCE = 1e-6;

  /**
   * Divided by √rows, this is the share by which a fold may miss its rho: about a hundredth of the
   * validation error's relative standard error.
   */
  private static final double RHO_MISS = 1e-2;

  private final List<Fold> plan;
  private final LossFamily loss;
  private final Score score;

  /** The figures of a fold, after its error. */
  private final List<Metric> further;

  private final LabelLayout layout;
  private final double[] labels;
  private final double[] weights;

  /** Each fold's rows, for one label after another. */
  private final int[][] heldOut;

  private final List<UnaryOperator<double[]>> validators;

  /** Each fold's share of the weight: held out, and trained on. */
  private final double[] shares;

  private final double[] trainingShares;

  /**
   * As how many folds of different rows they count. A row that is held out twice tells nothing new.
   */
  private final double independent;

  /** The coded labels and the weights are in the layout. */
  Folds(
      List<Fold> plan,
      Score score,
      LossFamily loss,
      LabelLayout layout,
      double[] labels,
      double[] weights) {
    this.plan = plan;
    this.loss = loss;
    this.score = score;
    further = Metric.further(loss, score);
    this.layout = layout;
    this.labels = labels;
    this.weights = weights;
    heldOut = plan.stream().map(fold -> layout.ofEveryLabel(fold.heldOut())).toArray(int[][]::new);
    double total = Arrays.stream(weights).sum();
    shares = new double[count()];
    trainingShares = new double[count()];
    validators = new ArrayList<>();
    double[] everHeldOut = new double[weights.length];
    for (int fold = 0; fold < count(); fold++) {
      double[] own = Vectors.gather(weights, heldOut[fold]);
      double[] seen = trainingWeights(fold);
      shares[fold] = Arrays.stream(own).sum() / total;
      trainingShares[fold] = Arrays.stream(seen).sum() / total;
      Vectors.scatter(own, heldOut[fold], seen);
      Vectors.scatter(own, heldOut[fold], everHeldOut);
      validators.add(loss.validator(labels, seen, heldOut[fold]));
    }
    independent = count() * Arrays.stream(everHeldOut).sum() / total / Arrays.stream(shares).sum();
  }

  static Folds of(PathSettings path, Regression regression) {
    List<Fold> plan = FoldPlan.of(path, regression);
    if (plan.isEmpty() && path.score() != Score.ERROR) {
      throw new InvalidInputException(
          "a score chooses the point on held-out rows, and so needs folds or a split");
    }
    if (plan.isEmpty() && !path.l1Ratios().isEmpty()) {
      throw new InvalidInputException(
          "the l1 ratio is chosen on held-out rows, so a list of them needs folds or a split");
    }
    Folds folds =
        new Folds(
            plan,
            path.score(),
            regression.loss(),
            regression.layout(),
            regression.labels(),
            regression.weights());
    Metric.of(path.score()).ifPresent(folds::requireInSomeFold);
    return folds;
  }

  private void requireInSomeFold(Metric score) {
    double[] empty = new double[labels.length];
    if (IntStream.range(0, count())
        .allMatch(fold -> Double.isNaN(figures(fold, empty)[1 + further.indexOf(score)]))) {
      throw new InvalidInputException(
          "no fold holds out a pair of rows to compare, which the score %s needs. Take fewer folds, or another score"
              .formatted(score.title()));
    }
  }

  /** To which a fold's points are proved. */
  static double tolerance(PathSettings path, Regression regression) {
    ColumnSource source = regression.source();
    double asked = regression.settings().tolerance();
    double loose =
        Math.min(asked, USUAL_TOLERANCE)
            * Math.max(LEAST_LOOSENING, Math.min(MOST_LOOSENING, source.rows()));
    double[] multiplicities = source.multiplicities();
    double rows = multiplicities == null ? source.rows() : Arrays.stream(multiplicities).sum();
    // A fold that misses its rho by some share moves the error by twice that share.
    return Math.max(
        asked, path.targets().isEmpty() ? loose : Math.min(loose, RHO_MISS / Math.sqrt(rows)));
  }

  int count() {
    return plan.size();
  }

  List<Fold> plan() {
    return plan;
  }

  double[] trainingWeights(int fold) {
    return plan.get(fold).trainingWeights(weights, layout.rows());
  }

  double trainingShare(int fold) {
    return trainingShares[fold];
  }

  /** A lone fold has no others to compare with, so a standard error comes from its rows. */
  private boolean isLone() {
    return count() == 1;
  }

  /**
   * The loss's figures on a fold's held-out rows, from all rows' predictors. A lone fold's end with
   * their standard error.
   */
  double[] heldOutFigures(int fold, double[] predictors) {
    double[] figures = figures(fold, predictors);
    return isLone()
        ? ArrayUtils.add(figures, standardErrorOfRows(loss.rowErrors(labels, predictors, weights)))
        : figures;
  }

  private double[] figures(int fold, double[] predictors) {
    double[] figures = validators.get(fold).apply(predictors);
    if (score != Score.ABSOLUTE_ERROR) {
      return figures;
    }
    int[] rows = heldOut[fold];
    return ArrayUtils.add(
        figures,
        Metrics.mean(
            Vectors.gather(weights, rows),
            i -> Math.abs(labels[rows[i]] - loss.mean(predictors[rows[i]]))));
  }

  /** The errors of a row's joint labels are not independent, so their mean counts as one. */
  private double standardErrorOfRows(double[] ofAllRows) {
    int[] rows = plan.get(0).heldOut();
    double[] ofLabels = Vectors.gather(ofAllRows, heldOut[0]);
    double[] errors = new double[rows.length];
    for (int i = 0; i < ofLabels.length; i++) {
      errors[i % errors.length] += ofLabels[i] / layout.labels();
    }
    return Metrics.standardError(errors, Vectors.gather(weights, rows));
  }

  /**
   * Compares two models of each fold, given by their predictors, on the same held-out rows.
   *
   * @param variance of the labels
   */
  Comparison compare(IntFunction<double[]> model, IntFunction<double[]> other, double variance) {
    double[][] others = new double[count()][];
    double[] gains = new double[count()];
    for (int fold = 0; fold < count(); fold++) {
      others[fold] = figures(fold, other.apply(fold));
      gains[fold] = others[fold][0] - figures(fold, model.apply(fold))[0];
    }
    double[] figures = errors(others);
    Metrics metrics = loss.ofError(mean(figures, 0), variance);
    for (Metric metric : further) {
      metrics = metrics.with(metric, mean(figures, start(metric)));
    }
    double standardError =
        isLone()
            ? standardErrorOfRows(
                Vectors.plus(
                    loss.rowErrors(labels, other.apply(0), weights),
                    -1,
                    loss.rowErrors(labels, model.apply(0), weights)))
            : standardError(gains);
    return Comparison.of(metrics, mean(gains, 0), standardError, variance);
  }

  /** The figures of a fold that has no model, which are all NaN. */
  double[] noFigures() {
    return Vectors.filled(1 + further.size() + (isLone() ? 1 : 0), Double.NaN);
  }

  /**
   * The folds' held-out figures as one list, which is how checkpoints store them: every fold's
   * error, then every fold's second figure, if the loss has one, and so on.
   */
  double[] errors(double[][] byFold) {
    return count() == 0 ? new double[0] : Vectors.interleaved(byFold);
  }

  /** The folds' weighted mean of the figure that starts at this index of such a list. */
  double mean(double[] figures, int from) {
    return Metrics.mean(sharesOf(figures, from), fold -> figures[from + fold]);
  }

  /** A solved fold of one class has no area under the curve, which need not void the others'. */
  private double[] sharesOf(double[] figures, int from) {
    double[] own = new double[count()];
    Arrays.setAll(
        own,
        fold ->
            Double.isNaN(figures[from + fold]) && !Double.isNaN(figures[fold]) ? 0 : shares[fold]);
    return own;
  }

  /** The standard error of the folds' mean error. */
  double standardError(double[] figures) {
    return isLone() ? figures[figures.length - 1] : standardError(figures, 0);
  }

  /** The same for any figure, from how the folds differ in it. */
  private double standardError(double[] figures, int from) {
    double mean = mean(figures, from);
    double variance =
        Metrics.mean(sharesOf(figures, from), fold -> Math.pow(figures[from + fold] - mean, 2));
    return isLone() ? Double.NaN : Math.sqrt(variance / Math.max(1, independent - 1));
  }

  /** The folds' mean score, with the sign that makes the least the best. */
  double signedScore(double[] figures) {
    return Metric.sign(score) * mean(figures, Metric.of(score).map(this::start).orElse(0));
  }

  /** From each point's figures. Null if no point was solved in every fold. */
  @Nullable Validation validation(List<double[]> points) {
    Function<ToDoubleFunction<double[]>, List<Double>> each =
        figure -> points.stream().map(figure::applyAsDouble).toList();
    return PointChoice.of(
        count(),
        new Curve(each.apply(point -> mean(point, 0)), each.apply(this::standardError)),
        score,
        metric ->
            further.contains(metric) ? each.apply(point -> mean(point, start(metric))) : List.of(),
        metric -> each.apply(point -> standardError(point, start(metric))));
  }

  /** Where a further figure starts in a list of all folds' figures. */
  private int start(Metric metric) {
    return (1 + further.indexOf(metric)) * count();
  }
}
