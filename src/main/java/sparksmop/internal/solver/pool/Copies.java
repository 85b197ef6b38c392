package sparksmop.internal.solver.pool;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import sparksmop.internal.linalg.DesignVector;
import sparksmop.internal.solver.problem.LabelLayout;
import sparksmop.internal.solver.problem.Term;

/** Recognises exact copies of the pool's columns, so that each is held and collected only once. */
public final class Copies {
  private record Fingerprint(int label, double product) {}

  private final LabelLayout layout;
  private final Map<Fingerprint, List<DesignVector>> byFingerprint = new HashMap<>();
  private final Set<Long> ids = new HashSet<>();
  private final double[] probe;
  private final boolean signed;

  /** Unless signs matter, the opposite of a column counts as its copy. */
  public Copies(LabelLayout layout, boolean signed) {
    this.layout = layout;
    this.signed = signed;
    probe = new SplittableRandom(0).doubles(layout.rows(), -1, 1).toArray();
  }

  /** Notes a column, and returns whether it is the first of its kind. */
  public boolean add(Term term) {
    DesignVector vector = term.vector();
    // Columns that the free vectors explain are all 0 here, but each has its own rounding in the
    // proof.
    if (vector.unprojectedNorm() == 0) {
      return true;
    }
    List<DesignVector> alike =
        byFingerprint.computeIfAbsent(
            new Fingerprint(layout.label(term.id()), Math.abs(vector.dot(probe))),
            key -> new ArrayList<>());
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
