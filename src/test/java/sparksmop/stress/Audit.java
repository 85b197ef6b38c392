package sparksmop.stress;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import sparksmop.Loss;
import sparksmop.Solution;
import sparksmop.Status;
import sparksmop.Target;

/** Checks what a solution claims, from its coefficients and its dual vector alone. */
final class Audit {
  /** The largest cosine between two vectors that are orthogonal to rounding. */
  private static final double ORTHOGONAL = 1e-11;

  /** The error of evaluating a residual in doubles, over the size of its terms. */
  private static final double ROUNDING = 8 * Math.ulp(1.0);

  /** The most of ‖b‖ forgiven as rounding, so that huge coefficients excuse nothing. */
  private static final double MOST_FORGIVEN = 1e-9;

  /** Room for the solver's own rounding of the gap, over the tolerance. */
  private static final double MARGIN = 1.001;

  /** A ternary search over 300 units of a logarithm reaches rounding in fewer steps. */
  private static final int SEARCH_STEPS = 120;

  private final Model model;
  private final Target target;
  private final Solution solution;
  private final ReferencePenalty penalty;
  private final double tolerance;
  private final double[] x;
  private final double[] y;

  /** The dual vector and its tail, rounded to one vector. */
  private final double[] whole;

  private final double dualNorm;

  /** yᵀDb. */
  private final double alignment;

  /** The linear predictors, without any offsets. */
  private final double[] predictors;

  /** The loss's tangents, by the scale of y. */
  private final Map<Double, Double> tangents = new HashMap<>();

  private final double residual;
  private final double rounding;

  Audit(Model model, Target target, Solution solution) {
    this.model = model;
    this.target = target;
    this.solution = solution;
    penalty =
        new ReferencePenalty(
            model.settings.penalty(), model.columns.length, model.settings.nonNegative());
    tolerance = MARGIN * model.settings.tolerance();
    x = new double[model.columns.length];
    long[] indices = solution.coefficients().indices();
    double[] values = solution.coefficients().values();
    for (int k = 0; k < indices.length; k++) {
      x[(int) indices[k]] = values[k];
    }
    y = solution.dual();
    double[] tail = Arrays.copyOf(solution.dualTail(), y.length);
    whole = IntStream.range(0, y.length).mapToDouble(i -> y[i] + tail[i]).toArray();
    dualNorm = Exact.norm(whole);
    alignment = correlation(model.labels);
    double[] residuals = new double[y.length];
    predictors = new double[y.length];
    double[] sizes = new double[y.length];
    Exact[] rows = new Exact[y.length];
    // The Cox loss sees no constant, which would only take digits from the predictors.
    boolean fromFirstRow = model.settings.loss() == Loss.COX;
    double[][] columns = fromFirstRow ? model.shifted : model.columns;
    for (int i = 0; i < y.length; i++) {
      Exact row = new Exact().add(-solution.coefficients().intercept());
      sizes[i] = Math.abs(model.labels[i]) + Math.abs(solution.coefficients().intercept());
      for (int j = 0; j < x.length; j++) {
        row.add(-x[j], columns[j][i]);
        row.add(x[j], fromFirstRow ? columns[j][0] : 0);
        sizes[i] += Math.abs(x[j] * columns[j][i]);
      }
      predictors[i] = -row.value();
      rows[i] = row;
    }
    // Only the differences of a row's class scores count, and a common part would take their
    // digits.
    double[] levels =
        model.settings.loss() == Loss.MULTINOMIAL ? largestOfEachRow(predictors) : new double[1];
    for (int i = 0; i < y.length; i++) {
      predictors[i] = -rows[i].add(levels[i % levels.length]).value();
      residuals[i] = rows[i].add(model.labels[i]).value();
    }
    residual = model.loss == null ? length(residuals) : Math.sqrt(2 * model.loss.value(predictors));
    rounding =
        Math.min(ROUNDING * length(sizes), MOST_FORGIVEN * length(model.labels))
            + devianceRounding(residual);
  }

  private double[] largestOfEachRow(double[] scores) {
    int rows = scores.length / model.tasks;
    return IntStream.range(0, rows)
        .mapToDouble(
            row ->
                IntStream.range(0, model.tasks)
                    .mapToDouble(k -> scores[k * rows + row])
                    .max()
                    .orElseThrow())
        .toArray();
  }

