package sparksmop.internal.matrix.block;

import java.io.Serializable;
import sparksmop.internal.matrix.Layout;

/**
 * One share of the units. Dealing them by a hash balances the non-zeros however skewed the columns
 * are, and spreads the best candidates evenly. Not a record, which Spark's Kryo cannot spill.
 */
final class Bucket implements Serializable {
  private static final long serialVersionUID = 1L;

  /** 2^32 over the golden ratio, whose multiples are as evenly spread as any. */
  private static final int GOLDEN = 0x9e3779b9;

  private final int index;
  private final int count;
  private final int run;
  private final boolean listsGroups;

  Bucket(int index, int count, Layout layout) {
    this.index = index;
    this.count = count;
    run = layout.run();
    listsGroups = layout.listsGroups();
  }

  /** Which of so many buckets a unit is dealt to. */
  static int of(int unit, int count) {
    return (int) ((Integer.toUnsignedLong(unit * GOLDEN) * count) >>> 32);
  }

  boolean listsGroups() {
    return listsGroups;
  }

  /** A quick test that spares most searches. Not for listed groups. */
  boolean mayHold(int column) {
    return of(run == 1 ? column : column / run, count) == index;
  }
}
