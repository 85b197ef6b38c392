package sparksmop.internal.fit.solve;

import java.util.Arrays;
import java.util.List;
import sparksmop.Settings;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.model.LinearModel;
import sparksmop.internal.solver.activeset.LeastSquares;
import sparksmop.internal.solver.problem.Budget;
import sparksmop.internal.solver.problem.Regression;
import sparksmop.internal.solver.problem.ScaledProblem;
import sparksmop.internal.solver.problem.Term;

/**
 * Least squares on a model's columns, which undoes the penalty's shrinkage. Signs stay constrained.
 */
final class Refit {
  private Refit() {}

  static LinearModel of(Model model, Regression regression, double[] rowWeights) {
    ColumnSource source = regression.source();
    Settings settings = regression.settings();
    // The time limit is the solver's; a refit cut short would be silently wrong.
    Budget unlimited = new Budget(source, Settings.defaults());
    try (ScaledProblem plain = ScaledProblem.of(regression.plain(), rowWeights, unlimited)) {
      // The intercepts of jointly fitted labels follow the last column, and are fitted anew.
      List<Term> terms =
          plain.terms(
              model.columns().stream().filter(column -> column.id() < source.columns()).toList());
      double[] start = Arrays.copyOf(model.coefficients().values(), terms.size());
      double[] values = LeastSquares.fit(plain, terms, start, settings.nonNegative(), unlimited);
      return Model.of(source, settings, plain, terms, values).coefficients();
    }
  }
}
