package sparksmop.stress;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.CombinatoricsUtils;
import sparksmop.Groups;
import sparksmop.Loss;
import sparksmop.Penalty;
import sparksmop.RootFinder;
import sparksmop.Settings;
import sparksmop.Target;
import sparksmop.Ties;
import sparksmop.internal.penalty.PenaltyType;
import sparksmop.internal.solver.problem.ColumnOptions;

/**
 * Everything that one seed decides.
 *
 * @param data for each label, on the same columns and weights
 * @param model of all the labels together
 */
record RandomProblem(
    List<RandomData> data,
    Settings settings,
    Model model,
    Target target,
    Route route,
    String description) {
  /** How the target is reached. */
  enum Route {
    DIRECT,
    WARM_START,
    /** Three values of rho, among them the target's. */
    PATH,
    /** The points that the solver chooses, whatever the target. */
    DEFAULT_PATH,
    VALIDATED_PATH
  }

  private enum Aim {
    RHO_MIDWAY,
    RHO_ZERO,
    RHO_NEAR_ZERO,
    RHO_NEAR_SMALLEST,
    RHO_NEAR_NORM,
    RHO_RATIO,
    NOISE_SD,
    LAMBDA,
    SQRT_LASSO,
    DEFAULT_SQRT_LASSO
  }

  /** Column scales span 10 to the power of plus or minus so many decades. */
  static final int DECADES = 8;

  /**
   * Fewer for the fused penalty, which ties the coefficients of long and short columns together.
   * {@code -Dstress.fusedDecades=8} shows how often the full span defeats it.
   */
  private static final int FUSED_DECADES = Integer.getInteger("stress.fusedDecades", 5);

  static RandomProblem of(Family family, long seed) {
    return of(family, seed, FUSED_DECADES);
  }

  static RandomProblem of(Family family, long seed, int fusedDecades) {
    Dice dice =
        new Dice(family == Family.NORMS ? seed : seed + ((long) family.name().hashCode() << 32));
    Loss loss = family.loss();
    boolean curved = loss != Loss.SQUARED;
    Family penalties =
        curved && dice.oneIn(2)
            ? dice.pick(List.copyOf(EnumSet.range(Family.NORMS, Family.LOGISTIC)))
            : family;
    boolean far = penalties == Family.FAR_FROM_ZERO;
    int degree = dice.oneIn(10) && !far && penalties != Family.FUSED ? dice.between(1, 3) : 0;
    int rows = dice.between(curved ? 2 : 1, dice.oneIn(10) ? 4 : 30);
    int width = dice.between(1, degree > 0 || dice.oneIn(10) ? 4 : 60);
    dice.note(rows + " x " + width + (degree > 0 ? " at degree " + degree : ""));

    double decades = penalties == Family.FUSED ? fusedDecades : DECADES;
    RandomData first = RandomData.draw(dice, rows, width, decades / Math.max(1, degree));
    int columns =
        degree == 0 ? width : (int) CombinatoricsUtils.binomialCoefficient(width + degree, degree);
    Settings drawn = settings(dice, columns, penalties).withPolyDegree(degree);
    drawn = far ? drawn.withIntercept(true) : drawn;
    Settings settings = curved ? withLoss(loss, drawn, dice) : drawn;
    List<RandomData> data = new ArrayList<>(List.of(far ? first.farFromZero(dice) : first));
    boolean several =
        penalties == Family.MULTI_TASK && loss != Loss.COX && loss != Loss.MULTINOMIAL;
    for (int more = several ? dice.between(1, 3) : 0; more > 0; more--) {
      data.add(first.relabelled(dice));
    }
    data.replaceAll(
        one ->
            switch (loss) {
              case SQUARED -> one;
              case LOGISTIC -> one.inTwoClasses(dice);
              case POISSON -> one.asCounts(dice, !several);
              case COX -> one.asTimes(dice);
              case MULTINOMIAL -> one.inClasses(dice);
            });
    Model model = Model.of(data, settings);
    Target target = curved || far ? moderateTarget(dice, model) : target(dice, model);
    if (penalties == Family.ELASTIC_NET && Double.isNaN(target.value())) {
      target = Target.sqrtLasso(largestCorrelation(model, 1) / 2);
    }
    Route route = Route.DIRECT;
    if (dice.has("warm start", 10)) {
      route = Route.WARM_START;
    } else if (target.kind() == Target.Kind.RHO && dice.has("on a path", 10)) {
      route = Route.PATH;
    }
    return new RandomProblem(data, settings, model, target, route, dice.notes());
  }

  /** As a user asks for a path: with the default root finder, and folds if the rows allow. */
  RandomProblem onDefaultPath(boolean validated) {
    long rows = Arrays.stream(data.get(0).weights()).filter(weight -> weight > 0).count();
    Route way = validated && rows >= 6 ? Route.VALIDATED_PATH : Route.DEFAULT_PATH;
    return new RandomProblem(
        data,
        settings.withRootFinder(RootFinder.SECANT),
        model,
        target,
        way,
        way + ", " + description);
  }

  /** Without what the loss refuses. */
  private static Settings withLoss(Loss loss, Settings drawn, Dice dice) {
    boolean newton = drawn.rootFinder() == RootFinder.NEWTON;
    Settings settings =
        drawn
            .withLoss(loss)
            .withRefit(false)
            .withRootFinder(newton ? RootFinder.SECANT : drawn.rootFinder());
    if (loss == Loss.COX) {
      // The audit then knows that a constant changes nothing.
      return settings.withIntercept(true).withTies(dice.pick(Ties.class));
    }
    if (loss != Loss.MULTINOMIAL) {
      return settings;
    }
    boolean compares =
        List.of(PenaltyType.SLOPE, PenaltyType.FUSED).contains(PenaltyType.of(drawn.penalty()));
    return settings
        .withPenalty(compares ? Penalty.l1() : drawn.penalty())
        .withNonNegative(drawn.nonNegative() && ColumnOptions.unpenalisedIds(drawn).length == 0);
  }

  private static Settings settings(Dice dice, int columns, Family family) {
    Penalty penalty =
        switch (family) {
          case ELASTIC_NET -> Penalty.elasticNet(l1Ratio(dice));
          case FUSED -> Penalty.fused(l1Ratio(dice));
          case MULTI_TASK -> Penalty.multiTask();
          default -> dice.has("L1", 4) ? Penalty.l1() : norm(dice, columns);
        };
    Settings settings =
        Settings.defaults()
            .withPenalty(penalty)
            .withIntercept(dice.has("intercept", 3))
            .withStandardize(dice.has("standardize", 3))
            .withNonNegative(dice.has("non-negative", 4))
            .withRefit(dice.has("refit", 10));
    if (dice.has("penalty weights", 3)) {
      double[] weights = Dice.vector(columns, () -> dice.powerOfTen(-1, 1));
      for (int special = dice.between(0, 4); special > 0; special--) {
        boolean mayBeFree = family != Family.MULTI_TASK || !settings.nonNegative();
        weights[dice.between(0, columns - 1)] =
            dice.oneIn(2) && mayBeFree ? 0 : Double.POSITIVE_INFINITY;
      }
      settings = settings.withPenaltyWeights(weights);
    }
    if (dice.has("bisection", 8)) {
      settings = settings.withRootFinder(RootFinder.BISECTION);
    } else if (penalty.kind() == Penalty.Kind.L1 && dice.has("Newton", 5)) {
      settings = settings.withRootFinder(RootFinder.NEWTON);
    }
    return dice.has("tol 1e-3", 10) ? settings.withTolerance(1e-3) : settings;
  }

  private static double l1Ratio(Dice dice) {
    double ratio = dice.oneIn(3) ? dice.powerOfTen(-3, 0) : dice.between(1, 10) / 10.0;
    dice.note("l1 ratio " + ratio);
    return ratio;
  }

  private static Penalty norm(Dice dice, int columns) {
    List<Penalty.Kind> norms =
        List.copyOf(EnumSet.range(Penalty.Kind.L1, Penalty.Kind.SPARSE_GROUP));
    Penalty.Kind kind = norms.get(dice.between(0, norms.size() - 1));
    dice.note(kind.name());
    return switch (kind) {
      case SLOPE_LINEAR -> Penalty.slopeLinear();
      case SLOPE_BH -> Penalty.slopeBh(dice.uniform(0.01, 0.5));
      case SLOPE_OSCAR -> Penalty.slopeOscar(dice.powerOfTen(-3, 1));
      case SLOPE_GIVEN -> Penalty.slope(steppedWeights(dice, columns));
      case GROUP -> Penalty.group(groups(dice, columns));
      case SPARSE_GROUP -> Penalty.sparseGroup(groups(dice, columns), dice.between(0, 10) / 10.0);
      default -> Penalty.l1();
    };
  }

  /** With ties, and at times a tail of zeros. */
  private static double[] steppedWeights(Dice dice, int columns) {
    double[] weights = new double[columns];
    weights[0] = dice.powerOfTen(-1, 1);
    for (int i = 1; i < columns; i++) {
      double fall = dice.oneIn(2) ? 1 : dice.uniform(0.7, 1);
      weights[i] = dice.oneIn(2 * columns) ? 0 : weights[i - 1] * fall;
    }
    return weights;
  }

  private static Groups groups(Dice dice, int columns) {
    if (!dice.has("listed groups", 2)) {
      return Groups.ofSize(dice.between(1, 5));
    }
    int count = dice.between(1, columns);
    int[] numbers = IntStream.range(0, columns).map(j -> dice.between(0, count - 1)).toArray();
    return Groups.of(numbers, Dice.vector(count, () -> dice.powerOfTen(-1, 1)));
  }

  /** No exact fit, which neither a deviance nor an intercept of 1e10 can give. */
  private static Target moderateTarget(Dice dice, Model model) {
    double norm = model.labelNorm() == 0 && model.loss != null ? 1 : model.labelNorm();
    Target target =
        switch (dice.between(0, 3)) {
          case 0 -> Target.rho(norm * dice.uniform(0.05, 1));
          case 1 -> Target.rho(norm * (1 - dice.powerOfTen(-9, -2) * (dice.oneIn(3) ? -1 : 1)));
          case 2 -> Target.rhoRatio(dice.powerOfTen(-2, 0.1));
          default -> Target.lambda(largestCorrelation(model, norm) * dice.powerOfTen(-4, 0));
        };
    dice.note("%s %s, |b| %.3g".formatted(target.kind(), target.value(), norm));
    return target;
  }

  private static Target target(Dice dice, Model model) {
    double norm = model.labelNorm();
    double smallest = ShortestResidual.of(model);
    double nudge = dice.powerOfTen(-9, -2) * (dice.oneIn(3) ? -1 : 1);
    Target target =
        switch (dice.pick(Aim.class)) {
          case RHO_MIDWAY -> Target.rho(smallest + dice.uniform(0, 1) * Math.abs(norm - smallest));
          case RHO_ZERO -> Target.rho(0);
          case RHO_NEAR_ZERO -> Target.rho(norm * dice.powerOfTen(-8, -3));
          // Where b can be fitted exactly, the smallest residual is 0 and not its rounding error.
          case RHO_NEAR_SMALLEST -> Target.rho(smallest > 1e-8 * norm ? smallest * (1 + nudge) : 0);
          case RHO_NEAR_NORM -> Target.rho(norm * (1 - nudge));
          case RHO_RATIO -> Target.rhoRatio(dice.powerOfTen(-2, 0.1));
          case NOISE_SD -> Target.noiseSd(norm * dice.powerOfTen(-3, -0.5));
          case LAMBDA -> Target.lambda(largestCorrelation(model, norm) * dice.powerOfTen(-6, 0));
          case SQRT_LASSO ->
              Target.sqrtLasso(largestCorrelation(model, 1) * dice.powerOfTen(-3, 0));
          case DEFAULT_SQRT_LASSO -> Target.sqrtLasso();
        };
    dice.note("value %s, |b| %.3g, smallest %.3g".formatted(target.value(), norm, smallest));
    return target;
  }

  /** The largest correlation that a residual of this length can have; 1 if that is 0. */
  private static double largestCorrelation(Model model, double length) {
    double[] sizes = new double[model.costs.length];
    Arrays.setAll(
        sizes, j -> length * Exact.norm(model.weighted(model.shifted[j])) / model.costs[j]);
    return Arrays.stream(sizes).filter(size -> size > 0 && Double.isFinite(size)).max().orElse(1);
  }
}
