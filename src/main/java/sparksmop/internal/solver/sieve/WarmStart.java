package sparksmop.internal.solver.sieve;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.LongStream;
import sparksmop.Solution;
import sparksmop.internal.loss.LossFunction;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.solver.pool.Dual;
import sparksmop.internal.solver.pool.Point;
import sparksmop.internal.solver.pool.Pool;
import sparksmop.internal.solver.problem.ScaledProblem;
import sparksmop.internal.solver.problem.Term;

/** Turns an earlier answer into a first pool and a first point. */
final class WarmStart {
  private WarmStart() {}

  /** Adds the answer's columns to the pool, and those that were nearest to being chosen. */
  static Point collect(Solution earlier, Pool pool) {
    ScaledProblem problem = pool.problem();
    long[] ids = earlier.coefficients().indices();
    double[] coefficients = earlier.coefficients().values();
    long[] near = earlier instanceof FitResult result ? result.warmStartColumns() : new long[0];
    // Beyond the last column lie hints from wider data.
    long[] wanted =
        LongStream.concat(Arrays.stream(ids), Arrays.stream(near).limit(pool.room() / 2))
            .filter(id -> id < problem.columns())
            .distinct()
            .sorted()
            .toArray();
    List<Column> columns = new ArrayList<>(problem.fetch(pool.gauge().wholeUnits(wanted)));
    // Of two copies the pool keeps the first, which should be the chosen one.
    if (pool.gauge().ignoresCopies()) {
      columns.sort(Comparator.comparing(column -> Arrays.binarySearch(ids, column.id()) < 0));
    }
    pool.add(columns);
    double[] x = new double[pool.size()];
    for (int j = 0; j < x.length; j++) {
      Term term = pool.term(j);
      int found = Arrays.binarySearch(ids, term.id());
      boolean usable =
          found >= 0
              && term.vector().squaredNorm() > 0
              && pool.gauge().scoring().ofColumn(coefficients[found]) > 0;
      x[j] = usable ? coefficients[found] / term.factor() : 0;
    }
    LossFunction.Residual fit = problem.loss().at(pool.matrix().times(x));
    problem.confine(fit.dual());
    return Point.of(earlier.lambda(), x, fit, new Dual(fit.dual()), pool);
  }
}
