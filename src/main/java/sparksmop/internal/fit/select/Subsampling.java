package sparksmop.internal.fit.select;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import sparksmop.InvalidInputException;
import sparksmop.internal.fit.path.FoldDealer;
import sparksmop.internal.fit.path.RoundProgress;
import sparksmop.internal.fit.solve.Run;
import sparksmop.internal.fit.solve.SharedScan;
import sparksmop.internal.fit.solve.Track;
import sparksmop.internal.linalg.Parallel;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.linalg.newton.Cholesky;
import sparksmop.internal.model.selection.HalfChoice;
import sparksmop.internal.model.selection.SelectionResult;
import sparksmop.internal.model.selection.StabilityBound;
import sparksmop.internal.model.validation.Fold;
import sparksmop.internal.solver.problem.Budget;
import sparksmop.internal.solver.problem.Regression;
import sparksmop.internal.solver.problem.ScaledProblem;
import sparksmop.selection.ColumnSelection.Entry;
import sparksmop.selection.SelectionSettings;

/**
 * Fits random halves of the rows. A half is a vector of row weights, so all share one matrix, and
 * as many as the driver's memory holds share each scan.
 */
public final class Subsampling {
  /** A fit holds about so many vectors of the rows, beside its columns and its factor. */
  private static final int VECTORS_A_FIT = 32;

  /** More at once would save little, and leave a checkpoint nothing to keep for long. */
  private static final int MOST_AT_ONCE = 128;

  /**
   * Among few columns the bound leaves a half so few that it would miss real ones, whose relatives
   * would then be significant. So by default the tests take up to so many, with so many rows each.
   */
  private static final int TESTED_COLUMNS = 50;

  private static final int ROWS_A_TESTED_COLUMN = 20;

  private final Regression regression;
  private final SelectionSettings settings;
  private final Budget budget;
  private final RoundProgress round;
  private final int rows;
  private final StabilityBound bound;

  /** The most columns that a half has tested. */
  private final int mostTested;

  private final long[] seeds;
  private final NavigableMap<Integer, HalfChoice> done = new ConcurrentSkipListMap<>();
  private final NavigableMap<Integer, HalfSieve> going = new TreeMap<>();

  /** What the halves chose that have gone further for their tests. */
  private final Map<Integer, HalfChoice> untested = new ConcurrentHashMap<>();

  private int atOnce;

  public Subsampling(
      Regression regression, SelectionSettings settings, Budget budget, RoundProgress round) {
    this.regression = regression;
    this.settings = settings;
    this.budget = budget;
    this.round = round;
    rows = Vectors.support(regression.source().weights()).length;
    bound = StabilityBound.of(settings, candidates(regression), rows);
    int forTests =
        settings.pValues() && settings.columnsPerFit().isEmpty()
            ? Math.min(TESTED_COLUMNS, rows / ROWS_A_TESTED_COLUMN)
            : 0;
    mostTested = Math.max(bound.columnsPerFit(), forTests);
    int mostHeld = Math.min(mostTested, rows / 2);
    seeds = new SplittableRandom(settings.seed()).longs((settings.subsamples() + 1L) / 2).toArray();
    int labels = regression.layout().labels();
    long vectors = (long) VECTORS_A_FIT * Double.BYTES * regression.source().rows() * labels;
    long factor = 2 * Cholesky.bytes(mostHeld) * labels;
    atOnce =
        (int)
            Math.max(
                1,
                Math.min(
                    Math.min(MOST_AT_ONCE, settings.subsamples()),
                    budget.factorBytes() / (vectors + factor)));
    if (settings.pValues()) {
      WaldTests.requireMemory((long) mostHeld * labels, budget);
    }
  }

  private static long candidates(Regression regression) {
    double[] weights = regression.settings().penaltyWeights().orElse(new double[0]);
    return regression.source().columns()
        - Arrays.stream(weights).filter(weight -> weight == 0 || Double.isInfinite(weight)).count();
  }

