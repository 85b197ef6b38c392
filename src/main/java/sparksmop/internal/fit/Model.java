package sparksmop.internal.fit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.model.LinearModel;
import sparksmop.internal.solver.problem.ColumnOptions;
import sparksmop.internal.solver.problem.Compensated;
import sparksmop.internal.solver.problem.ScaledProblem;
import sparksmop.internal.solver.problem.Term;

/**
 * Coefficients in the input's units, with b − Ax from the input's columns. Where labels are
 * stacked, their intercepts are the coefficients of one more input column, after the last.
 */
record Model(LinearModel coefficients, List<Column> columns, double[] residual) {

  /** A share of a coefficient that is far below any tolerance. */
  private static final double NEGLIGIBLE = 1e-9;

  /** Undoes the solver's scaling, and fits the intercept and the unpenalised columns. */
  static Model of(
      ColumnSource source,
      int polyDegree,
      ScaledProblem design,
      List<Term> chosen,
      double[] scaled) {
    List<Column> columns = new ArrayList<>(chosen.stream().map(Term::column).toList());
    double[] penalised = new double[scaled.length];
    Arrays.setAll(penalised, j -> scaled[j] * chosen.get(j).factor());
    ColumnOptions options = design.options();
    List<Column> shifted = columns.stream().map(options::shifted).toList();
    double[] residual = Compensated.residual(design.inputLabels(), 0, shifted, penalised);
    double[] free = design.loss().fitFree(residual);
    int freeCount = design.freeColumns().size();
    columns.addAll(design.freeColumns());
    double[] values = Arrays.copyOf(penalised, columns.size());
    System.arraycopy(free, free.length - freeCount, values, penalised.length, freeCount);
    double[] intercepts = intercepts(options, free, columns, values);
    double intercept = intercepts.length == 1 ? intercepts[0] : 0;
    if (intercepts.length > 1) {
      columns.addAll(options.stacking().ones(source.columns()));
      values = DoubleStream.concat(Arrays.stream(values), Arrays.stream(intercepts)).toArray();
    }
    // Without offsets, the penalised columns' part of the residual stands, and is not summed again.
    int from = shifted.equals(columns.subList(0, penalised.length)) ? penalised.length : 0;
    residual =
        Compensated.residual(
            from > 0 ? residual : design.inputLabels(),
            intercept,
            columns.subList(from, columns.size()),
            Arrays.copyOfRange(values, from, values.length));
    if (intercepts.length == 1
        && columns.stream().anyMatch(column -> options.offset(column) != 0)) {
      double lacking = design.loss().fitFree(residual)[0];
      double rounded = intercept + lacking;
      absorb(lacking - (rounded - intercept), options, columns, values);
      intercept = rounded;
      residual = Compensated.residual(design.inputLabels(), intercept, columns, values);
    }
    int[] order =
        IntStream.of(Vectors.support(values))
            .boxed()
            .sorted(Comparator.comparingLong(j -> columns.get(j).id()))
            .mapToInt(j -> j)
            .toArray();
    long[] ids = Arrays.stream(order).mapToLong(j -> columns.get(j).id()).toArray();
    return new Model(
        new LinearModel(
            ids, Vectors.gather(values, order), intercept, source.inputColumns(), polyDegree),
        Arrays.stream(order).mapToObj(columns::get).toList(),
        residual);
  }

  /**
   * Adds a constant that is too small for the intercept's digits through a column far from 0: the
   * one with the finest digits among those whose coefficient it hardly changes.
   */
  private static void absorb(
      double constant, ColumnOptions options, List<Column> columns, double[] values) {
    double[] offsets = columns.stream().mapToDouble(options::offset).toArray();
    IntStream.range(0, values.length)
        .filter(j -> NEGLIGIBLE * Math.abs(values[j] * offsets[j]) > Math.abs(constant))
        .boxed()
        .min(Comparator.comparingDouble(j -> Math.abs(values[j] * offsets[j])))
        .ifPresent(j -> values[j] += constant / offsets[j]);
  }

  /** Each label's intercept for the columns as they are, from that for the shifted ones. */
  private static double[] intercepts(
      ColumnOptions options, double[] free, List<Column> columns, double[] values) {
    double[] intercepts = Arrays.copyOf(free, options.intercept() ? options.stacking().tasks() : 0);
    for (int j = 0; j < values.length && options.intercept(); j++) {
      Column column = columns.get(j);
      intercepts[options.stacking().task(column.id())] -= values[j] * options.offset(column);
    }
    return intercepts;
  }
}
