package sparksmop;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import sparksmop.internal.Require;

/** Which points a path has, from the empty model down, and how to validate them. Immutable. */
public final class PathSettings {
  private final List<Target> targets;
  private int folds;
  private long seed;
  private int repeats = 1;
  private Score score = Score.ERROR;
  private boolean inTimeOrder;
  private List<Split> splits = List.of();
  private List<Double> l1Ratios = List.of();
  private int maxNonZeros = Integer.MAX_VALUE;
  private Consumer<PathProgress> progress = done -> {};

  /**
   * The figure on held-out rows by which a path's point is chosen. Later releases may add values.
   */
  public enum Score {
    /** The mean squared error, or under any other loss the mean deviance. */
    ERROR,
    /** The mean absolute error, for the squared and the Poisson loss. */
    ABSOLUTE_ERROR,
    /** The share of rows that are misclassified. */
    ERROR_RATE,
    /** The area under the ROC curve, for the logistic loss. */
    AUC,
    /** Harrell's C, for the Cox loss. */
    CONCORDANCE
  }

  /**
   * The rows of one fold, by their numbers from 0.
   *
   * @param training a row counts as often as it is listed
   */
  public record Split(int[] training, int[] heldOut) {}

  private PathSettings(List<Target> targets) {
    this.targets = targets;
  }

  /**
   * Lets the data choose the points. They fall in lambda from the empty model until the validation
   * error has clearly turned, the fit is saturated, or the least residual is reached.
   */
  public static PathSettings adaptive() {
    return new PathSettings(List.of());
  }

  public static PathSettings ofRhos(double... rhos) {
    return of(rhos, Target::rho);
  }

  public static PathSettings ofRhoRatios(double... ratios) {
    return of(ratios, Target::rhoRatio);
  }

  /** Each point minimises the penalised loss, as under {@link Target#lambda}. */
  public static PathSettings ofLambdas(double... lambdas) {
    return of(lambdas, Target::lambda);
  }

  /** Ratios of ‖b‖ from 1 down to the smallest, evenly spaced on a log scale. */
  public static PathSettings geometric(int points, double smallestRatio) {
    Require.atLeast("the number of points", 2, points);
    Require.fraction("the smallest rho ratio", smallestRatio);
    return ofRhoRatios(
        IntStream.range(0, points)
            .mapToDouble(i -> Math.pow(smallestRatio, i / (points - 1.0)))
            .toArray());
  }

  /**
   * Cross-validates every point, on rows dealt into folds at random by the seed. Where the data has
   * fold groups, whole groups are dealt.
   */
  public PathSettings withFolds(int folds, long seed) {
    PathSettings copy = copy();
    copy.folds = Require.atLeast("the number of folds", 2, folds);
    copy.seed = seed;
    copy.splits = List.of();
    return copy;
  }

  /** Chooses the point by this figure. */
  public PathSettings withScore(Score score) {
    PathSettings copy = copy();
    copy.score = score;
    return copy;
  }

  /** Deals the rows into folds so many times, which steadies the choice of a point. */
  public PathSettings withRepeats(int repeats) {
    PathSettings copy = copy();
    copy.repeats = Require.atLeast("the number of repeats", 1, repeats);
    return copy;
  }

  /**
   * Takes the data's fold groups for times. The rows are cut into one stretch more than there are
   * folds, and each fold is trained on all stretches before the one that it holds out.
   */
  public PathSettings inTimeOrder() {
    PathSettings copy = copy();
    copy.inTimeOrder = true;
    return copy;
  }

  /**
   * Validates every point on these folds, in the place of any dealt ones. A Dataset's rows have no
   * numbers.
   */
  public PathSettings withSplits(List<Split> splits) {
    PathSettings copy = copy();
    copy.folds = Require.atLeast("the number of splits", 1, splits.size());
    copy.splits =
        splits.stream()
            .map(split -> new Split(split.training().clone(), split.heldOut().clone()))
            .toList();
    return copy;
  }

  /**
   * Solves a path for each of these, in the place of the penalty's own l1 ratio. They share their
   * folds and scans, and the one that validates best is returned.
   */
  public PathSettings withL1Ratios(double... ratios) {
    Require.atLeast("the number of l1 ratios", 1, ratios.length);
    PathSettings copy = copy();
    copy.l1Ratios = Arrays.stream(ratios).distinct().boxed().toList();
    return copy;
  }

  /** Ends the path before the first point that chooses more penalised columns than this. */
  public PathSettings withMaxNonZeros(int maxNonZeros) {
    PathSettings copy = copy();
    copy.maxNonZeros = Require.atLeast("the limit on chosen columns", 1, maxNonZeros);
    return copy;
  }

  /** Is told whenever more points are proved, on the calling thread. */
  public PathSettings withProgress(Consumer<PathProgress> progress) {
    PathSettings copy = copy();
    copy.progress = progress;
    return copy;
  }

  /** The grid, largest first; empty for {@link #adaptive()}. */
  public List<Target> targets() {
    return targets;
  }

  /** The number of folds; 0 for no cross-validation. */
  public int folds() {
    return folds;
  }

  public long seed() {
    return seed;
  }

  public Score score() {
    return score;
  }

  public int repeats() {
    return repeats;
  }

  public boolean isInTimeOrder() {
    return inTimeOrder;
  }

  /** Empty where the folds are dealt. */
  public List<Split> splits() {
    return splits;
  }

  /** Empty where the penalty's own is used. */
  public List<Double> l1Ratios() {
    return l1Ratios;
  }

  /** {@link Integer#MAX_VALUE} for no limit. */
  public int maxNonZeros() {
    return maxNonZeros;
  }

  public Consumer<PathProgress> progress() {
    return progress;
  }

  private PathSettings copy() {
    PathSettings copy = new PathSettings(targets);
    copy.folds = folds;
    copy.seed = seed;
    copy.maxNonZeros = maxNonZeros;
    copy.repeats = repeats;
    copy.score = score;
    copy.inTimeOrder = inTimeOrder;
    copy.splits = splits;
    copy.l1Ratios = l1Ratios;
    copy.progress = progress;
    return copy;
  }

  private static PathSettings of(double[] values, DoubleFunction<Target> target) {
    Require.atLeast("the number of values in a grid", 1, values.length);
    Comparator<Target> largestFirst = Comparator.comparingDouble(Target::value).reversed();
    return new PathSettings(Arrays.stream(values).mapToObj(target).sorted(largestFirst).toList());
  }
}
