package sparksmop.internal.solver.continuation;

import java.util.function.DoubleFunction;
import sparksmop.internal.linalg.ThinMatrix;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.penalty.Face;
import sparksmop.internal.penalty.Gauge;

/**
 * The columns W that continuation works on. It writes to the arrays.
 *
 * @param z the correlations Wᵀy with the loss's negative gradient y
 * @param drift how fast each coefficient grows as lambda falls, when that was last worked out
 */
record WorkingSet(ThinMatrix matrix, Gauge gauge, double[] x, double[] z, double[] drift) {
  /** The objective's negative gradient on a face. */
  double[] descent(Face face, double lambda) {
    return Vectors.plus(face.gather(z), -lambda, face.gradient());
  }

  /**
   * The coefficients after lambda has fallen by so much, if they keep drifting until they are 0.
   */
  double[] predicted(double fall) {
    double[] predicted = Vectors.plus(x, fall, drift);
    for (int j = 0; j < x.length; j++) {
      predicted[j] = predicted[j] * x[j] > 0 ? predicted[j] : 0;
    }
    return predicted;
  }

  /**
   * Moves x and the fit towards an end, as far as the objective falls. False if it cannot fall.
   *
   * @param fitChange W(end − x)
   */
  boolean moveTowards(double[] end, double[] fitChange, LocalFit fit, double lambda) {
    DoubleFunction<double[]> at =
        share -> share == 1 ? end : Vectors.plus(x, share, Vectors.plus(end, -1, x));
    double highest = gauge.value(x) * (1 + LocalFit.ROUNDING);
    double share = fit.advance(fitChange, part -> lambda * (gauge.value(at.apply(part)) - highest));
    System.arraycopy(at.apply(share), 0, x, 0, x.length);
    return share > 0;
  }
}
