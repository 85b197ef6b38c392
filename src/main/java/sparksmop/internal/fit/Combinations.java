package sparksmop.internal.fit;

import java.util.List;
import java.util.stream.Collectors;
import sparksmop.InvalidInputException;
import sparksmop.PathSettings.Score;
import sparksmop.Penalty;
import sparksmop.RootFinder;
import sparksmop.Settings;
import sparksmop.Target;
import sparksmop.internal.loss.LossFamily;
import sparksmop.internal.loss.Metric;
import sparksmop.internal.penalty.PenaltyType;
import sparksmop.internal.solver.problem.ColumnOptions;
import sparksmop.selection.SelectionSettings;

/** Refuses, by name, settings that make no sense together. It needs no data. */
public final class Combinations {
  private Combinations() {}

  public static void check(Settings settings) {
    check(LossFamily.of(settings.loss()), settings, List.of());
  }

  public static void check(Target target, Settings settings) {
    check(LossFamily.of(settings.loss()), settings, List.of(target));
  }

  static void check(LossFamily loss, Settings settings, List<Target> targets) {
    Penalty.Kind penalty = settings.penalty().kind();
    boolean newton = settings.rootFinder() == RootFinder.NEWTON;
    refuse(
        newton && penalty != Penalty.Kind.L1,
        "the newton root finder works with the l1 penalty only; use secant or bisection");
    refuse(
        newton && !loss.isLeastSquares(),
        "the newton root finder does not work with the %s loss; use secant or bisection"
            .formatted(loss.name()));
    refuse(
        !loss.isLeastSquares() && settings.refit(),
        "a refit does not work with the %s loss: it is a least-squares fit, and without the penalty this loss may have no best coefficients"
            .formatted(loss.name()));
    refuse(
        penalty == Penalty.Kind.FUSED && settings.polyDegree() > 0,
        "the fused penalty does not work with a polynomial degree: monomials have no neighbours");
    refuse(
        (penalty == Penalty.Kind.MULTI_TASK || loss.scoresEachClass())
            && settings.nonNegative()
            && ColumnOptions.unpenalisedIds(settings).length > 0,
        "the %s cannot keep unpenalised columns non-negative; give them a small penalty weight instead of 0"
            .formatted(loss.scoresEachClass() ? loss.name() + " loss" : "multi-task penalty"));
    PenaltyType type = PenaltyType.of(settings.penalty());
    refuse(
        loss.scoresEachClass() && (type == PenaltyType.SLOPE || type == PenaltyType.FUSED),
        "the %s loss does not work with the %s penalty, which compares the coefficients of one model; use l1, elastic-net, group, sparse-group or multi-task"
            .formatted(loss.name(), type.label()));
    targets.forEach(target -> checkTarget(target, loss, penalty));
  }

  public static void check(SelectionSettings selection, Settings settings) {
    check(settings);
    refuse(
        settings.nonNegative() && ColumnOptions.unpenalisedIds(settings).length > 0,
        "a selection cannot keep unpenalised columns non-negative; give them a small penalty weight instead of 0");
    refuse(
        selection.pValues() && settings.classWeights().isPresent(),
        "p-values do not work with class weights, which would count a rare class's rows as more evidence than they are");
  }

  static void check(Score score, LossFamily loss) {
    String offered = loss.scores().stream().map(Metric::title).collect(Collectors.joining(", "));
    Metric.of(score)
        .ifPresent(
            metric ->
                refuse(
                    !loss.scores().contains(metric),
                    "the %s loss has no %s to choose a point by. Beside its error it has: %s"
                        .formatted(loss.name(), metric.title(), offered)));
  }

  private static void checkTarget(Target target, LossFamily loss, Penalty.Kind penalty) {
    Target.Kind kind = target.kind();
    refuse(
        !loss.isLeastSquares() && (kind == Target.Kind.NOISE_SD || kind == Target.Kind.SQRT_LASSO),
        "the %s loss has no noise level, so it works with neither a noise sd nor the sqrt-lasso; give a rho, a rho ratio or a lambda"
            .formatted(loss.name()));
    refuse(
        !loss.isLeastSquares() && target.value() == 0,
        "the %s loss needs a rho above 0: a deviance of 0 may need infinite coefficients"
            .formatted(loss.name()));
    refuse(
        penalty == Penalty.Kind.ELASTIC_NET && Double.isNaN(target.value()),
        "the sqrt-lasso has no default multiplier for the elastic-net penalty, which depends on the labels' scale; give one");
  }

  private static void refuse(boolean senseless, String message) {
    if (senseless) {
      throw new InvalidInputException(message);
    }
  }
}
