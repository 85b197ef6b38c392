package sparksmop.internal.model.selection;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.LongStream;
import sparksmop.Status;
import sparksmop.selection.ColumnSelection;

/**
 * The outcome of stability selection.
 *
 * @param halves those that the time limit left time for, in order
 * @param rows of positive weight
 */
public record SelectionResult(
    StabilityBound bound,
    List<HalfChoice> halves,
    List<Entry> columns,
    int subsamples,
    boolean hasPValues,
    int rows,
    List<String> warnings,
    int passes,
    double solveSeconds)
    implements ColumnSelection {

  /** The {@link #columns} of these halves. */
  public static List<Entry> tally(List<HalfChoice> halves, StabilityBound bound, boolean tested) {
    Map<Long, Integer> votes = new TreeMap<>();
    Map<Long, List<Double>> corrected = new HashMap<>();
    for (HalfChoice half : halves) {
      LongStream.of(half.columns()).forEach(column -> votes.merge(column, 1, Integer::sum));
      long[] columns = half.tested();
      for (int j = 0; j < columns.length; j++) {
        votes.putIfAbsent(columns[j], 0);
        corrected
            .computeIfAbsent(columns[j], column -> new ArrayList<>())
            .add(half.pValues()[j] * columns.length);
      }
    }
    List<Entry> entries = new ArrayList<>();
    votes.forEach(
        (column, count) -> {
          double frequency = (double) count / halves.size();
          double pValue =
              tested
                  ? combined(corrected.getOrDefault(column, List.of()), halves.size())
                  : Double.NaN;
          entries.add(new Entry(column, frequency, bound.isStable(frequency), pValue));
        });
    entries.sort(Comparator.comparingDouble(Entry::frequency).reversed());
    return List.copyOf(entries);
  }

  /**
   * Twice the median over the splits, as in Meinshausen, Meier and Bühlmann (2009). Their search
   * for the best quantile would let a few splits that miss a real column make its neighbour
   * significant.
   *
   * @param corrected the column's p-value in each split that tested it, times the number tested
   *     there. In the other splits it counts as 1
   */
  private static double combined(List<Double> corrected, int splits) {
    double median = corrected.stream().sorted().skip((splits - 1) / 2).findFirst().orElse(1.0);
    return Math.min(1, 2 * median);
  }

  /** Those of the {@link #columns}, in their order. */
  public LongStream indices() {
    return columns.stream().mapToLong(Entry::index);
  }

  @Override
  public double threshold() {
    return bound.threshold();
  }

  @Override
  public int columnsPerFit() {
    return bound.columnsPerFit();
  }

  @Override
  public Status status() {
    return proved() == subsamples ? Status.OPTIMAL : Status.NOT_CONVERGED;
  }

  private long proved() {
    return halves.stream().filter(HalfChoice::isProved).count();
  }

  /** What being stable means here, in two sentences. */
  public String guarantee() {
    if (halves.isEmpty()) {
      return "No half of the rows was fitted before the limit, so nothing is known of any column.";
    }
    return String.format(
        Locale.ROOT,
        "Each of %,d random halves of the rows chose at most %,d of the %,d columns. A column is stable from a frequency of %.3f, so that at most %s of the stable ones should be false, on average.",
        halves.size(),
        columnsPerFit(),
        bound.candidates(),
        threshold(),
        BigDecimal.valueOf(bound.falseColumns()).stripTrailingZeros().toPlainString());
  }

  /** What was proved, in a sentence. */
  public String verdict() {
    return String.format(
        Locale.ROOT,
        "%,d of %,d halves proved optimal, in %,d %s and %.2f s",
        proved(),
        subsamples,
        passes,
        passes == 1 ? "pass" : "passes",
        solveSeconds);
  }
}
