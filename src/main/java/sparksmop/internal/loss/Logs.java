package sparksmop.internal.loss;

/** Logarithms that keep their digits near 0. */
public final class Logs {
  private Logs() {}

  /** Kahan's form, which is as exact as {@link Math#log1p} and needs no native call. */
  public static double log1p(double x) {
    double sum = 1 + x;
    return sum == 1 ? x : Math.log(sum) * (x / (sum - 1));
  }

  /** The binary entropy in nats; 0 outside the unit interval. */
  public static double entropy(double share) {
    return share > 0 && share < 1 ? -(share * Math.log(share) + (1 - share) * log1p(-share)) : 0;
  }
}
