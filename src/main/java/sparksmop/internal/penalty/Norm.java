package sparksmop.internal.penalty;

import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.matrix.ScanResult;

/** A norm p on a list of columns, as far as a proof needs it. */
public interface Norm extends Screening {
  double value(double[] x);

  /** The most by which this norm, as the tangent of a penalty, exceeds that penalty anywhere. */
  default double overstatement() {
    return 0;
  }

  /** For each column, its unit's score: the larger, the sooner correlations z make it enter. */
  double[] scores(double[] z);

  /** p°(z), the largest zᵀx over p(x) ≤ 1. */
  default double polar(double[] z) {
    return Vectors.max(scores(z)) / entryLevel(0);
  }

  @Override
  default Bounds polar(double[] z, ScanResult rest, int residual) {
    double polar = Math.max(polar(z), rest.largest()[residual] / entryLevel(0));
    return new Bounds(polar, polar);
  }

  /**
   * Correlations within their errors of z whose polar is the least, or else at most enough. Where
   * the polar grows with every magnitude, each moves towards 0.
   */
  default double[] atBest(double[] z, double[] errors, double enough) {
    double[] best = new double[z.length];
    for (int j = 0; j < z.length; j++) {
      double size = Math.abs(z[j]) - errors[j];
      best[j] = size > 0 ? Math.copySign(size, z[j]) : 0;
    }
    return best;
  }

  /** The least polar of any correlations within their errors of z. */
  default double polarAtBest(double[] z, double[] errors) {
    return polar(atBest(z, errors, 0));
  }

  /**
   * How much errors in z can add to the polar once each correlation has been moved away from 0 by
   * its error. Nothing, where the polar only grows with every magnitude.
   */
  default double polarError(double[] errors) {
    return 0;
  }
}
