package sparksmop.internal.fit.solve;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.model.LinearModel;
import sparksmop.internal.solver.pool.Point;
import sparksmop.internal.solver.problem.ColumnOptions;
import sparksmop.internal.solver.problem.Compensated;
import sparksmop.internal.solver.problem.Intercepts;
import sparksmop.internal.solver.problem.LabelLayout;
import sparksmop.internal.solver.problem.ScaledProblem;
import sparksmop.internal.solver.problem.Term;
import sparksmop.internal.solver.proof.ErrorBudget;

/**
 * Coefficients in the input's units, with their residual from the input's columns.
 *
 * @param columns of the coefficients
 */
public record Model(LinearModel coefficients, List<Column> columns, double[] residual) {

  /** A sum that later terms shrink by more than this factor has lost too many digits. */
  private static final double MOST_CANCELLATION = 1e4;

  /** Undoes the solver's scaling, and adds the free coefficients. Safe on any thread. */
  public static Model of(ScaledProblem problem, Point point) {
    return of(problem, point.chosen(), point.values(), point.freeShift());
  }

  static Model of(ScaledProblem problem, List<Term> chosen, double[] scaled, double[] freeShift) {
    ColumnOptions options = problem.options();
    LabelLayout layout = options.layout();
    List<Column> columns = new ArrayList<>(chosen.stream().map(Term::column).toList());
    List<Column> shifted = columns.stream().map(options::shifted).toList();
    boolean hasOffsets = !shifted.equals(columns);
    double[] penalised = new double[scaled.length];
    Arrays.setAll(penalised, j -> scaled[j] * chosen.get(j).factor());
    double[] partial =
        Compensated.residual(layout, problem.residualAtZero(), new double[0], shifted, penalised);

    ErrorBudget errors = new ErrorBudget(problem.regression().settings().tolerance());
    double[] free = problem.free(partial, freeShift, errors.separatedRows());
    problem.regression().loss().centre(free);
    List<Column> freeColumns = problem.freeColumns();
    columns.addAll(freeColumns);
    double[] values = Arrays.copyOf(penalised, columns.size());
    System.arraycopy(
        free, free.length - freeColumns.size(), values, penalised.length, freeColumns.size());
    double[] intercepts = Intercepts.unshifted(options, free, columns, values);

    // Going on from the partial residual saves a product, but not if it lacks offsets or digits.
    double[] freeValues = Arrays.copyOfRange(values, penalised.length, values.length);
    double[] residual = Compensated.residual(layout, partial, intercepts, freeColumns, freeValues);
    if (hasOffsets
        || Compensated.hasHugeScores(problem, residual)
        || !(Vectors.norm(problem.weighted(partial))
            <= MOST_CANCELLATION * Vectors.norm(problem.weighted(residual)))) {
      residual = Compensated.residual(problem, intercepts, columns, values);
    }

    int[] order =
        IntStream.of(Vectors.support(values))
            .boxed()
            .sorted(Comparator.comparingLong(j -> columns.get(j).id()))
            .mapToInt(j -> j)
            .toArray();
    List<Column> used = Arrays.stream(order).mapToObj(columns::get).toList();
    LinearModel coefficients =
        new LinearModel(
            used.stream().mapToLong(Column::id).toArray(),
            Vectors.gather(values, order),
            // Even a loss that ignores the intercept needs it in its residual, to keep the digits
            // of columns far from 0.
            problem.regression().loss().ignoresIntercept()
                ? new double[intercepts.length]
                : intercepts,
            problem.regression().source().inputColumns(),
            problem.regression().settings().polyDegree());
    return new Model(coefficients, used, residual);
  }
}
