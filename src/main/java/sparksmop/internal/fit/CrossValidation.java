package sparksmop.internal.fit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;
import sparksmop.PathSettings;
import sparksmop.Settings;
import sparksmop.SolutionPath.Validation;
import sparksmop.Status;
import sparksmop.Target;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.solver.problem.Budget;

/** K-fold validation of a path. A fold is held out by a weight of 0, so all share one matrix. */
final class CrossValidation {
  private final ColumnSource source;
  private final double[] weights;
  private final int folds;
  private final int[] foldOfRow;

  CrossValidation(ColumnSource source, double[] weights, PathSettings path) {
    this.source = source;
    this.weights = weights;
    folds = path.folds();
    List<Integer> rows = new ArrayList<>(Arrays.stream(Vectors.support(weights)).boxed().toList());
    if (rows.size() < folds) {
      throw new InvalidInputException(
          "%s folds need as many rows of positive weight, but there are %s"
              .formatted(folds, rows.size()));
    }
    Collections.shuffle(rows, new Random(path.seed()));
    foldOfRow = new int[weights.length];
    for (int i = 0; i < rows.size(); i++) {
      foldOfRow[rows.get(i)] = i % folds;
    }
  }

  /** Null if no point was solved in every fold. */
  @Nullable Validation validate(List<FitResult> points, Settings settings, Budget budget) {
    Settings warm = settings.withRefit(false).withWarmStart(points.get(points.size() - 1));
    double[] shares = new double[folds];
    double[][] errors = new double[folds][];
    for (int fold = 0; fold < folds; fold++) {
      double[] heldOut = new double[weights.length];
      for (int i = 0; i < heldOut.length; i++) {
        heldOut[i] = foldOfRow[i] == fold ? weights[i] : 0;
      }
      shares[fold] = Arrays.stream(heldOut).sum() / Arrays.stream(weights).sum();
      errors[fold] = errors(points, heldOut, shares[fold], warm, budget);
    }
    return summarise(errors, shares);
  }

  private double[] errors(
      List<FitResult> points, double[] heldOut, double share, Settings settings, Budget budget) {
    // The same mean squared residual on fewer rows is a shorter residual.
    List<Target> targets =
        points.stream().map(point -> Target.rho(point.rho() * Math.sqrt(1 - share))).toList();
    List<Fitted> fits =
        SignConstraints.solve(
            source, Vectors.plus(weights, -1, heldOut), targets, settings, budget, best -> {});
    double[] errors = Vectors.filled(points.size(), Double.NaN);
    double heldWeight = Arrays.stream(heldOut).sum();
    for (int i = 0; i < fits.size(); i++) {
      if (fits.get(i).result().status() == Status.OPTIMAL) {
        double[] residual = fits.get(i).residual();
        errors[i] = Vectors.dot(heldOut, Vectors.times(residual, residual)) / heldWeight;
      }
    }
    return errors;
  }

  private @Nullable Validation summarise(double[][] errors, double[] shares) {
    List<Double> means = new ArrayList<>();
    List<Double> standardErrors = new ArrayList<>();
    int minimum = -1;
    for (int point = 0; point < errors[0].length; point++) {
      double mean = 0;
      double variance = 0;
      for (int fold = 0; fold < folds; fold++) {
        mean += shares[fold] * errors[fold][point];
      }
      for (int fold = 0; fold < folds; fold++) {
        variance += shares[fold] * Math.pow(errors[fold][point] - mean, 2);
      }
      means.add(mean);
      standardErrors.add(Math.sqrt(variance / (folds - 1)));
      if (mean < (minimum < 0 ? Double.POSITIVE_INFINITY : means.get(minimum))) {
        minimum = point;
      }
    }
    if (minimum < 0) {
      return null;
    }
    int simplest = 0;
    while (!(means.get(simplest) <= means.get(minimum) + standardErrors.get(minimum))) {
      simplest++;
    }
    return new Validation(
        folds, List.copyOf(means), List.copyOf(standardErrors), minimum, simplest);
  }
}
