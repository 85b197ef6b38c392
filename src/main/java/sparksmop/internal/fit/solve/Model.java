package sparksmop.internal.fit.solve;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import sparksmop.Settings;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.model.LinearModel;
import sparksmop.internal.solver.problem.ColumnOptions;
import sparksmop.internal.solver.problem.Compensated;
import sparksmop.internal.solver.problem.Intercepts;
import sparksmop.internal.solver.problem.ScaledProblem;
import sparksmop.internal.solver.problem.Term;
import sparksmop.internal.solver.proof.ErrorBudget;

/**
 * Coefficients in the input's units, with b − Ax from the input's columns. Where several labels are
 * fitted as one, their intercepts are the coefficients of one more input column, after the last.
 */
public record Model(LinearModel coefficients, List<Column> columns, double[] residual) {

  /** A sum that later terms shrink by more than this factor has lost too many digits. */
  private static final double MOST_CANCELLATION = 1e4;

  /** Undoes the solver's scaling, and fits the intercept and the unpenalised columns. */
  static Model of(
      ColumnSource source,
      Settings settings,
      ScaledProblem problem,
      List<Term> chosen,
      double[] scaled) {
    List<Column> columns = new ArrayList<>(chosen.stream().map(Term::column).toList());
    double[] penalised = new double[scaled.length];
    Arrays.setAll(penalised, j -> scaled[j] * chosen.get(j).factor());
    ColumnOptions options = problem.options();
    List<Column> shifted = columns.stream().map(options::shifted).toList();
    double[] residual =
        Compensated.residual(options.layout(), problem.inputLabels(), 0, shifted, penalised);
    double[] free =
        problem.fitFree(residual, new ErrorBudget(settings.tolerance()).separatedRows());
    int freeCount = problem.freeColumns().size();
    columns.addAll(problem.freeColumns());
    double[] values = Arrays.copyOf(penalised, columns.size());
    System.arraycopy(free, free.length - freeCount, values, penalised.length, freeCount);
    double[] intercepts = Intercepts.unshifted(options, free, columns, values);
    double intercept = intercepts.length == 1 ? intercepts[0] : 0;
    if (intercepts.length > 1) {
      columns.addAll(options.layout().ones(source.columns()));
      values = DoubleStream.concat(Arrays.stream(values), Arrays.stream(intercepts)).toArray();
    }
    // The penalised columns' part stands, unless it lacks offsets or its rounding would show.
    double[] rest =
        Compensated.residual(
            options.layout(),
            residual,
            intercept,
            columns.subList(penalised.length, columns.size()),
            Arrays.copyOfRange(values, penalised.length, values.length));
    boolean stands =
        shifted.equals(columns.subList(0, penalised.length))
            && Vectors.norm(problem.weighted(residual))
                <= MOST_CANCELLATION * Vectors.norm(problem.weighted(rest));
    residual =
        stands
            ? rest
            : Compensated.residual(
                options.layout(), problem.inputLabels(), intercept, columns, values);
    int[] order =
        IntStream.of(Vectors.support(values))
            .boxed()
            .sorted(Comparator.comparingLong(j -> columns.get(j).id()))
            .mapToInt(j -> j)
            .toArray();
    long[] ids = Arrays.stream(order).mapToLong(j -> columns.get(j).id()).toArray();
    return new Model(
        new LinearModel(
            ids,
            Vectors.gather(values, order),
            intercept,
            source.inputColumns(),
            settings.polyDegree()),
        Arrays.stream(order).mapToObj(columns::get).toList(),
        residual);
  }
}
