package sparksmop.internal.fit.select;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import sparksmop.InvalidInputException;
import sparksmop.internal.linalg.Distributions;
import sparksmop.internal.linalg.ThinMatrix;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.linalg.newton.Cholesky;
import sparksmop.internal.linalg.panel.Panel;
import sparksmop.internal.loss.CurvedLoss;
import sparksmop.internal.loss.Hessian;
import sparksmop.internal.loss.LossFamily;
import sparksmop.internal.loss.LossFunction.Residual;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.solver.problem.Budget;
import sparksmop.internal.solver.problem.LabelLayout;
import sparksmop.internal.solver.problem.ScaledProblem;

/**
 * Fits some columns with no penalty, beside the free ones, and tests whether each has an effect.
 * For least squares these are the usual t-tests.
 */
final class WaldTests {
  /** Where the columns separate the classes there is no best fit, and p-values tend to 1. */
  private static final int MOST_STEPS = 30;

  /** Newton's method ends at a step that would lower the deviance by no more than this share. */
  private static final double CONVERGED = 1e-13;

  private static final double SHORTEST_STEP = 1e-6;

  private final ScaledProblem problem;
  private final LossFamily family;

  /** The coefficients of each column, which are neighbours in the matrix. */
  private final int each;

  private final ThinMatrix matrix;
  private double[] coefficients;
  private Residual fit;

  private WaldTests(ScaledProblem problem, List<Column> columns) {
    this.problem = problem;
    family = problem.regression().loss();
    LabelLayout layout = problem.options().layout();
    // Only the differences between classes have a meaning, so the first keeps coefficients of 0.
    int first = family.scoresEachClass() ? 1 : 0;
    each = layout.labels() - first;
    List<Column> tested = new ArrayList<>();
    for (Column column : columns) {
      for (int label = first; label < layout.labels(); label++) {
        tested.add(column.withId(layout.id(column.id(), label)));
      }
    }
    matrix = problem.matrix(problem.terms(tested));
    coefficients = new double[matrix.size()];
    fit = problem.loss().at(matrix.times(coefficients));
  }

  /** Refuses a number of coefficients whose tests would not fit in the driver's memory. */
  static void requireMemory(long coefficients, Budget budget) {
    double bytes =
        (double) Double.BYTES
            * coefficients
            * coefficients
            * Runtime.getRuntime().availableProcessors();
    if (bytes > budget.factorBytes()) {
      throw new InvalidInputException(
          "p-values for %,d coefficients per fit need %,.0f bytes, and %,d are allowed. Ask for fewer columns per fit, or raise --driver-memory"
              .formatted(coefficients, bytes, budget.factorBytes()));
    }
  }

  /** One for each of the input's columns. It is 1 where these rows cannot tell. */
  static double[] pValues(ScaledProblem problem, List<Column> columns) {
    int labels = problem.space().labels();
    int freedom = problem.space().degreesOfFreedom() / labels - columns.size();
    return freedom <= 0 || columns.isEmpty()
        ? Vectors.filled(columns.size(), 1)
        : new WaldTests(problem, columns).test(freedom);
  }

  private double[] test(int freedom) {
    Cholesky information = minimise();
    double[] dispersions = dispersions(freedom);
    double[] pValues = new double[matrix.size() / each];
    for (int column = 0; column < pValues.length; column++) {
      int from = column * each;
      double[] own = Arrays.copyOfRange(coefficients, from, from + each);
      double[][] covariance = new double[each][];
      Arrays.setAll(
          covariance,
          k -> Arrays.copyOfRange(information.solve(unit(from + k), 0), from, from + each));
      double p =
          family.scoresEachClass()
              ? ofAllClasses(own, covariance)
              : ofAnyLabel(own, covariance, dispersions, freedom);
      pValues[column] = p < 1 ? p : 1;
    }
    return pValues;
  }

