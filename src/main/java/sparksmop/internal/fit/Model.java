package sparksmop.internal.fit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.model.LinearModel;
import sparksmop.internal.solver.problem.Compensated;
import sparksmop.internal.solver.problem.ScaledProblem;
import sparksmop.internal.solver.problem.Term;

/** Coefficients in the input's units, with their unweighted residual from the input's columns. */
record Model(LinearModel coefficients, List<Column> columns, double[] residual) {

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
    double[] residual = Compensated.residual(design.inputLabels(), 0, columns, penalised);
    double[] free = design.fitFree(residual);
    double[] freeValues = Arrays.copyOfRange(free, 1, free.length);
    columns.addAll(design.freeColumns());
    double[] values = Arrays.copyOf(penalised, columns.size());
    System.arraycopy(freeValues, 0, values, penalised.length, freeValues.length);
    int[] order =
        IntStream.of(Vectors.support(values))
            .boxed()
            .sorted(Comparator.comparingLong(j -> columns.get(j).id()))
            .mapToInt(j -> j)
            .toArray();
    long[] ids = Arrays.stream(order).mapToLong(j -> columns.get(j).id()).toArray();
    return new Model(
        new LinearModel(
            ids, Vectors.gather(values, order), free[0], source.inputColumns(), polyDegree),
        Arrays.stream(order).mapToObj(columns::get).toList(),
        Compensated.residual(residual, free[0], design.freeColumns(), freeValues));
  }
}
