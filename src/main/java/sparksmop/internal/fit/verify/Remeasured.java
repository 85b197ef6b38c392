package sparksmop.internal.fit.verify;

import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import sparksmop.Penalty;
import sparksmop.Settings;
import sparksmop.Status;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.LinearModel;
import sparksmop.internal.model.Proof;
import sparksmop.internal.penalty.Screening;
import sparksmop.internal.solver.problem.ColumnOptions;
import sparksmop.internal.solver.problem.ScaledProblem;
import sparksmop.internal.solver.proof.Certificate;
import sparksmop.internal.solver.proof.Feasibility;
import sparksmop.internal.solver.proof.Goal;

/**
 * One answer's figures as {@link Verification} measures them, and where they contradict its own.
 */
public final class Remeasured {
  /** How much a gap, an excess or a cosine can change when it is summed in another order. */
  private static final double ROUNDING = 1e-11;

  /**
   * A dual vector that proves an answer to a tolerance fixes its lambda only to the square root of
   * that tolerance. For that check, a smaller tolerance counts as this one.
   */
  private static final double LEAST_TOLERANCE = 1e-6;

  /** The factor by which lambda's slack grows where a residual stands in for the dual vector. */
  private static final double ROUGHNESS = 10;

  final RecomputedCertificate recomputed;
  final ScaledProblem problem;
  private final Settings settings;
  private final Goal goal;
  private final List<Claim> parts;

  private final double allowed;
  private final Set<String> faults = new LinkedHashSet<>();

  Remeasured(List<Claim> parts, RecomputedCertificate recomputed) {
    this.parts = parts;
    this.recomputed = recomputed;
    problem = recomputed.problem;
    goal = recomputed.goal;
    settings = problem.regression().settings();
    allowed = settings.tolerance() + ROUNDING;
  }

  public double residualNorm() {
    return recomputed.norm;
  }

  public Certificate certificate() {
    return recomputed.certificate();
  }

  /** Empty if the answer is confirmed. */
  public List<String> faults() {
    return List.copyOf(faults);
  }

  /** False if no dual vector was kept, and the model's own residual is too rough to stand in. */
  public boolean isProofChecked() {
    Certificate found = certificate();
    return hasDual()
        || (found.relativeGap() <= allowed
            && parts.get(0).answer().lowerBound() <= found.lowerBound() + slack());
  }

  /** By how much two lower bounds that both prove the answer may differ. */
  private double slack() {
    return 2 * allowed * Math.max(certificate().objective(), certificate().lowerBound());
  }

  private boolean hasDual() {
    return parts.get(0).answer().proof().dual().length() > 0;
  }

  /** Compares every part's figures with those measured, once the scans are done. */
  void compare(Screening.Bounds lambdaMax, double labelNorm) {
    if (parts.get(0).answer().status() == Status.INFEASIBLE) {
      require(
          problem.largestCosine(recomputed.y, new long[0]) <= ROUNDING,
          "the dual vector is not orthogonal to every column");
    }
    for (Claim part : parts) {
      Proof claim = part.answer().proof();
      require(claim.status() == parts.get(0).answer().status(), "the labels differ in status");
      double rounding = problem.labelRounding();
      requireNear("rho", goal.rho(claim.residualNorm()), claim.rho(), rounding);
      requireNear("the labels' norm", labelNorm, claim.labelNorm(), rounding);
      if (part.hasModel()) {
        compareModel(part);
      }
      if (claim.status() == Status.INFEASIBLE) {
        double least = problem.loss().leastNorm(recomputed.y);
        require(
            least > goal.longestResidual(),
            "the dual vector does not show that rho is out of reach");
        requireNear(
            "the smallest residual norm",
            least,
            claim.residualNorm(),
            Feasibility.AGREEMENT * least + rounding);
      } else if (isProofChecked()) {
        compareBound(claim);
        compareLambda(claim);
      }
      // Under sign constraints, lambdaMax depends on which unpenalised columns the solver had
      // freed.
      if (!Double.isNaN(claim.lambdaMax()) && !hasSignConstraints()) {
        requireWithin("lambdaMax", lambdaMax, claim.lambdaMax());
      }
    }
  }

  private void compareModel(Claim part) {
    FitResult answer = part.answer();
    for (LinearModel model : List.of(answer.coefficients(), part.refitOrModel())) {
      require(
          settings.intercept() || Vectors.largestMagnitude(model.intercepts()) == 0,
          "it has an intercept, but none was asked for");
      require(
          !settings.nonNegative() || Arrays.stream(model.values()).allMatch(value -> value >= 0),
          "a coefficient is negative");
    }
    requireNear(
        "the residual norm", residualNorm(), answer.residualNorm(), problem.labelRounding());
    // An infeasible answer minimises nothing, so its fused penalty need not bridge unfitted columns
    // at the least cost.
    if (answer.status() != Status.INFEASIBLE || settings.penalty().kind() != Penalty.Kind.FUSED) {
      requireNear("the objective", certificate().objective(), answer.objective(), 0);
    }
    require(
        residualNorm() > answer.rho() || answer.lowerBound() <= certificate().objective() + slack(),
        "the lower bound is above the objective of a feasible model");
    require(
        answer.status() != Status.OPTIMAL || certificate().excess() <= allowed,
        "the residual is longer than rho allows");
  }

  private void compareBound(Proof claim) {
    Certificate found = certificate();
    boolean optimal = claim.status() == Status.OPTIMAL;
    require(
        claim.lowerBound() <= found.lowerBound() + slack()
            && (!optimal || found.relativeGap() <= allowed),
        "the dual vector proves a lower bound of only %s, not %s"
            .formatted(found.lowerBound(), claim.lowerBound()));
    require(
        !optimal || claim.lowerBound() >= found.objective() - slack(),
        "the lower bound is %s, not %s".formatted(found.lowerBound(), claim.lowerBound()));
  }

  private boolean hasSignConstraints() {
    return settings.nonNegative() && ColumnOptions.unpenalisedIds(settings).length > 0;
  }

  private void compareLambda(Proof claim) {
    if (goal instanceof Goal.SquareRoot root) {
      requireNear("lambda", root.multiplier() * claim.residualNorm(), claim.lambda(), 0);
    } else if (claim.status() == Status.OPTIMAL && goal instanceof Goal.Penalised penalised) {
      requireNear("lambda", penalised.multiplier(), claim.lambda(), 0);
    } else if (claim.status() == Status.OPTIMAL
        && (claim.objective() > 0 || !hasSignConstraints())) {
      requireWithin("lambda", recomputed.polar(), claim.lambda());
    }
  }

  private void requireWithin(String figure, Screening.Bounds found, double claimed) {
    double slack = Math.sqrt(Math.max(allowed, LEAST_TOLERANCE)) * (hasDual() ? 1 : ROUGHNESS);
    double rounding = recomputed.polarRounding();
    require(
        claimed >= found.lower() * (1 - slack) - rounding
            && claimed <= found.upper() * (1 + slack) + rounding,
        "%s is %s, not %s".formatted(figure, found.lower(), claimed));
  }

  private void requireNear(String figure, double found, double claimed, double rounding) {
    require(
        Math.abs(found - claimed) <= allowed * found + rounding,
        "%s is %s, not %s".formatted(figure, found, claimed));
  }

  void require(boolean holds, String fault) {
    if (!holds) {
      faults.add(fault);
    }
  }
}
