package sparksmop.internal.matrix.scan;

import java.util.Arrays;
import java.util.List;

/** Keeps the best units offered, up to a number of columns, and one of each set of copies. */
final class Candidates {
  private final int limit;
  private Candidate[] kept = new Candidate[16];
  private int count;
  private int smallestUnit = Integer.MAX_VALUE;
  private double bar;

  /** A hash table on the copy key, of places in kept plus 1. */
  private int[] places = new int[2 * kept.length];

  Candidates(int limit, double bar) {
    this.limit = Math.max(limit, 1);
    this.bar = bar;
  }

  /** The rank that a unit must exceed to have a chance. It only rises. */
  double bar() {
    return bar;
  }

  /** Of two copies the earlier column stays: a is a better answer than a³. */
  void offer(Candidate candidate) {
    if (candidate.copyKey() != 0) {
      int slot = slot(candidate.copyKey());
      if (places[slot] != 0) {
        if (candidate.ids()[0] < kept[places[slot] - 1].ids()[0]) {
          kept[places[slot] - 1] = candidate;
        }
        return;
      }
      places[slot] = count + 1;
    }
    kept[count++] = candidate;
    smallestUnit = Math.min(smallestUnit, candidate.ids().length);
    if (count == kept.length) {
      makeRoom();
    }
  }

  /** The fewest best units that reach the limit, best first. */
  List<Candidate> best() {
    Candidate[] sorted = Arrays.copyOf(kept, count);
    Arrays.sort(sorted);
    return reaching(Arrays.asList(sorted), limit);
  }

  /** The shortest start of a list that has so many columns, or all of it. */
  static List<Candidate> reaching(List<Candidate> units, int columns) {
    int taken = 0;
    for (long held = 0; held < columns && taken < units.size(); taken++) {
      held += units.get(taken).ids().length;
    }
    return units.subList(0, taken);
  }

  private void makeRoom() {
    int enough = (limit - 1) / smallestUnit + 1;
    if (count / 2 >= enough) {
      keepBest(enough);
      Arrays.fill(places, 0);
    } else {
      kept = Arrays.copyOf(kept, (int) Math.min(2L * count, 2L * enough));
      places = new int[4 * Integer.highestOneBit(kept.length)];
    }
    for (int place = 0; place < count; place++) {
      if (kept[place].copyKey() != 0) {
        places[slot(kept[place].copyKey())] = place + 1;
      }
    }
  }

  private void keepBest(int units) {
    double[] ranks = new double[count];
    for (int place = 0; place < count; place++) {
      ranks[place] = kept[place].rank();
    }
    Arrays.sort(ranks);
    bar = ranks[count - units];
    int ties = 0;
    while (ties < units && ranks[count - units + ties] == bar) {
      ties++;
    }
    count = 0;
    for (Candidate candidate : kept) {
      if (candidate.rank() > bar || (candidate.rank() == bar && ties-- > 0)) {
        kept[count++] = candidate;
      }
    }
  }

  private int slot(long copyKey) {
    int mask = places.length - 1;
    int slot = (int) (copyKey >>> 1) & mask;
    while (places[slot] != 0 && kept[places[slot] - 1].copyKey() != copyKey) {
      slot = (slot + 1) & mask;
    }
    return slot;
  }
}
