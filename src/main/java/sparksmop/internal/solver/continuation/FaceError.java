package sparksmop.internal.solver.continuation;

import java.util.Arrays;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.linalg.newton.PenaltyHessian;
import sparksmop.internal.linalg.newton.PenaltyHessian.Block;
import sparksmop.internal.penalty.Face;
import sparksmop.internal.penalty.Gauge;
import sparksmop.internal.solver.newton.Tolerance;

/** Measures a gradient on a face against the penalty's own, direction by direction. */
final class FaceError {
  /**
   * The squared error in a group's orientation is kept to this share of the error allowed.
   * Correcting it later could change which groups are chosen.
   */
  private static final double TURNING_AHEAD = 0.02;

  private final PenaltyHessian groups;
  private final double[] weights;

  FaceError(Face face, Gauge gauge) {
    double[] slopes = face.gradient();
    groups = new PenaltyHessian(slopes, face.curved());
    double least = gauge.entryLevel(face.members().length);
    weights = new double[face.size()];
    Arrays.setAll(weights, c -> 1 / Math.max(least, Math.abs(slopes[c])));
    for (Block group : face.curved()) {
      double slope = group.along(slopes);
      double length = group.along(face.levels());
      // In a sparse group, only a part of the slope is that of the norm, which resists turning.
      double ofNorm = length > 0 ? group.curvature() * length : slope;
      Arrays.fill(weights, group.start(), group.end(), 1 / Math.sqrt(slope * ofNorm));
    }
  }

  /**
   * The largest share by which an optimality condition fails. A gradient across a group counts only
   * by its square, as it does in the duality gap.
   */
  double share(double[] descent, double lambda) {
    double[] across = groups.acrossBlocks(descent);
    return norm(Vectors.plus(descent, -1, across)) / lambda
        + Math.pow(norm(across) / lambda, 2) / 2;
  }

  /** For a step that should leave only a part of the error, but no less than the accuracy needs. */
  Tolerance tolerance(double[] descent, double part, double lambda, double accuracy) {
    double allowed = Math.max(part * share(descent, lambda), accuracy / 4);
    double across = Math.sqrt(Math.max(TURNING_AHEAD * allowed, accuracy));
    return new Tolerance(this::norm, lambda * allowed, lambda * across);
  }

  /** The largest weighted length of a direction's entry, or of a group's. */
  private double norm(double[] gradient) {
    double[] weighted = Vectors.times(weights, gradient);
    double largest = 0;
    for (Block group : groups.blocks()) {
      double squares = 0;
      for (int c = group.start(); c < group.end(); c++) {
        squares += weighted[c] * weighted[c];
      }
      largest = squares > largest ? squares : largest;
    }
    return Math.max(Math.sqrt(largest), Vectors.largestMagnitude(weighted));
  }
}
