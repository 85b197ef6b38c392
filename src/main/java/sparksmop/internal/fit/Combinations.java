package sparksmop.internal.fit;

import sparksmop.InvalidInputException;
import sparksmop.Loss;
import sparksmop.Penalty;
import sparksmop.RootFinder;
import sparksmop.Settings;
import sparksmop.Target;
import sparksmop.internal.solver.problem.ScaledProblem;

/** Refuses, by name, settings that make no sense together. It needs no data. */
public final class Combinations {
  private Combinations() {}

  public static void check(Settings settings) {
    Penalty.Kind penalty = settings.penalty().kind();
    boolean logistic = settings.loss() == Loss.LOGISTIC;
    boolean newton = settings.rootFinder() == RootFinder.NEWTON;
    refuse(
        newton && penalty != Penalty.Kind.L1,
        "the newton root finder works with the l1 penalty only; use secant or bisection");
    refuse(
        newton && logistic,
        "the newton root finder does not work with the logistic loss; use secant or bisection");
    refuse(
        logistic && settings.refit(),
        "a refit does not work with the logistic loss: without the penalty, columns that separate the classes have no best coefficients");
    refuse(
        penalty == Penalty.Kind.FUSED && settings.polyDegree() > 0,
        "the fused penalty does not work with a polynomial degree: monomials have no neighbours");
    refuse(
        penalty == Penalty.Kind.MULTI_TASK
            && settings.nonNegative()
            && ScaledProblem.unpenalisedIds(settings.penaltyWeights().orElse(null)).length > 0,
        "the multi-task penalty cannot keep unpenalised columns non-negative; give them a small penalty weight instead of 0");
  }

  public static void check(Target target, Settings settings) {
    check(settings);
    Target.Kind kind = target.kind();
    boolean logistic = settings.loss() == Loss.LOGISTIC;
    refuse(
        logistic && (kind == Target.Kind.NOISE_SD || kind == Target.Kind.SQRT_LASSO),
        "the logistic loss has no noise level, so it works with neither a noise sd nor the sqrt-lasso; give a rho, a rho ratio or a lambda");
    refuse(
        logistic && target.value() == 0,
        "the logistic loss needs a rho above 0: no finite coefficients have a deviance of 0");
    refuse(
        settings.penalty().kind() == Penalty.Kind.ELASTIC_NET && Double.isNaN(target.value()),
        "the sqrt-lasso has no default multiplier for the elastic-net penalty, which depends on the labels' scale; give one");
  }

  private static void refuse(boolean senseless, String message) {
    if (senseless) {
      throw new InvalidInputException(message);
    }
  }
}
