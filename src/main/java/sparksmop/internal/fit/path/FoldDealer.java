package sparksmop.internal.fit.path;

import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.solver.problem.Regression;

/** Deals the rows of positive weight at random, keeping each group whole and the strata even. */
public final class FoldDealer {
  /** Each row's unit, which is the row itself or its group; −1 where its weight is 0. */
  private final int[] unitOf;

  private final int[] sizes;
  private final int[] firstRows;
  private int units;

  private FoldDealer(double[] weights, long @Nullable [] groups, int @Nullable [] order) {
    unitOf = new int[weights.length];
    sizes = new int[weights.length];
    firstRows = new int[weights.length];
    Map<Long, Integer> unitOfGroup = new HashMap<>();
    for (int i = 0; i < weights.length; i++) {
      int row = order == null ? i : order[i];
      if (weights[row] == 0) {
        unitOf[row] = -1;
        continue;
      }
      unitOf[row] = groups == null ? units : unitOfGroup.computeIfAbsent(groups[row], key -> units);
      if (sizes[unitOf[row]]++ == 0) {
        firstRows[units++] = row;
      }
    }
  }

  /**
   * For one of many deals that should differ. Unlike {@link #deal}, it does not put the largest
   * groups first, which would leave the seed only ties to break.
   */
  public static int[][] dealFreely(int count, long seed, Regression regression) {
    ColumnSource source = regression.source();
    FoldDealer dealer = of(count, source.weights(), source.foldGroups(), source.dealingOrder());
    return dealer.toSmallestFold(
        dealer.rarestFirst(seed, regression.loss().foldStrata(source.labels())), count);
  }

  /** Each fold's rows, ascending. A row is in the same fold for all of the labels. */
  static int[][] deal(int count, long seed, Regression regression) {
    ColumnSource source = regression.source();
    return count == 0
        ? new int[0][]
        : of(count, source.weights(), source.foldGroups(), source.dealingOrder())
            .evenly(count, seed, regression.loss().foldStrata(source.labels()));
  }

  /** The same for rows of equal weight in these groups. */
  static int[][] deal(int count, long seed, long[] groups) {
    return of(count, Vectors.filled(groups.length, 1), groups, null).evenly(count, seed, null);
  }

  private int[][] evenly(int count, long seed, double @Nullable [] strata) {
    return toSmallestFold(largestFirst(seed, strata), count);
  }

  private static FoldDealer of(
      int count, double[] weights, long @Nullable [] groups, int @Nullable [] order) {
    FoldDealer dealer = new FoldDealer(weights, groups, order);
    if (dealer.units < count) {
      String what =
          groups == null
              ? "rows of positive weight"
              : "different values in the column that folds go by";
      throw new InvalidInputException(
          "%s folds need as many %s, but there are %s".formatted(count, what, dealer.units));
    }

    return dealer;
  }

  private int[] shuffled(long seed) {
    int[] order = IntStream.range(0, units).toArray();
    ArrayUtils.shuffle(order, new Random(seed));
    return order;
  }

  /** The units that have a rare stratum go first, and so to different folds. */
  private int[] rarestFirst(long seed, double @Nullable [] strata) {
    if (strata == null) {
      return shuffled(seed);
    }
    int[] rows = IntStream.range(0, unitOf.length).filter(row -> unitOf[row] >= 0).toArray();
    Map<Double, Integer> counts = new HashMap<>();
    IntStream.of(rows).forEach(row -> counts.merge(strata[row], 1, Integer::sum));
    Comparator<Integer> rarer =
        Comparator.<Integer, Integer>comparing(row -> counts.getOrDefault(strata[row], 0))
            .thenComparingDouble(row -> strata[row]);
    int[] rarest = firstRows.clone();
    for (int row : rows) {
      rarest[unitOf[row]] = rarer.compare(row, rarest[unitOf[row]]) < 0 ? row : rarest[unitOf[row]];
    }
    return IntStream.of(shuffled(seed))
        .boxed()
        .sorted(Comparator.comparing(unit -> rarest[unit], rarer))
        .mapToInt(unit -> unit)
        .toArray();
  }

  /** Large groups go first, so that the small ones can even the folds out. */
  private int[] largestFirst(long seed, double @Nullable [] strata) {
    int[] order = shuffled(seed);
    if (strata == null && IntStream.of(sizes).allMatch(size -> size <= 1)) {
      return order;
    }
    return IntStream.of(order)
        .boxed()
        .sorted(
            Comparator.<Integer>comparingInt(unit -> -sizes[unit])
                .thenComparingDouble(unit -> strata == null ? 0 : strata[firstRows[unit]]))
        .mapToInt(unit -> unit)
        .toArray();
  }

  private int[][] toSmallestFold(int[] order, int count) {
    int[] foldOf = new int[units];
    int[] rows = new int[count];
    for (int unit : order) {
      int smallest = 0;
      for (int fold = 1; fold < count; fold++) {
        smallest = rows[fold] < rows[smallest] ? fold : smallest;
      }
      foldOf[unit] = smallest;
      rows[smallest] += sizes[unit];
    }
    int[][] dealt = IntStream.of(rows).mapToObj(int[]::new).toArray(int[][]::new);
    for (int row = unitOf.length - 1; row >= 0; row--) {
      if (unitOf[row] >= 0) {
        int fold = foldOf[unitOf[row]];
        dealt[fold][--rows[fold]] = row;
      }
    }
    return dealt;
  }
}
