package sparksmop.internal.loss;

import java.util.function.DoubleFunction;
import sparksmop.internal.linalg.Vectors;

/**
 * Bounds the least of g(η) = f(η) + residual · η from below, for one row of any convex loss. The
 * tangents of g on both sides of its minimum cross below it, and their crossing is the next trial.
 */
final class TangentSearch {
  /** Steps that grow fourfold pass any scale of the labels within this many. */
  private static final int MOST_STEPS = 60;

  private record Trial(double at, double value, double slope) {}

  private TangentSearch() {}

  /** See {@link RowLoss#tangentAtZero}. */
  static double valueAtZero(RowLoss loss, double label, double residual, double slack) {
    DoubleFunction<Trial> g =
        at ->
            new Trial(
                at, loss.value(label, at) + residual * at, residual - loss.residual(label, at));
    Trial near = g.apply(0);
    Trial far = near;
    double step = -Math.signum(near.slope) * (label == 0 ? 1 : Math.abs(label));
    for (int count = 0; far.slope * Math.signum(near.slope) > slack; count++, step *= 4) {
      if (count == MOST_STEPS) {
        return Double.NEGATIVE_INFINITY;
      }
      near = far;
      far = g.apply(step);
    }
    for (int count = 0; Math.abs(far.slope) > slack; count++) {
      double share =
          (far.value - near.value - far.slope * (far.at - near.at))
              / ((near.slope - far.slope) * (far.at - near.at));
      double bound = near.value + near.slope * share * (far.at - near.at);
      double least = Math.min(near.value, far.value);
      if (count == MOST_STEPS
          || !(least - bound > Vectors.EPSILON * (Math.abs(least) + Math.abs(residual * far.at)))) {
        return Math.min(least, bound);
      }
      Trial next = g.apply(near.at + share * (far.at - near.at));
      near = next.slope * far.slope < 0 ? far : near;
      far = next;
    }
    return far.value;
  }
}
