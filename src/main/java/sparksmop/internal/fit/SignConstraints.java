package sparksmop.internal.fit;

import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import sparksmop.Pass;
import sparksmop.Settings;
import sparksmop.Status;
import sparksmop.Target;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.solver.problem.Budget;
import sparksmop.internal.solver.problem.ScaledProblem;

/**
 * Columns that are unpenalised and yet non-negative cannot simply be projected out. This is Lawson
 * and Hanson's active-set method over them, with a whole solve in the place of least squares: each
 * is either free or held at 0. The proof holds once the free ones are positive and no held one
 * correlates positively with the dual vector.
 */
final class SignConstraints {
  /** The cosine with the dual vector that counts as 0. */
  private static final double ORTHOGONAL = 1e-13;

  private final ColumnSource source;
  private final double[] rowWeights;
  private final Budget budget;
  private final ScaledProblem design;
  private final List<Column> columns;
  private final List<Pass> history;

  /** A feasible value for each of the columns; a free one may be at 0 while it enters. */
  private final double[] values;

  private final boolean[] free;
  private Settings settings;

  SignConstraints(
      ColumnSource source,
      double[] rowWeights,
      Settings settings,
      Budget budget,
      ScaledProblem design,
      List<Pass> history) {
    this.source = source;
    this.rowWeights = rowWeights;
    this.settings = settings;
    this.budget = budget;
    this.design = design;
    this.history = history;
    columns = design.freeColumns();
    values = new double[columns.size()];
    free = new boolean[columns.size()];
  }

  Fitted solve(Target target, Consumer<Supplier<FitResult>> afterPass) {
    // Lawson and Hanson's own bound, which only a cycle caused by rounding exceeds.
    for (int round = 0; ; round++) {
      Fitted fitted = solveWithFree(target, afterPass);
      if (!stepTowards(fitted.result())) {
        continue;
      }
      int entering = worstViolator(fitted.result());
      if (entering < 0) {
        return fitted;
      }
      if (round > 6 * columns.size() || budget.expired()) {
        return new Fitted(fitted.result().unproved(), fitted.residual());
      }
      free[entering] = true;
    }
  }

  private Fitted solveWithFree(Target target, Consumer<Supplier<FitResult>> afterPass) {
    double[] weights = settings.penaltyWeights().orElseThrow();
    for (int i = 0; i < free.length; i++) {
      weights[(int) columns.get(i).id()] = free[i] ? 0 : Double.POSITIVE_INFINITY;
    }
    try (Run run =
        new Run(source, rowWeights, settings.withPenaltyWeights(weights), budget, history)) {
      Fitted fitted = run.solve(target, best -> afterPass.accept(() -> best.get().unproved()));
      settings = settings.withWarmStart(fitted.result());
      return fitted;
    }
  }

  /** Moves the values towards a result's, and returns whether they got there without meeting 0. */
  private boolean stepTowards(FitResult result) {
    long[] ids = result.coefficients().indices();
    double[] coefficients = result.coefficients().values();
    double[] wanted = new double[values.length];
    double length = 1;
    int blocking = -1;
    for (int i = 0; i < values.length; i++) {
      int found = Arrays.binarySearch(ids, columns.get(i).id());
      wanted[i] = found < 0 ? 0 : coefficients[found];
      if (wanted[i] < 0 && values[i] / (values[i] - wanted[i]) <= length) {
        length = values[i] / (values[i] - wanted[i]);
        blocking = i;
      }
    }
    for (int i = 0; i < values.length; i++) {
      values[i] = i == blocking ? 0 : Math.max(0, values[i] + length * (wanted[i] - values[i]));
      free[i] &= i != blocking;
    }
    return blocking < 0;
  }

  /** The held column with the largest positive cosine with the dual vector, or −1. */
  private int worstViolator(FitResult result) {
    // An objective of 0 is optimal whatever the dual vector says.
    if (result.status() == Status.OPTIMAL && result.objective() == 0) {
      return -1;
    }
    double[] y = result.dual();
    double strongest = ORTHOGONAL * Vectors.norm(y);
    int entering = -1;
    for (int i = 0; i < free.length; i++) {
      double[] column = design.weighted(columns.get(i));
      double correlation = Vectors.dot(column, y) / Vectors.norm(column);
      if (!free[i] && correlation > strongest) {
        strongest = correlation;
        entering = i;
      }
    }
    return entering;
  }
}
