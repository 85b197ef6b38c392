package sparksmop.internal.solver.problem;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import sparksmop.internal.matrix.Column;

/**
 * What the pools of all labels and folds hold. They mostly want the same columns, whose entries are
 * then in memory once. Safe for threads.
 */
public final class HeldColumns {
  private final Map<Long, Held> byInputId = new HashMap<>();
  private long bytes;

  private record Held(Column column, int holders) {}

  /** The copy of an input column that is held already, or else this one. */
  synchronized Column shared(Column input) {
    Held held = byInputId.get(input.id());
    return held == null ? input : held.column;
  }

  public void add(List<Term> terms, LabelLayout layout) {
    count(1, terms, layout);
  }

  public void remove(List<Term> terms, LabelLayout layout) {
    count(-1, terms, layout);
  }

  private synchronized void count(int sign, List<Term> terms, LabelLayout layout) {
    for (Term term : terms) {
      Column input = layout.input(term.column());
      Held before = byInputId.remove(input.id());
      int holders = sign + (before == null ? 0 : before.holders);
      if (holders > 0) {
        byInputId.put(input.id(), new Held(before == null ? input : before.column, holders));
      }
      bytes += sign * (term.ownBytes() + (before == null || holders == 0 ? input.bytes() : 0));
    }
  }

  /** Counts memory that is held outside the pools, or with a negative number gives it back. */
  public synchronized void reserve(long more) {
    bytes += more;
  }

  public synchronized long bytes() {
    return bytes;
  }
}
