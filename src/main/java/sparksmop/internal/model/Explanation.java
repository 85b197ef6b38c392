package sparksmop.internal.model;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.Locale;
import java.util.function.UnaryOperator;
import sparksmop.Settings;
import sparksmop.Solution;
import sparksmop.Status;

/** A proof's figures in words, for the terminal, warnings and the report alike. */
public final class Explanation {
  /** From this ratio on, "5 times rho" reads better than a percentage. */
  private static final double FAR = 1.5;

  /** A gap or an excess below this is a matter of the last digits, not of the model. */
  private static final double NEAR = 1e-3;

  /** A solve that these many rounds did not finish will not be finished by more. */
  private static final int AMPLE_ROUNDS = 100;

  private Explanation() {}

  /** How far the answer is from feasible and from optimal, in one or two sentences. */
  public static String distance(Solution solution) {
    double residual = solution.residualNorm();
    double rho = solution.rho();
    if (solution.status() == Status.INFEASIBLE) {
      return "rho = %s is out of reach: no coefficients give a residual norm below %s."
          .formatted(digits(rho, 7), digits(residual, 7));
    }
    if (!Double.isFinite(residual) || Double.isNaN(rho)) {
      return "The residual could not be measured against rho, so nothing is proved.";
    }
    // A lambda or sqrt-lasso target sets no rho, and reports the residual in its place.
    if (residual == rho) {
      return optimality(solution, "No model that fits as closely");
    }
    if (residual < rho || solution.status() == Status.OPTIMAL) {
      return "The residual is within rho%s. %s"
          .formatted(
              residual < rho ? "" : ", to the tolerance",
              optimality(solution, "No model within rho"));
    }
    String excess =
        rho == 0
            ? "has norm " + digits(residual, 3) + " where rho is 0"
            : residual >= FAR * rho
                ? "is " + digits(residual / rho, 3) + " times rho"
                : "is " + share(residual / rho - 1) + " longer than rho";
    return "The residual %s, so the model does not yet fit as closely as asked. One that does has an objective of at least %s; this one's is %s."
        .formatted(
            excess, digits(Math.max(0, solution.lowerBound()), 4), digits(solution.objective(), 4));
  }

  /**
   * What can help an answer that did not converge.
   *
   * @param spelling gives the front end's word for an option, from its name in Spark ML
   */
  public static String advice(
      Solution solution, Settings settings, UnaryOperator<String> spelling) {
    return advice(solution, settings, spelling, "a warm start from this result");
  }

  /** The same, for a front end that has its own name for a warm start. */
  public static String advice(
      Solution solution, Settings settings, UnaryOperator<String> spelling, String warmStart) {
    String resume = "; " + warmStart + " keeps the work done.";
    if (settings
        .timeLimit()
        .filter(limit -> solution.solveSeconds() >= limit.toNanos() / 1e9)
        .isPresent()) {
      return "The time ran out. Raise " + spelling.apply("timeLimit") + resume;
    }
    if (solution.passes() >= settings.maxIterations() || settings.maxIterations() < AMPLE_ROUNDS) {
      return "The iterations ran out. Raise " + spelling.apply("maxIter") + resume;
    }
    String stalled =
        "The solver stopped making progress, so more time or iterations will not help. ";
    double excess = solution.rho() > 0 ? solution.residualNorm() / solution.rho() - 1 : Double.NaN;
    double miss = Math.max(solution.relativeGap(), excess);
    if (miss > 0 && miss < NEAR) {
      int exponent = (int) Math.ceil(Math.log10(miss));
      return stalled + "This answer meets a " + spelling.apply("tol") + " of 1e" + exponent + ".";
    }
    return stalled
        + "Ask for a looser fit, or leave out columns that nearly repeat others"
        + (settings.standardize()
            ? "."
            : "; if the columns differ greatly in size, try "
                + spelling.apply("standardization")
                + ".");
  }

  /** What to do about a rho that is out of reach. The ratio is rounded up, and so can be met. */
  public static String reachableRatio(FitResult infeasible) {
    double least = infeasible.residualNorm() / infeasible.proof().labelNorm();
    return Double.isFinite(least)
        ? "Ask for a rho ratio of %s or more."
            .formatted(new BigDecimal(least, new MathContext(4, RoundingMode.UP)).toPlainString())
        : "Ask for a larger rho.";
  }

  /**
   * The lower bound to print. A residual just over rho can put the objective below the bound in the
   * last digits, which reads as a fault; any smaller number is a lower bound too.
   */
  public static double shownBound(Solution solution) {
    return solution.status() == Status.OPTIMAL
        ? Math.min(solution.lowerBound(), solution.objective())
        : solution.lowerBound();
  }

  private static String optimality(Solution solution, String rivals) {
    double gap = solution.relativeGap();
    if (!(gap < 1)) {
      return "Nothing is proved yet about how far the objective is from the optimum.";
    }
    return gap <= 0
        ? rivals + " has a smaller objective."
        : rivals + " improves on the objective by more than " + share(gap) + ".";
  }

  /** A percentage, unless that would be a string of zeros to count. */
  private static String share(double share) {
    if (share >= 1e-5) {
      return digits(100 * share, 2) + "%";
    }
    // Rounding the parts down keeps a bound true.
    long parts =
        new BigDecimal(Math.min(1 / share, 1e9), new MathContext(1, RoundingMode.DOWN)).longValue();
    return parts < 1_000_000
        ? String.format(Locale.ROOT, "1 part in %,d", parts)
        : "1 part in " + (parts < 1_000_000_000 ? parts / 1_000_000 + " million" : "a billion");
  }

  private static String digits(double value, int digits) {
    if (!Double.isFinite(value)) {
      return Double.toString(value);
    }
    BigDecimal rounded = new BigDecimal(value, new MathContext(digits)).stripTrailingZeros();
    return Math.abs(rounded.scale()) > 12 ? rounded.toString() : rounded.toPlainString();
  }
}
