package sparksmop.internal.solver.pool;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import sparksmop.internal.linalg.DesignVector;
import sparksmop.internal.solver.problem.Term;

/** Recognises exact copies of the pool's columns, so that each is held and collected only once. */
public final class Copies {
  private final Map<Double, List<DesignVector>> byFingerprint = new HashMap<>();
  private final Set<Long> ids = new HashSet<>();
  private final double[] probe;
  private final boolean signed;

  /** Unless signs matter, the opposite of a column counts as its copy. */
  public Copies(int rows, boolean signed) {
    this.signed = signed;
    probe = new SplittableRandom(0).doubles(rows, -1, 1).toArray();
  }

  /** Notes a column, and returns whether it is the first of its kind. */
  public boolean add(Term term) {
    DesignVector vector = term.vector();
    List<DesignVector> alike =
        byFingerprint.computeIfAbsent(Math.abs(vector.dot(probe)), key -> new ArrayList<>());
    for (DesignVector held : alike) {
      if (vector.isCopyOf(held, 1) || (!signed && vector.isCopyOf(held, -1))) {
        ids.add(term.id());
        return false;
      }
    }
    return alike.add(vector);
  }

  /** The columns that were found to be copies. */
  Set<Long> ids() {
    return ids;
  }

  void clear() {
    byFingerprint.clear();
    ids.clear();
  }
}
