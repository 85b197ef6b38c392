package sparksmop.internal.fit.select;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import sparksmop.InvalidInputException;
import sparksmop.internal.fit.path.FoldDealer;
import sparksmop.internal.fit.path.PathWarnings;
import sparksmop.internal.fit.path.RoundProgress;
import sparksmop.internal.fit.solve.Run;
import sparksmop.internal.fit.solve.SharedScan;
import sparksmop.internal.fit.solve.Track;
import sparksmop.internal.linalg.Parallel;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.linalg.newton.Cholesky;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.model.selection.HalfChoice;
import sparksmop.internal.model.selection.SelectionResult;
import sparksmop.internal.model.selection.StabilityBound;
import sparksmop.internal.model.validation.Fold;
import sparksmop.internal.solver.problem.Budget;
import sparksmop.internal.solver.problem.Regression;
import sparksmop.internal.solver.problem.ScaledProblem;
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

  private final Regression regression;
  private final SelectionSettings settings;
  private final Budget budget;
  private final RoundProgress round;
  private final int rows;
  private final StabilityBound bound;
  private final long[] seeds;
  private final NavigableMap<Integer, HalfChoice> done = new ConcurrentSkipListMap<>();
  private final NavigableMap<Integer, HalfSieve> going = new TreeMap<>();
  private int atOnce;

  public Subsampling(
      Regression regression, SelectionSettings settings, Budget budget, RoundProgress round) {
    this.regression = regression;
    this.settings = settings;
    this.budget = budget;
    this.round = round;
    rows = Vectors.support(regression.source().weights()).length;
    bound = StabilityBound.of(settings, candidates(regression), rows);
    seeds = new SplittableRandom(settings.seed()).longs((settings.subsamples() + 1L) / 2).toArray();
    int labels = regression.layout().labels();
    long vectors = (long) VECTORS_A_FIT * Double.BYTES * regression.source().rows() * labels;
    long factor = 2 * Cholesky.bytes(Math.min(bound.columnsPerFit(), rows / 2)) * labels;
    atOnce =
        (int)
            Math.max(
                1,
                Math.min(
                    Math.min(MOST_AT_ONCE, settings.subsamples()),
                    budget.factorBytes() / (vectors + factor)));
    if (settings.pValues()) {
      WaldTests.requireMemory((long) Math.min(bound.columnsPerFit(), rows / 2) * labels, budget);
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
    List<HalfChoice> halves =
        subsamples().mapToObj(i -> done.getOrDefault(i, HalfChoice.notFitted(i))).toList();
    return new SelectionResult(
        bound,
        halves,
        SelectionResult.tally(halves, bound, settings.pValues()),
        settings.pValues(),
        rows,
        warnings(halves),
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
    List<Map.Entry<Integer, HalfSieve>> finished =
        going.entrySet().stream().filter(half -> half.getValue().isFinished()).toList();
    Parallel.sideBySide(
        finished,
        half -> {
          int subsample = half.getKey();
          done.put(
              subsample,
              half.getValue().choice(subsample, chosen -> test(chosen, subsample ^ 1, all)));
          half.getValue().close();
        });
    going.keySet().removeIf(done::containsKey);
  }

  private double[] test(List<Column> chosen, int otherHalf, Run all) {
    if (!settings.pValues()) {
      return new double[0];
    }
    try (ScaledProblem other =
        all.problem().on(rowsName(otherHalf), weights(otherHalf), regression.settings(), budget)) {
      return WaldTests.pValues(other, chosen);
    }
  }

  double[] weights(int subsample) {
    int[][] halves = FoldDealer.deal(2, seeds[subsample / 2], regression);
    return Fold.holdingOut(halves[subsample % 2])
        .trainingWeights(regression.weights(), regression.source().rows());
  }

  private static String rowsName(int subsample) {
    return "the rows of subsample " + subsample;
  }

  private List<String> warnings(List<HalfChoice> halves) {
    BitSet unproved = new BitSet();
    halves.stream()
        .filter(half -> !half.isProved())
        .forEach(half -> unproved.set(half.subsample()));
    return unproved.isEmpty()
        ? List.of()
        : List.of(
            "there is no proof for %s, since %s. Each counts with the columns that it had by then, if any"
                .formatted(
                    PathWarnings.listed("subsample", unproved),
                    PathWarnings.cause(budget.expired())));
  }
}
