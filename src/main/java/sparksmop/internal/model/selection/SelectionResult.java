package sparksmop.internal.model.selection;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Comparator;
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
 * @param halves one for each subsample, in order
 * @param rows of positive weight
 */
public record SelectionResult(
    StabilityBound bound,
    List<HalfChoice> halves,
    List<Entry> columns,
    boolean hasPValues,
    int rows,
    List<String> warnings,
    int passes,
    double solveSeconds)
    implements ColumnSelection {

  /** The {@link #columns} of these halves. */
  public static List<Entry> tally(List<HalfChoice> halves, StabilityBound bound, boolean tested) {
    Map<Long, List<Double>> corrected = new TreeMap<>();
    for (HalfChoice half : halves) {
      long[] chosen = half.columns();
      for (int j = 0; j < chosen.length; j++) {
        corrected
            .computeIfAbsent(chosen[j], column -> new ArrayList<>())
            .add(tested ? half.pValues()[j] * chosen.length : 1);
      }
    }
    List<Entry> entries = new ArrayList<>();
    corrected.forEach(
        (column, tests) -> {
          double frequency = (double) tests.size() / halves.size();
          double pValue = tested ? combined(tests, halves.size()) : Double.NaN;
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
   * @param corrected the column's p-value in each split that chose it, times the number chosen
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
    return halves.stream().allMatch(HalfChoice::isProved) ? Status.OPTIMAL : Status.NOT_CONVERGED;
  }

  /** What being stable means here, in two sentences. */
  public String guarantee() {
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
        halves.stream().filter(HalfChoice::isProved).count(),
        halves.size(),
        passes,
        passes == 1 ? "pass" : "passes",
        solveSeconds);
  }
}
