package sparksmop;

import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import sparksmop.folder.Output;
import sparksmop.internal.Require;
import sparksmop.internal.options.Options;

/** The model and the solver's limits. Immutable: each {@code with} method returns a copy. */
public final class Settings {
  private Penalty penalty = Penalty.l1();
  private Loss loss = Loss.SQUARED;
  private Ties ties = Ties.EFRON;
  private boolean intercept;
  private boolean standardize;
  private boolean scaleRidge;
  private @Nullable ClassWeights classWeights;
  private boolean nonNegative;
  private int polyDegree;
  private double @Nullable [] penaltyWeights;
  private double tolerance = Options.TOL.byDefault().orElseThrow();
  private int maxIterations = Options.MAX_ITER.byDefault().orElseThrow();
  private @Nullable Duration timeLimit;
  private Solver solver = Solver.AUTO;
  private RootFinder rootFinder = RootFinder.SECANT;
  private boolean refit;
  private @Nullable Output output;
  private List<Solution> warmStarts = List.of();
  private Consumer<Pass> progress = pass -> {};

  private Settings() {}

  /** The l1 penalty on the columns as they are, with no intercept. */
  public static Settings defaults() {
    return new Settings();
  }

  /** The function to minimise; l1 by default. */
  public Settings withPenalty(Penalty penalty) {
    return with(copy -> copy.penalty = penalty);
  }

  public Penalty penalty() {
    return penalty;
  }

  /** How the fit is measured; by squared residuals unless set. */
  public Settings withLoss(Loss loss) {
    return with(copy -> copy.loss = loss);
  }

  public Loss loss() {
    return loss;
  }

  /** How the Cox loss counts tied events; by Efron's approximation unless set. */
  public Settings withTies(Ties ties) {
    return with(copy -> copy.ties = ties);
  }

  public Ties ties() {
    return ties;
  }

  /** Fits an unpenalised constant. */
  public Settings withIntercept(boolean intercept) {
    return with(copy -> copy.intercept = intercept);
  }

  public boolean intercept() {
    return intercept;
  }

  /** Penalises each coefficient times its column's sample standard deviation. */
  public Settings withStandardize(boolean standardize) {
    return with(copy -> copy.standardize = standardize);
  }

  public boolean standardize() {
    return standardize;
  }

  /**
   * Divides the elastic net's ridge by the label's standard deviation, as glmnet does, so that the
   * label's units do not matter.
   */
  public Settings withScaleRidge(boolean scaleRidge) {
    return with(copy -> copy.scaleRidge = scaleRidge);
  }

  public boolean scaleRidge() {
    return scaleRidge;
  }

  /** Multiplies each row's weight by that of its class. */
  public Settings withClassWeights(ClassWeights classWeights) {
    return with(copy -> copy.classWeights = classWeights);
  }

  public Optional<ClassWeights> classWeights() {
    return Optional.ofNullable(classWeights);
  }

  /** Keeps every coefficient but the intercept at 0 or above. */
  public Settings withNonNegative(boolean nonNegative) {
    return with(copy -> copy.nonNegative = nonNegative);
  }

  public boolean nonNegative() {
    return nonNegative;
  }

  /** Expands to all monomials of degree 0 to this one. The default, 0, expands nothing. */
  public Settings withPolyDegree(int polyDegree) {
    return with(
        copy -> copy.polyDegree = Options.POLY_DEGREE.checked("the polynomial degree", polyDegree));
  }

  public int polyDegree() {
    return polyDegree;
  }

  /** One factor a column, applied inside the penalty: 0 frees the column, infinity excludes it. */
  public Settings withPenaltyWeights(double[] penaltyWeights) {
    return with(copy -> copy.penaltyWeights = checked(penaltyWeights));
  }

  public Optional<double[]> penaltyWeights() {
    return Optional.ofNullable(penaltyWeights).map(double[]::clone);
  }

  /** The relative accuracy of the constraint and of the objective; 1e-6 by default. */
  public Settings withTolerance(double tolerance) {
    return with(copy -> copy.tolerance = Options.TOL.checked("tol", tolerance));
  }

  public double tolerance() {
    return tolerance;
  }

  /** The most sieving rounds, each one scan, spent on a target; 200 by default. */
  public Settings withMaxIterations(int maxIterations) {
    return with(
        copy ->
            copy.maxIterations = Options.MAX_ITER.checked("the iteration limit", maxIterations));
  }

  public int maxIterations() {
    return maxIterations;
  }

  /** Stops improving after this long, loading apart. One last scan then measures the gap. */
  public Settings withTimeLimit(Duration timeLimit) {
    return with(copy -> copy.timeLimit = checked(timeLimit));
  }

