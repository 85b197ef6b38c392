package sparksmop.internal.fit.solve;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import sparksmop.Settings;
import sparksmop.Status;
import sparksmop.Target;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.matrix.ScanRequest;
import sparksmop.internal.matrix.ScanResult;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.solver.sieve.Sieve;

/**
 * Columns that are unpenalised and yet non-negative cannot simply be projected out. This is Lawson
 * and Hanson's active-set method over them, with a whole solve in the place of least squares: each
 * is either free or held at 0. The proof holds once the free ones are positive and no held one
 * correlates positively with the dual vector.
 */
final class SignConstraints implements Solve, AutoCloseable {
  /** The cosine with the dual vector that counts as 0. */
  private static final double ORTHOGONAL = 1e-13;

  private final Run whole;
  private final List<Column> columns;

  /** A feasible value for each of the columns; a free one may be at 0 while it enters. */
  private final double[] values;

  private final boolean[] free;
  private Settings settings;
  private Target target = Goals.EMPTY_MODEL;
  private int solves;

  /** The solve in which the present columns are free, and its run. */
  private @Nullable Run run;

  private @Nullable Solve inner;

  /** The result of the inner solve that the last round finished, if it did. */
  private @Nullable FitResult last;

  private @Nullable Fitted answer;

  SignConstraints(Run whole) {
    this.whole = whole;
    settings = whole.settings();
    columns = whole.problem().freeColumns();
    values = new double[columns.size()];
    free = new boolean[columns.size()];
  }

  /** Begins a solve, from the last answer if there is one. */
  Solve towards(Target next) {
    target = next;
    solves = 0;
    answer = null;
    startInner();
    return this;
  }

  private void startInner() {
    double[] weights = settings.penaltyWeights().orElseThrow();
    for (int i = 0; i < free.length; i++) {
      weights[(int) columns.get(i).id()] = free[i] ? 0 : Double.POSITIVE_INFINITY;
    }
    close();
    run = whole.with(settings.withPenaltyWeights(weights));
    inner = new SievedSolve(run, run.sieve(false), run.goal(target));
    solves++;
  }

  private Solve inner() {
    return Objects.requireNonNull(inner);
  }

  @Override
  public Sieve sieve() {
    return inner().sieve();
  }

  @Override
  public void solveOnPool() {
    inner().solveOnPool();
  }

  @Override
  public @Nullable ScanRequest request() {
    return inner().request();
  }

  @Override
  public void judge(@Nullable ScanResult scan) {
    inner().judge(scan);
  }

  @Override
  public void endRound() {
    inner().endRound();
    if (!inner().isFinished()) {
      last = null;
      return;
    }
    Fitted fitted = inner().result();
    last = fitted.result();
    settings = settings.withWarmStart(last);
    if (stepTowards(fitted.result())) {
      int entering = worstViolator(fitted.result());
      if (entering < 0) {
        answer = fitted;
        return;
      }
      // Lawson and Hanson's own bound, which only a cycle caused by rounding exceeds.
      if (solves > 6 * columns.size() + 1 || whole.problem().budget().expired()) {
        answer = new Fitted(fitted.result().unproved(), fitted.residual());
        return;
      }
      free[entering] = true;
    }
    startInner();
  }

  @Override
  public boolean isFinished() {
    return answer != null;
  }

  @Override
  public FitResult best() {
    return (last != null ? last : inner().best()).unproved();
  }

  @Override
  public Fitted result() {
    return Objects.requireNonNull(answer);
  }

  @Override
  public void close() {
    if (run != null) {
      run.close();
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
