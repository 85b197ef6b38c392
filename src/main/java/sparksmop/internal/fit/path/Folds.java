package sparksmop.internal.fit.path;

import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;
import org.jspecify.annotations.Nullable;
import sparksmop.PathSettings;
import sparksmop.SolutionPath.Validation;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.loss.LossFamily;
import sparksmop.internal.loss.Metrics;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.rows.Part;
import sparksmop.internal.model.PathResult;
import sparksmop.internal.solver.problem.Regression;

/**
 * Rows dealt into folds. A fold is held out by a weight of 0, so all share one matrix. A {@link
 * RowSplit} has one fold, of its validation rows.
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

  private final double tolerance;
  private final LossFamily loss;
  private final double[] labels;
  private final double[] weights;
  private final int labelCount;
  private final boolean isSplit;

  /** Each fold's rows of the input, and the same for one label after another. */
  private final int[][] dealt;

  private final int[][] heldOut;

  private final List<UnaryOperator<double[]>> validators;

  /** Each fold's share of the weight. */
  private final double[] shares;

  Folds(PathSettings path, Regression regression) {
    tolerance = tolerance(path, regression.settings().tolerance(), regression.source());
    loss = regression.loss();
    labels = regression.labels();
    weights = regression.weights();
    labelCount = regression.layout().labels();
    isSplit = Part.isSplit(regression.source().foldGroups());
    dealt =
        isSplit
            ? new int[][] {new RowSplit(regression.source()).validationRows()}
            : FoldDealer.deal(path.folds(), path.seed(), regression);
    heldOut = Stream.of(dealt).map(regression.layout()::ofEveryLabel).toArray(int[][]::new);
    validators = Stream.of(heldOut).map(rows -> loss.validator(labels, weights, rows)).toList();
    double total = Arrays.stream(weights).sum();
    shares =
        Stream.of(heldOut)
            .mapToDouble(rows -> Arrays.stream(Vectors.gather(weights, rows)).sum() / total)
            .toArray();
  }

  private static double tolerance(PathSettings path, double asked, ColumnSource source) {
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
    return shares.length;
  }

  List<int[]> inputRows() {
    return List.of(dealt);
  }

  boolean isSplit() {
    return isSplit;
  }

  /** To which a fold's points are proved. */
  double tolerance() {
    return tolerance;
  }

  double[] trainingWeights(int fold) {
    double[] training = weights.clone();
    Arrays.stream(heldOut[fold]).forEach(row -> training[row] = 0);
    return training;
  }

  double trainingShare(int fold) {
    return 1 - shares[fold];
  }

  /**
   * The loss's figures on a fold's held-out rows, from all rows' predictors. A split has no other
   * folds to compare with, so its figures end with the standard error that its rows give.
   */
  double[] heldOutFigures(int fold, double[] predictors) {
    double[] figures = validators.get(fold).apply(predictors);
    return isSplit
        ? ArrayUtils.add(figures, standardErrorOfRows(heldOut[fold], predictors))
        : figures;
  }

  /** The errors of a row's joint labels are not independent, so their mean counts as one. */
  private double standardErrorOfRows(int[] rows, double[] predictors) {
    double[] ofLabels = Vectors.gather(loss.rowErrors(labels, predictors, weights), rows);
    double[] errors = new double[rows.length / labelCount];
    for (int i = 0; i < rows.length; i++) {
      errors[i % errors.length] += ofLabels[i] / labelCount;
    }
    return Metrics.standardError(
        errors, Vectors.gather(weights, Arrays.copyOf(rows, errors.length)));
  }

  /** The figures of a fold that has no model, which are all NaN. */
  double[] noFigures() {
    return Vectors.filled(1 + loss.furtherFigures().size() + (isSplit ? 1 : 0), Double.NaN);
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
    double sum = 0;
    double total = 0;
    for (int fold = 0; fold < count(); fold++) {
      // A fold of one class has no area under the curve, which need not void the others'.
      if (from == 0 || !Double.isNaN(figures[from + fold]) || Double.isNaN(figures[fold])) {
        sum += shares[fold] * figures[from + fold];
        total += shares[fold];
      }
    }
    return sum / total;
  }

  /** The standard error of the folds' mean error. */
  double standardError(double[] figures) {
    if (isSplit) {
      return figures[figures.length - 1];
    }
    double mean = mean(figures, 0);
    double variance = 0;
    for (int fold = 0; fold < count(); fold++) {
      variance += shares[fold] * Math.pow(figures[fold] - mean, 2);
    }
    return Math.sqrt(variance / Math.max(1, count() - 1));
  }

  /** From each point's errors by fold. Null if no point was solved in every fold. */
  @Nullable Validation validation(List<double[]> errors) {
    return PathResult.validation(
        count(),
        errors.stream().map(point -> mean(point, 0)).toList(),
        errors.stream().map(this::standardError).toList(),
        metric -> further(errors, 1 + loss.furtherFigures().indexOf(metric)));
  }

  /** Each point's mean of the further figure with this number, from 1; empty for 0. */
  private List<Double> further(List<double[]> errors, int figure) {
    return figure == 0
        ? List.of()
        : errors.stream().map(point -> mean(point, figure * count())).toList();
  }
}
