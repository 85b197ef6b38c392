package sparksmop.internal.fit.solve;

import java.util.Arrays;
import java.util.List;
import sparksmop.Settings;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.model.LinearModel;
import sparksmop.internal.solver.problem.Budget;
import sparksmop.internal.solver.problem.Regression;
import sparksmop.internal.solver.problem.ScaledProblem;
import sparksmop.internal.solver.problem.Term;
import sparksmop.internal.solver.smop.LeastSquares;

/**
 * Least squares on a model's columns, which undoes the penalty's shrinkage. Signs stay constrained.
 */
public final class Refit {
  private Refit() {}

  /** It fetches the model's columns. */
  public static LinearModel of(LinearModel model, ScaledProblem problem) {
    return of(model, problem.fetch(model.indices()), problem);
  }

  static LinearModel of(LinearModel model, List<Column> columns, ScaledProblem problem) {
    Regression regression = problem.regression();
    Settings settings = regression.settings();
    // The time limit is the solver's; a refit cut short would be silently wrong.
    Budget unlimited = new Budget(regression.source(), Settings.defaults());
    try (ScaledProblem plain =
        ScaledProblem.of(regression.plain(), problem.rowWeights(), unlimited)) {
      List<Term> terms = plain.terms(columns);
      double[] start = Arrays.copyOf(model.values(), terms.size());
      double[] values = LeastSquares.fit(plain, terms, start, settings.nonNegative(), unlimited);
      return Model.of(plain, terms, values, new double[0]).coefficients();
    }
  }
}
