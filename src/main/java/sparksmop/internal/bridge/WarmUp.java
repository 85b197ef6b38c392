package sparksmop.internal.bridge;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import sparksmop.Settings;
import sparksmop.internal.matrix.Layout;
import sparksmop.internal.matrix.rows.RowBlock;
import sparksmop.internal.matrix.source.LocalSources;

/**
 * Loads a small sparse matrix on a spare core while the JVM starts. Compiling the loops that
 * transpose takes as long as running them on millions of entries, and so begins this early.
 */
final class WarmUp {
  private static final int ROWS = 1000;
  private static final int ENTRIES_PER_ROW = 100;
  private static final int COLUMNS_PER_ENTRY = 500;

  /** Enough for the JVM to count each loop as hot. */
  private static final int ROUNDS = 6;

  private WarmUp() {}

  static void start() {
    Thread thread = new Thread(WarmUp::load, "warm-up");
    thread.setDaemon(true);
    thread.start();
  }

  private static void load() {
    SplittableRandom random = new SplittableRandom(0);
    int[] starts = new int[ROWS + 1];
    Arrays.setAll(starts, row -> row * ENTRIES_PER_ROW);
    int[] columns = new int[starts[ROWS]];
    double[] values = new double[columns.length];
    for (int k = 0; k < columns.length; k++) {
      columns[k] = (k % ENTRIES_PER_ROW) * COLUMNS_PER_ENTRY + random.nextInt(COLUMNS_PER_ENTRY);
      values[k] = 1 + random.nextInt(ENTRIES_PER_ROW);
    }
    int width = ENTRIES_PER_ROW * COLUMNS_PER_ENTRY;
    RowBlock block = new RowBlock(new double[ROWS], null, starts, columns, values, width);
    for (int round = 0; round < ROUNDS; round++) {
      LocalSources.open(List.of(block), Layout.of(Settings.defaults())).close();
    }
  }
}