  /** The rounding of the root of a deviance that is a difference of large terms. */
  private double devianceRounding(double norm) {
    return model.loss == null
        ? 0
        : Math.sqrt(norm * norm + 2 * ROUNDING * model.loss.cancelled()) - norm;
  }

  /** The first claim that is false, in words. */
  Optional<String> fault() {
    try {
      checkCoefficients();
      checkRho();
      if (solution.status() == Status.INFEASIBLE) {
        checkInfeasible();
      } else {
        checkGap();
      }
      return Optional.empty();
    } catch (FalseClaim claim) {
      return Optional.of(claim.getMessage());
    }
  }

  private void checkCoefficients() {
    require(
        model.settings.intercept() || solution.coefficients().intercept() == 0,
        "an intercept that was not asked for");
    for (int j = 0; j < x.length; j++) {
      require(Double.isFinite(x[j]), "x[%d] is %s", j, x[j]);
      require(x[j] == 0 || !model.excludes(j), "excluded column %d has %.3g", j, x[j]);
      require(x[j] >= 0 || !model.isNonNegative(j), "x[%d] is %.3g", j, x[j]);
    }
  }

  private void checkRho() {
    if (target.kind() == Target.Kind.RHO || target.kind() == Target.Kind.RHO_RATIO) {
      double unit = target.kind() == Target.Kind.RHO ? 1 : model.labelNorm();
      double error =
          ROUNDING * (4 * solution.rho() + target.value() * length(model.labels))
              + target.value() * devianceRounding(model.labelNorm());
      double asked = target.value() * unit;
      require(Math.abs(solution.rho() - asked) <= error, "rho %s, not %s", solution.rho(), asked);
    }
  }

  private void checkInfeasible() {
    require(isConstrained(), "a penalised problem is always feasible");
    checkOrthogonal(true);
    double proved = model.loss != null ? Math.sqrt(2 * tangent(1)) : alignment / dualNorm;
    require(
        proved > Math.max(solution.rho(), ROUNDING * length(model.labels)),
        "y proves only a residual of %s against rho %s",
        proved,
        solution.rho());
    double reported = solution.smallestResidualNorm().orElseThrow();
    double error = tolerance * proved + rounding;
    require(Math.abs(reported - proved) <= error, "smallest residual %s, not %s", reported, proved);
    require(
        model.loss != null || Math.abs(dualNorm - proved) <= error,
        "y has length %s, not %s",
        dualNorm,
        proved);
  }

  private void checkGap() {
    double objective = objective(residual);
    double objectiveError = objective - objective(Math.max(0, residual - rounding));
    double bound = bound(correlations(0));
    if (solution.status() == Status.OPTIMAL) {
      double limit =
          solution.rho() > 0 ? solution.rho() * (1 + tolerance) : tolerance * model.labelNorm();
      require(
          !isConstrained() || residual <= limit + rounding,
          "residual %s against rho %s",
          residual,
          solution.rho());
      double needed = objective * (1 - tolerance) - objectiveError;
      require(
          bound >= needed,
          "gap %.3g, reported as %.3g%s",
          1 - bound / objective,
          solution.relativeGap(),
          bound(correlations(ROUNDING)) >= needed ? " (from the rounding of A'y alone)" : "");
    }
    if (solution.lowerBound() > objectiveError) {
      checkOrthogonal(false);
    }
    require(
        solution.lowerBound() <= bound + tolerance * Math.max(bound, objective) + objectiveError,
        "lower bound %s, but y gives %s",
        solution.lowerBound(),
        bound);
    require(
        Math.abs(solution.objective() - objective) <= tolerance * objective + 4 * objectiveError,
        "objective %s, but x gives %s",
        solution.objective(),
        objective);
    require(
        Math.abs(solution.residualNorm() - residual) <= tolerance * residual + rounding,
        "residual norm %s, but x gives %s",
        solution.residualNorm(),
        residual);
  }

  private void checkOrthogonal(boolean toPenalisedToo) {
    if (model.settings.intercept()) {
      double product = Math.abs(correlation(model.ones));
      double most = dualNorm * length(model.ones);
      require(product <= ORTHOGONAL * most, "y has cosine %.3g with the intercept", product / most);
    }
    for (int j = 0; j < x.length; j++) {
      if (toPenalisedToo ? !model.excludes(j) : model.costs[j] == 0) {
        double most = dualNorm * length(model.shifted[j]);
        require(
            score(j) <= ORTHOGONAL * most, "y has cosine %.3g with column %d", score(j) / most, j);
      }
    }
  }

