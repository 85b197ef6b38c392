package sparksmop.internal.fit.path;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import sparksmop.InvalidInputException;
import sparksmop.PathSettings;
import sparksmop.PathSettings.Split;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.rows.Part;
import sparksmop.internal.model.validation.Fold;
import sparksmop.internal.solver.problem.Regression;

/** The folds that a path's settings and a source's fold groups ask for. */
final class FoldPlan {
  private FoldPlan() {}

  static List<Fold> of(PathSettings path, Regression regression) {
    ColumnSource source = regression.source();
    if (Part.isSplit(source.foldGroups())) {
      return List.of(Fold.holdingOut(new RowSplit(source).validationRows()));
    }
    if (path.repeats() > 1
        && (path.folds() == 0 || path.isInTimeOrder() || !path.splits().isEmpty())) {
      throw new InvalidInputException("only folds that are dealt at random can be repeated");
    }
    if (!path.splits().isEmpty()) {
      return IntStream.range(0, path.folds())
          .mapToObj(fold -> checked(fold, path.splits().get(fold), source.weights()))
          .toList();
    }
    if (path.isInTimeOrder()) {
      return inTimeOrder(path.folds(), source);
    }
    // The first deal is that of a path with no repeats.
    return Stream.concat(
            Stream.<int[][]>of(FoldDealer.deal(path.folds(), path.seed(), regression)),
            new SplittableRandom(path.seed())
                .longs(path.repeats() - 1L)
                .mapToObj(seed -> FoldDealer.dealFreely(path.folds(), seed, regression)))
        .flatMap(Stream::of)
        .map(Fold::holdingOut)
        .toList();
  }

  /** Whether each row is held out once, by a fold that trains on all the others. */
  static boolean isOneDeal(PathSettings path) {
    return path.repeats() == 1 && !path.isInTimeOrder() && path.splits().isEmpty();
  }

  /** Leaves out the rows of weight 0. */
  private static Fold checked(int fold, Split split, double[] weights) {
    BitSet trained = new BitSet();
    IntStream.of(used(fold, split.training(), weights, "to train on")).forEach(trained::set);
    int[] heldOut =
        IntStream.of(used(fold, split.heldOut(), weights, "to hold out"))
            .sorted()
            .distinct()
            .toArray();
    for (int row : heldOut) {
      if (trained.get(row)) {
        throw new InvalidInputException(
            "split %s both trains on row %s and holds it out".formatted(fold, row));
      }
    }
    return new Fold(heldOut, split.training());
  }

  private static int[] used(int fold, int[] rows, double[] weights, String purpose) {
    for (int row : rows) {
      if (row < 0 || row >= weights.length) {
        throw new InvalidInputException(
            "split %s has the row %s, but the rows are 0 to %s"
                .formatted(fold, row, weights.length - 1));
      }
    }
    int[] used = IntStream.of(rows).filter(row -> weights[row] > 0).toArray();
    if (used.length == 0) {
      throw new InvalidInputException(
          "split %s has no row of positive weight %s".formatted(fold, purpose));
    }
    return used;
  }

  /** The held-out stretches are equally long, as far as rows of one time can stay together. */
  private static List<Fold> inTimeOrder(int count, ColumnSource source) {
    long[] times = source.foldGroups();
    if (times == null || count == 0) {
      throw new InvalidInputException(
          "folds in time order need a number of folds, and each row's time");
    }
    int[] order =
        IntStream.of(Vectors.support(source.weights()))
            .boxed()
            .sorted(Comparator.comparingLong(row -> times[row]))
            .mapToInt(row -> row)
            .toArray();
    int[] changes =
        IntStream.range(1, order.length)
            .filter(i -> times[order[i]] != times[order[i - 1]])
            .toArray();
    if (changes.length < count) {
      throw new InvalidInputException(
          "%s folds in time order need %s different times, but there are %s"
              .formatted(count, count + 1, changes.length + 1));
    }
    List<Fold> folds = new ArrayList<>();
    int end = order.length;
    int change = changes.length;
    for (int fold = count - 1; fold >= 0; fold--) {
      int wanted = order.length - (count - fold) * (order.length / (count + 1));
      // Each fold before this one needs a change of its own.
      do {
        change--;
      } while (change > fold && changes[change] - wanted > wanted - changes[change - 1]);
      int start = changes[change];
      folds.add(
          0,
          new Fold(
              IntStream.of(Arrays.copyOfRange(order, start, end)).sorted().toArray(),
              Arrays.copyOf(order, start)));
      end = start;
    }
    return folds;
  }
}