  private static double ofAllClasses(double[] own, double[][] covariance) {
    Cholesky factor = new Cholesky();
    factor.extend(own.length, (i, row) -> System.arraycopy(covariance[i], 0, row, 0, i + 1));
    return Distributions.chiSquareTail(own.length, Vectors.dot(own, factor.solve(own, 0)));
  }

  /** The labels' noise may be correlated in any way, so Bonferroni's rule combines them. */
  private double ofAnyLabel(
      double[] own, double[][] covariance, double[] dispersions, int freedom) {
    double least = 1;
    for (int k = 0; k < each; k++) {
      double square = own[k] == 0 ? 0 : own[k] * own[k] / (covariance[k][k] * dispersions[k]);
      least =
          Math.min(
              least,
              family.hasDispersion()
                  ? Distributions.squaredTTail(freedom, square)
                  : Distributions.chiSquareTail(1, square));
    }
    return each * least;
  }

  /** Each label's variance as a multiple of what the loss assumes, by Pearson's statistic. */
  private double[] dispersions(int freedom) {
    double[] dispersions = Vectors.filled(each, 1);
    if (family.hasDispersion()) {
      double[] pearson = hessian().map(at -> at.standingFor(fit.dual())).orElse(fit.dual());
      // An exact fit leaves only rounding. Sparse counts can look steadier than they are.
      double least = family.isLeastSquares() ? Math.pow(problem.labelRounding(), 2) : 1;
      for (int k = 0; k < each; k++) {
        double[] own = problem.space().part(pearson, k);
        dispersions[k] = Math.max(least, Vectors.dot(own, own) / freedom);
      }
    }
    return dispersions;
  }

  /** Newton's method. Returns the factor of the information matrix at its end. */
  private Cholesky minimise() {
    Cholesky information = information();
    for (int count = 0; count < MOST_STEPS; count++) {
      double[] slopes = matrix.transposeTimes(fit.dual());
      double[] step = information.solve(slopes, 0);
      if (Vectors.dot(step, slopes) <= CONVERGED * fit.norm() * fit.norm() || !descend(step)) {
        break;
      }
      information = family.isLeastSquares() ? information : information();
    }
    return information;
  }

  /** Takes as much of the step as lowers the loss, and returns whether any does. */
  private boolean descend(double[] step) {
    for (double length = 1; length > SHORTEST_STEP; length /= 2) {
      double[] next = Vectors.plus(coefficients, length, step);
      Residual trial = problem.loss().at(matrix.times(next));
      if (trial.norm() < fit.norm()) {
        coefficients = next;
        fit = trial;
        return true;
      }
    }
    return false;
  }

  /** WᵀHW, from products with the columns, which so stay sparse or coded. */
  private Cholesky information() {
    Optional<Hessian> hessian = hessian();
    double[][] entries = new double[matrix.size()][];
    for (int from = 0; from < entries.length; from += Panel.WIDEST) {
      double[][] pulls =
          IntStream.range(from, Math.min(entries.length, from + Panel.WIDEST))
              .mapToObj(j -> matrix.times(unit(j)))
              .map(column -> hessian.map(at -> at.reducedTimes(column)).orElse(column))
              .toArray(double[][]::new);
      System.arraycopy(matrix.transposeTimes(pulls), 0, entries, from, pulls.length);
    }
    Cholesky factor = new Cholesky();
    factor.extend(entries.length, (i, row) -> System.arraycopy(entries[i], 0, row, 0, i + 1));
    return factor;
  }

  /** Empty for least squares, where it is the identity. */
  private Optional<Hessian> hessian() {
    return problem.loss() instanceof CurvedLoss curved
        ? Optional.of(curved.hessian(curved.best(matrix.times(coefficients), fit.freeShift())))
        : Optional.empty();
  }

  private double[] unit(int position) {
    double[] unit = new double[matrix.size()];
    unit[position] = 1;
    return unit;
  }
}
