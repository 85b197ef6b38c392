package sparksmop;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.Require;

/** The function p(x) to minimise. Below, n is the number of columns and i counts from 1. */
public final class Penalty {
  /** Which factory made a penalty. */
  public enum Kind {
    L1,
    SLOPE_LINEAR,
    SLOPE_BH,
    SLOPE_OSCAR,
    SLOPE_GIVEN,
    GROUP,
    SPARSE_GROUP,
    ELASTIC_NET,
    FUSED,
    MULTI_TASK
  }

  private final Kind kind;
  private final double[] parameters;
  private final @Nullable Groups groups;

  private Penalty(Kind kind, @Nullable Groups groups, double... parameters) {
    this.kind = kind;
    this.groups = groups;
    this.parameters = parameters;
  }

  /** The sum of magnitudes. */
  public static Penalty l1() {
    return new Penalty(Kind.L1, null);
  }

  /** Sorted l1: the i-th largest magnitude has weight 1 − (i − 1)/(n − 1). */
  public static Penalty slopeLinear() {
    return new Penalty(Kind.SLOPE_LINEAR, null);
  }

  /** Sorted l1 with the Benjamini-Hochberg weights Φ⁻¹(1 − q·i/(2n)). A usual q is 0.1. */
  public static Penalty slopeBh(double q) {
    return new Penalty(Kind.SLOPE_BH, null, Require.fraction("the false discovery rate q", q));
  }

  /** Sorted l1 with the OSCAR weights 1 + spread·(n − i)/(n − 1). A usual spread is 1. */
  public static Penalty slopeOscar(double spread) {
    return new Penalty(Kind.SLOPE_OSCAR, null, Require.nonNegative("the OSCAR spread", spread));
  }

  /** Sorted l1 with one weight a column, none negative or above the one before it. */
  public static Penalty slope(double[] weights) {
    Require.atLeast("the number of slope weights", 1, weights.length);
    Require.positive("slope weight 1", weights[0]);
    for (int i = 1; i < weights.length; i++) {
      if (!(weights[i] >= 0 && weights[i] <= weights[i - 1])) {
        throw new InvalidInputException(
            "slope weights must not rise or be negative, but weight %s is %s after %s"
                .formatted(i + 1, weights[i], weights[i - 1]));
      }
    }
    return new Penalty(Kind.SLOPE_GIVEN, null, weights.clone());
  }

  /** The sum over groups of weight times Euclidean norm. */
  public static Penalty group(Groups groups) {
    return new Penalty(Kind.GROUP, groups);
  }

  /** l1Ratio times {@link #l1} plus (1 − l1Ratio) times {@link #group}. */
  public static Penalty sparseGroup(Groups groups, double l1Ratio) {
    Require.check(l1Ratio >= 0 && l1Ratio <= 1, "the l1 ratio", "from 0 to 1", l1Ratio);
    return new Penalty(Kind.SPARSE_GROUP, groups, l1Ratio);
  }

  /** l1Ratio · Σ|x| + (1 − l1Ratio) · Σx²/2, for a ratio above 0 and at most 1. */
  public static Penalty elasticNet(double l1Ratio) {
    return new Penalty(Kind.ELASTIC_NET, null, withSomeL1(l1Ratio));
  }

  /**
   * For ordered columns: l1Ratio · Σ|x[i]| + (1 − l1Ratio) · Σ|x[i + 1] − x[i]|, for a ratio above
   * 0 and at most 1.
   */
  public static Penalty fused(double l1Ratio) {
    return new Penalty(Kind.FUSED, null, withSomeL1(l1Ratio));
  }

  /** For several labels: the sum over columns of the Euclidean norm of a column's coefficients. */
  public static Penalty multiTask() {
    return new Penalty(Kind.MULTI_TASK, null);
  }

  /** Without l1 every column would be chosen, and there would be nothing to sieve. */
  private static double withSomeL1(double l1Ratio) {
    Require.check(l1Ratio > 0 && l1Ratio <= 1, "the l1 ratio", "above 0 and at most 1", l1Ratio);
    return l1Ratio;
  }

  public Kind kind() {
    return kind;
  }

  /** The numbers given to the factory: q, the spread, the slope weights or the l1 ratio. */
  public double[] parameters() {
    return parameters.clone();
  }

  public Optional<Groups> groups() {
    return Optional.ofNullable(groups);
  }
}
