package sparksmop.internal.matrix.scan;

import java.util.ArrayList;
import java.util.Arrays;
import sparksmop.internal.matrix.RunSums;
import sparksmop.internal.matrix.RunSums.Piece;
import sparksmop.internal.matrix.RunSums.Run;
import sparksmop.internal.matrix.block.Members;

/** Collects one residual's {@link RunSums} from the blocks that a thread scans. */
final class RunCollector {
  private final RunSums sums;

  RunCollector(double level) {
    sums = new RunSums(level, new ArrayList<>(), new ArrayList<>());
  }

  /** Takes a block's scaled correlations, and the ascending places in it of the known columns. */
  void add(Members members, double[] correlations, int[] known) {
    for (int from = 0, to = 0; from < members.size(); from = to) {
      to = from + 1;
      int found = Arrays.binarySearch(known, from);
      if (found >= 0) {
        continue;
      }
      int end = -found - 1 < known.length ? known[-found - 1] : members.size();
      long stretch = members.id(from) / RunSums.NEIGHBOURS;
      while (to < end && members.id(to) / RunSums.NEIGHBOURS == stretch) {
        to++;
      }
      sums.positive().add(piece(members, correlations, from, to, 1));
      sums.negative().add(piece(members, correlations, from, to, -1));
    }
  }

  RunSums sums() {
    return sums;
  }

  /** Kadane's algorithm. A column that the block leaves out is empty, and adds −level. */
  private Piece piece(Members members, double[] correlations, int from, int to, int sign) {
    long first = members.id(from);
    long last = first - 1;
    double total = 0;
    double open = 0;
    long openFrom = first;
    Run prefix = new Run(first, first, Double.NEGATIVE_INFINITY);
    Run inner = prefix;
    for (int column = from; column < to; column++) {
      long id = members.id(column);
      double skipped = -sums.level() * (id - last - 1);
      double value = sign * correlations[column] - sums.level();
      if (open + skipped <= 0) {
        open = value;
        openFrom = id;
      } else {
        open += skipped + value;
      }
      total += skipped + value;
      last = id;
      prefix = total > prefix.sum() ? new Run(first, id, total) : prefix;
      inner = open > inner.sum() ? new Run(openFrom, id, open) : inner;
    }
    return new Piece(new Run(first, last, total), prefix, new Run(openFrom, last, open), inner);
  }
}
