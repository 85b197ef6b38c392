package sparksmop.internal.solver.multitask;

import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.linalg.DesignVector;
import sparksmop.internal.linalg.ThinMatrix;
import sparksmop.internal.linalg.coded.TwoBitVector;
import sparksmop.internal.loss.WeightedSpace;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.solver.pool.Copies;
import sparksmop.internal.solver.pool.Pool;
import sparksmop.internal.solver.problem.Stacking;
import sparksmop.internal.solver.problem.Term;

/** The pool's columns as the input has them: once, where the pool holds each for every label. */
final class SharedColumns {
  private final Pool pool;
  private final Stacking stacking;
  private final WeightedSpace space;
  private Map<Long, Term> byId = new HashMap<>();
  private @Nullable ThinMatrix stacked;
  private ThinMatrix matrix;
  private boolean[] isCopy = {};

  SharedColumns(Pool pool) {
    this.pool = pool;
    stacking = pool.problem().options().stacking();
    space = pool.problem().space().firstRows(stacking.rows());
    matrix = space.matrix(new DesignVector[0]);
  }

  /**
   * Column j stands for the pool's at positions j·labels to (j + 1)·labels − 1. Null where those
   * are not in the labels' order, as after a warm start that uses a column for only some labels.
   */
  @Nullable ThinMatrix matrix() {
    if (!pool.matrix().equals(stacked)) {
      if (!isInOrder()) {
        return null;
      }
      stacked = pool.matrix();
      follow();
    }
    return matrix;
  }

  /** Whether the column repeats an earlier one, which then serves for both. */
  boolean isCopy(int position) {
    return isCopy[position];
  }

  private boolean isInOrder() {
    return pool.size() % stacking.tasks() == 0
        && IntStream.range(0, pool.size())
            .allMatch(j -> stacking.task(pool.term(j).id()) == j % stacking.tasks());
  }

  private void follow() {
    Map<Long, Term> before = byId;
    byId = new HashMap<>();
    Copies copies = new Copies(stacking.rows(), false);
    DesignVector[] vectors = new DesignVector[pool.size() / stacking.tasks()];
    isCopy = new boolean[vectors.length];
    for (int j = 0; j < vectors.length; j++) {
      Term first = pool.term(j * stacking.tasks());
      Term known = before.get(first.id());
      Term term = known != null ? known : unstacked(first);
      byId.put(first.id(), term);
      vectors[j] = term.vector();
      isCopy[j] = !copies.add(term);
    }
    matrix = space.matrix(vectors);
  }

  private Term unstacked(Term term) {
    Column column = stacking.unstack(pool.problem().options().shifted(term.column()));
    TwoBitVector coded = column.rows() == null ? TwoBitVector.of(column.values()) : null;
    column = coded == null ? column : new Column(column.id(), coded);
    DesignVector vector = space.vector(column, term.factor());
    return new Term(column, term.factor(), vector, vector.bytes());
  }
}
