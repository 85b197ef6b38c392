package sparksmop.internal.fit.path;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;
import sparksmop.SolutionPath.Validation;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.loss.LossFamily;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.model.PathResult;
import sparksmop.internal.solver.problem.Regression;

/** Rows dealt into folds. A fold is held out by a weight of 0, so all share one matrix. */
final class Folds {
  /** Folds only choose a point, so their gaps may be so many times larger, up to a limit. */
  private static final double LOOSER = 1000;

  private static final double LOOSEST = 1e-3;

  private final double tolerance;
  private final LossFamily loss;
  private final double[] weights;

  /** Each fold's rows. */
  private final int[][] heldOut;

  /** Each fold's share of the weight. */
  private final double[] shares;

  /** Deals the rows of positive weight at random, keeping each group whole and the strata even. */
  Folds(int count, long seed, Regression regression) {
    ColumnSource source = regression.source();
    double asked = regression.settings().tolerance();
    tolerance = Math.max(asked, Math.min(LOOSER * asked, LOOSEST));
    loss = regression.loss();
    weights = regression.weights();
    long[] groups = source.foldGroups();
    double[] strata = loss.strata(source.labels());
    heldOut = new int[count][];
    shares = new double[count];
    Map<Long, List<Integer>> rowsByKey = new LinkedHashMap<>();
    for (int row : count == 0 ? new int[0] : Vectors.support(weights)) {
      // Jointly fitted labels repeat the input's rows, and a row is in the same fold for all of
      // them.
      int inputRow = row % source.rows();
      long key = groups == null ? inputRow : groups[inputRow];
      rowsByKey.computeIfAbsent(key, absent -> new ArrayList<>()).add(row);
    }
    List<List<Integer>> units = new ArrayList<>(rowsByKey.values());
    if (units.size() < count) {
      String what =
          groups == null
              ? "rows of positive weight"
              : "different values in the column that folds go by";
      throw new InvalidInputException(
          "%s folds need as many %s, but there are %s".formatted(count, what, units.size()));
    }
    Collections.shuffle(units, new Random(seed));
    // Large groups go first, so that the small ones can even the folds out.
    Comparator<List<Integer>> byStratum =
        Comparator.comparingDouble(rows -> strata == null ? 0 : strata[rows.get(0)]);
    units.sort(
        Comparator.<List<Integer>>comparingInt(rows -> -rows.size()).thenComparing(byStratum));
    deal(units);
  }

  /** Each unit, a row or a group of rows, goes to the fold that has the fewest rows. */
  private void deal(List<List<Integer>> units) {
    int[] sizes = new int[count()];
    List<IntStream.Builder> dealt = Stream.generate(IntStream::builder).limit(count()).toList();
    double total = Arrays.stream(weights).sum();
    for (List<Integer> rows : units) {
      int smallest = 0;
      for (int fold = 1; fold < sizes.length; fold++) {
        smallest = sizes[fold] < sizes[smallest] ? fold : smallest;
      }
      sizes[smallest] += rows.size();
      for (int row : rows) {
        dealt.get(smallest).add(row);
        shares[smallest] += weights[row] / total;
      }
    }
    Arrays.setAll(heldOut, fold -> dealt.get(fold).build().toArray());
  }

  int count() {
    return shares.length;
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
   * The folds' held-out figures as one list, which is how checkpoints store them: every fold's
   * error, then every fold's second figure, if the loss has one, and so on.
   *
   * @param residuals by fold, the labels less the model's values; null where it has no model
   */
  double[] errors(double[] labels, double[][] residuals) {
    double[][] byFold = new double[count()][];
    for (int fold = 0; fold < count(); fold++) {
      int[] rows = residuals[fold] == null ? new int[0] : heldOut[fold];
      double[] observed = Vectors.gather(labels, rows);
      double[] predictors =
          Vectors.plus(
              observed, -1, rows.length == 0 ? observed : Vectors.gather(residuals[fold], rows));
      // A fold with no model has no rows here, which makes its figures NaN.
      byFold[fold] = loss.heldOutFigures(observed, predictors, Vectors.gather(weights, rows));
    }
    return IntStream.range(0, count() == 0 ? 0 : count() * byFold[0].length)
        .mapToDouble(i -> byFold[i % count()][i / count()])
        .toArray();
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
        further(errors, 1),
        further(errors, 2));
  }

  /** Each point's mean of the figure with this number; empty if the loss has no such figure. */
  private List<Double> further(List<double[]> errors, int figure) {
    return errors.stream()
        .filter(point -> point.length > figure * count())
        .map(point -> mean(point, figure * count()))
        .toList();
  }
}
