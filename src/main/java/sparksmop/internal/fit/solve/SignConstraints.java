package sparksmop.internal.fit.solve;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sparksmop.Status;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.solver.problem.Regression;
import sparksmop.internal.solver.proof.Goal;

/**
 * A solve in which some columns are unpenalised and yet non-negative, and so cannot simply be
 * projected out. This is Lawson and Hanson's active-set method over them, with a whole inner solve
 * in the place of least squares: each column is either free or held at 0. The proof holds once the
 * free ones are positive and no held one correlates positively with the dual vector.
 */
public final class SignConstraints extends Solve {
  /** The cosine with the dual vector that counts as 0. */
  private static final double ORTHOGONAL = 1e-13;

  private final Run whole;
  private final List<Column> columns;

  /** A feasible value for each of the columns; a free one may be at 0 while it enters. */
  private final double[] values;

  private final boolean[] free;

  /** With the last inner solve's result as its warm start. */
  private Regression regression;

  private Goal goal;
  private int solves = 1;

  /** The result of the inner solve that the last round finished, if it did. */
  private @Nullable FitResult last;

  private @Nullable FitResult answer;

  /** Begins with every one of the columns held at 0. */
  SignConstraints(Run whole, Goal goal) {
    super(
        whole.variant(whole.problem().regression().excluding(whole.problem().freeColumns())), goal);
    this.whole = whole;
    this.goal = goal;
    regression = whole.problem().regression();
    columns = whole.problem().freeColumns();
    values = new double[columns.size()];
    free = new boolean[columns.size()];
  }

  public Goal goal() {
    return goal;
  }

  /** Goes on from the last answer to another goal. */
  public void towards(Goal next) {
    goal = next;
    solves = 0;
    answer = null;
    beginInnerSolve();
  }

  private void beginInnerSolve() {
    List<Column> held =
        IntStream.range(0, free.length).filter(i -> !free[i]).mapToObj(columns::get).toList();
    begin(whole.variant(regression.excluding(held)), goal);
    solves++;
  }

  @Override
  public void endRound() {
    super.endRound();
    last = super.isFinished() ? super.result() : null;
    if (last == null) {
      return;
    }
    regression = regression.with(regression.settings().withWarmStart(last));
    if (stepTowards(last)) {
      int entering = worstViolator(last);
      if (entering < 0) {
        answer = last;
        return;
      }
      // Lawson and Hanson's own bound, which only a cycle caused by rounding exceeds.
      if (solves > 6 * columns.size() + 1 || whole.problem().budget().expired()) {
        answer = last.unproved();
        return;
      }
      free[entering] = true;
    }
    beginInnerSolve();
  }

  @Override
  public boolean isFinished() {
    return answer != null;
  }

  @Override
  public FitResult best() {
    return (last != null ? last : super.best()).unproved();
  }

  @Override
  public FitResult result() {
    return Objects.requireNonNull(answer);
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
      double[] column = whole.problem().weighted(columns.get(i));
      double correlation = Vectors.dot(column, y) / Vectors.norm(column);
      if (!free[i] && correlation > strongest) {
        strongest = correlation;
        entering = i;
      }
    }
    return entering;
  }
}
