package sparksmop.internal.solver.newton;

import java.util.function.UnaryOperator;
import sparksmop.internal.linalg.ThinMatrix;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.linalg.newton.PenaltyHessian;

/**
 * H = VᵀCV + M on a face, where C is the loss's curvature and M the penalty's Hessian.
 *
 * @param images V, the change of the fit along each direction, but for its sign
 * @param signs by direction. They are kept apart so that a column is one vector whatever its sign
 */
public record FaceHessian(
    ThinMatrix images, double[] signs, Curvature curvature, PenaltyHessian penalty) {

  /** The change of the fit that a step on the face makes. */
  public double[] image(double[] step) {
    return images.times(Vectors.times(signs, step));
  }

  /** The product with H, given that with VᵀCV. */
  UnaryOperator<double[]> operator(UnaryOperator<double[]> lossPart) {
    return d -> Vectors.plus(lossPart.apply(d), 1, penalty.times(d));
  }

  /** The number of labels, or 1 if a group joins any. */
  int independentParts() {
    boolean joined =
        images.labels() > 1
            && penalty.blocks().stream()
                .anyMatch(
                    group -> images.labelOf(group.start()) != images.labelOf(group.end() - 1));
    return joined ? 1 : images.labels();
  }

  /** The rows of an {@link UpdatedFactor}: one for each group, and each direction outside them. */
  int factorRows() {
    return images.size()
        - penalty.blocks().stream().mapToInt(group -> group.unit().length - 1).sum();
  }
}