  public Optional<Duration> timeLimit() {
    return Optional.ofNullable(timeLimit);
  }

  /** The methods that may run; {@link Solver#AUTO} by default. All give the same proved answer. */
  public Settings withSolver(Solver solver) {
    return with(copy -> copy.solver = solver);
  }

  public Solver solver() {
    return solver;
  }

  /** The search for lambda; the secant method by default. */
  public Settings withRootFinder(RootFinder rootFinder) {
    return with(copy -> copy.rootFinder = rootFinder);
  }

  public RootFinder rootFinder() {
    return rootFinder;
  }

  /** Also fits the chosen columns by least squares; see {@link Solution#refit()}. */
  public Settings withRefit(boolean refit) {
    return with(copy -> copy.refit = refit);
  }

  public boolean refit() {
    return refit;
  }

  /** Starts from an earlier answer on the same columns. The rows may differ. */
  public Settings withWarmStart(Solution warmStart) {
    return withWarmStarts(Stream.ofNullable(warmStart).toList());
  }

  /** The first of {@link #warmStarts}. */
  public Optional<Solution> warmStart() {
    return warmStarts.stream().findFirst();
  }

  /** A start for each label, as {@link Smop#solveAll} returns them. A single one serves all. */
  public Settings withWarmStarts(List<? extends Solution> warmStarts) {
    return with(copy -> copy.warmStarts = List.copyOf(warmStarts));
  }

  public List<Solution> warmStarts() {
    return warmStarts;
  }

  /** Also writes a result folder, and resumes an unfinished run for it. */
  public Settings withOutput(Output output) {
    return with(copy -> copy.output = output);
  }

  public Optional<Output> output() {
    return Optional.ofNullable(output);
  }

  /** Is told of each scan, on the calling thread. */
  public Settings withProgress(Consumer<Pass> progress) {
    return with(copy -> copy.progress = progress);
  }

  public Consumer<Pass> progress() {
    return progress;
  }

  private static double[] checked(double[] penaltyWeights) {
    for (int column = 0; column < penaltyWeights.length; column++) {
      if (!(penaltyWeights[column] >= 0)) {
        throw new InvalidInputException(
            "the penalty weight at index %s must be 0 or more, but is %s"
                .formatted(column, penaltyWeights[column]));
      }
    }
    return penaltyWeights.clone();
  }

  private static Duration checked(Duration timeLimit) {
    if (timeLimit.isNegative()) {
      throw new InvalidInputException("the time limit must not be negative, but is " + timeLimit);
    }
    return timeLimit;
  }

  private Settings with(Consumer<Settings> change) {
    Settings copy = new Settings();
    copy.penalty = penalty;
    copy.loss = loss;
    copy.ties = ties;
    copy.intercept = intercept;
    copy.standardize = standardize;
    copy.scaleRidge = scaleRidge;
    copy.classWeights = classWeights;
    copy.nonNegative = nonNegative;
    copy.polyDegree = polyDegree;
    copy.penaltyWeights = penaltyWeights;
    copy.tolerance = tolerance;
    copy.maxIterations = maxIterations;
    copy.timeLimit = timeLimit;
    copy.solver = solver;
    copy.rootFinder = rootFinder;
    copy.refit = refit;
    copy.output = output;
    copy.warmStarts = warmStarts;
    copy.progress = progress;
    change.accept(copy);
    return copy;
  }

  /** A weight for each class of a label. Immutable. */
  public static final class ClassWeights {
    private final Map<String, Double> byClass;

    private ClassWeights(Map<String, Double> byClass) {
      this.byClass = Collections.unmodifiableMap(new TreeMap<>(byClass));
    }

    /** Gives every class the same total weight, and leaves that of all rows as it is. */
    public static ClassWeights balanced() {
      return new ClassWeights(Map.of());
    }

    /**
     * By the class as the label spells it, such as "1". A class that is not listed has the weight
     * 1.
     */
    public static ClassWeights of(Map<String, Double> byClass) {
      Require.atLeast("the number of class weights", 1, byClass.size());
      byClass.forEach(
          (name, weight) ->
              Require.check(
                  weight > 0 && Double.isFinite(weight),
                  "the weight of the class " + name,
                  "above 0",
                  weight));
      return new ClassWeights(byClass);
    }

    /** Empty for {@link #balanced}. */
    public Map<String, Double> byClass() {
      return byClass;
    }

    @Override
    public String toString() {
      return byClass.isEmpty() ? "balanced" : byClass.toString();
    }
  }
}