  private double objective(double residualNorm) {
    double[] sizes = new double[x.length];
    Arrays.setAll(
        sizes, j -> model.costs[j] == 0 || model.excludes(j) ? Double.NaN : x[j] * model.costs[j]);
    double value = penalty.value(sizes);
    return switch (target.kind()) {
      case RHO, RHO_RATIO, NOISE_SD -> value;
      case LAMBDA -> residualNorm * residualNorm / 2 + target.value() * value;
      case SQRT_LASSO -> residualNorm + (value == 0 ? 0 : mu() * value);
    };
  }

  private double bound(double[] z) {
    if (!penalty.isCurved()) {
      return bound(penalty.polar(z));
    }
    // Each t gives a bound, as if the polar were 1/t, and they are concave in t.
    double multiplier = isConstrained() ? 1 : target.value();
    DoubleUnaryOperator at =
        log -> bound(Math.exp(-log)) - multiplier * penalty.conjugate(z, Math.exp(log));
    double low = -150;
    double high = 150;
    for (int step = 0; step < SEARCH_STEPS; step++) {
      double third = (high - low) / 3;
      if (at.applyAsDouble(low + third) < at.applyAsDouble(high - third)) {
        low += third;
      } else {
        high -= third;
      }
    }
    // Rounding can mislead the search where the bounds are flat, but any t gives a true one.
    double atLambda = isConstrained() ? 0 : at.applyAsDouble(-Math.log(target.value()));
    return Math.max(0, Math.max(at.applyAsDouble(low), atLambda));
  }

  private double tangent(double scale) {
    return tangents.computeIfAbsent(
        scale,
        key ->
            model.loss.tangent(
                Arrays.stream(whole).map(entry -> scale * entry).toArray(),
                ORTHOGONAL * dualNorm,
                predictors));
  }

  private double bound(double polar) {
    if (model.loss != null) {
      double gain =
          isConstrained()
              ? tangent(1) - solution.rho() * solution.rho() / 2
              : tangent(Math.min(1, target.value() / polar));
      return gain <= 0 ? 0 : isConstrained() ? gain / polar : gain;
    }
    if (!(alignment > 0)) {
      return 0;
    }
    return switch (target.kind()) {
      case RHO, RHO_RATIO, NOISE_SD -> {
        double excess = alignment - solution.rho() * dualNorm;
        yield excess > 0 ? excess / polar : 0;
      }
      case LAMBDA -> {
        double t = Math.min(target.value() / polar, alignment / (dualNorm * dualNorm));
        yield t * alignment - t * t * dualNorm * dualNorm / 2;
      }
      case SQRT_LASSO -> alignment / Math.max(dualNorm, polar == 0 ? 0 : polar / mu());
    };
  }

  /**
   * Aᵀy in the penalty's units, each moved towards 0 by this share of the most that it could be.
   */
  private double[] correlations(double forgiven) {
    double[] z = new double[x.length];
    for (int j = 0; j < z.length; j++) {
      double exact = correlation(model.shifted[j]);
      double size = Math.max(0, Math.abs(exact) - forgiven * dualNorm * length(model.shifted[j]));
      z[j] = model.costs[j] == 0 ? 0 : Math.copySign(size, exact) / model.costs[j];
    }
    return z;
  }

  private double score(int column) {
    double correlation = correlation(model.shifted[column]);
    return model.isNonNegative(column) ? correlation : Math.abs(correlation);
  }

  private double correlation(double[] column) {
    double[] tail = solution.dualTail();
    return Exact.dot(column, model.roots, y)
        + (tail.length == 0 ? 0 : Exact.dot(column, model.roots, tail));
  }

  private double mu() {
    return Double.isNaN(target.value())
        ? solution.lambda() / solution.residualNorm()
        : target.value();
  }

  private boolean isConstrained() {
    return target.kind() != Target.Kind.LAMBDA && target.kind() != Target.Kind.SQRT_LASSO;
  }

  private double length(double[] v) {
    return Exact.norm(model.weighted(v));
  }

  @SuppressWarnings("AnnotateFormatMethod")
  private static void require(boolean holds, String format, Object... values) {
    if (!holds) {
      throw new FalseClaim(String.format(format, values));
    }
  }

  private static final class FalseClaim extends RuntimeException {
    private static final long serialVersionUID = 1L;

    FalseClaim(String message) {
      super(message);
    }
  }
}
