package sparksmop.internal.fit.path;

import sparksmop.Target;

/**
 * The default points of a path, as shares of the lambda of the empty model. They are spaced in
 * lambda because no grid of rho suits both a weak signal, where all of interest lies just below
 * ‖b‖, and a nearly exact fit.
 */
public final class LambdaGrid {
  /** No penalised column is worth this lambda, whatever the data. */
  public static final Target EMPTY_MODEL = Target.lambda(Double.MAX_VALUE);

  /** Two decades at 50 points each, in which most paths end, and ten more at 20. */
  static final int POINTS = 300;

  static final int DENSE_POINTS = 100;

  private LambdaGrid() {}

  public static double share(int point) {
    int dense = Math.min(point, DENSE_POINTS);
    return Math.pow(10, -dense / 50.0 - (point - dense) / 20.0);
  }
}