  /**
   * Fits the halves that are not among the earlier ones.
   *
   * @param afterPass is given those that are proved so far
   */
  public SelectionResult run(List<HalfChoice> earlier, Consumer<List<HalfChoice>> afterPass) {
    earlier.forEach(half -> done.put(half.subsample(), half));
    done.tailMap(settings.subsamples(), true).clear();
    try (Run all = new Run(regression, budget, true)) {
      for (begin(all); !going.isEmpty(); begin(all)) {
        round.begin(going.size());
        Map<Track, InvalidInputException> refusals = SharedScan.round(List.copyOf(going.values()));
        putOff(refusals);
        finish(all);
        afterPass.accept(done.values().stream().filter(HalfChoice::isProved).toList());
      }
    } finally {
      going.values().forEach(HalfSieve::close);
    }
    List<HalfChoice> halves = List.copyOf(done.values());
    List<Entry> columns = SelectionResult.tally(halves, bound, settings.pValues());
    return new SelectionResult(
        bound,
        halves,
        columns,
        settings.subsamples(),
        settings.pValues(),
        rows,
        new SelectionWarnings(settings, bound, regression.source().foldGroups())
            .of(halves, columns),
        budget.passes(),
        budget.seconds());
  }

  private IntStream subsamples() {
    return IntStream.range(0, settings.subsamples());
  }

  /** Begins as many further halves as there is room for. */
  private void begin(Run all) {
    int[] next =
        subsamples()
            .filter(i -> !done.containsKey(i) && !going.containsKey(i))
            .limit(budget.expired() ? 0 : Math.max(0, atOnce - going.size()))
            .toArray();
    for (int subsample : next) {
      Run run =
          all.on(
              rowsName(subsample), weights(subsample), regression.settings(), budget.share(atOnce));
      untested.remove(subsample);
      going.put(subsample, new HalfSieve(run, bound.columnsPerFit(), round));
    }
  }

  /** Halves that outgrew the memory begin again later, with fewer beside them. */
  private void putOff(Map<Track, InvalidInputException> refusals) {
    if (refusals.isEmpty()) {
      return;
    }
    if (atOnce == 1 && going.size() == 1) {
      throw refusals.values().iterator().next();
    }
    atOnce = Math.max(1, going.size() / 2);
    going.values().stream().filter(refusals::containsKey).forEach(HalfSieve::close);
    going.values().removeIf(refusals::containsKey);
  }

  private void finish(Run all) {
    boolean late = budget.expired();
    List<Map.Entry<Integer, HalfSieve>> finished =
        going.entrySet().stream()
            .filter(half -> half.getValue().isFinished() && (!late || half.getValue().isProved()))
            .toList();
    Parallel.sideBySide(finished, half -> take(half.getKey(), half.getValue(), all));
    // A half that the time limit cut short would vote only for the first few columns.
    List<Integer> over =
        going.keySet().stream().filter(half -> late || done.containsKey(half)).toList();
    over.forEach(half -> Objects.requireNonNull(going.remove(half)).close());
  }

  private void take(int subsample, HalfSieve half, Run all) {
    HalfChoice reached = half.choice(subsample);
    if (!settings.pValues()) {
      done.put(subsample, reached);
    } else if (mostTested > bound.columnsPerFit()
        && untested.putIfAbsent(subsample, reached) == null) {
      half.allow(mostTested);
    } else {
      int other = subsample ^ 1;
      try (ScaledProblem rest =
          all.problem().on(rowsName(other), weights(other), regression.settings(), budget)) {
        done.put(
            subsample,
            untested
                .getOrDefault(subsample, reached)
                .withTests(reached, WaldTests.pValues(rest, half.columns())));
      }
    }
  }

  double[] weights(int subsample) {
    int[][] halves = FoldDealer.dealFreely(2, seeds[subsample / 2], regression);
    return Fold.holdingOut(halves[subsample % 2])
        .trainingWeights(regression.weights(), regression.source().rows());
  }

  private static String rowsName(int subsample) {
    return "the rows of subsample " + subsample;
  }
}
