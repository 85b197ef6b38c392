package sparksmop.internal.solver.continuation;

import java.util.function.DoubleUnaryOperator;
import sparksmop.internal.linalg.Subspace;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.linalg.newton.Curvature;
import sparksmop.internal.linalg.newton.RowCurvature;
import sparksmop.internal.loss.CurvedLoss;
import sparksmop.internal.loss.WeightedSpace;

/**
 * A loss such as the logistic one, at some linear predictor. The free coefficients take one Newton
 * step with each move, and the dual vector is the residual that the next such step predicts.
 */
final class CurvedFit implements LocalFit {

  private final CurvedLoss loss;
  private final WeightedSpace space;
  private final Subspace removed;
  private double[] predictor;
  private double value;
  private Expansion expansion;

  /** The quadratic model at the predictor, with the free coefficients' step scaled by it. */
  private record Expansion(RowCurvature curvature, double[] dual, double[] freeStep) {}

  /** At the fit Wx. */
  CurvedFit(CurvedLoss loss, WeightedSpace space, Subspace removed, double[] fit) {
    this.loss = loss;
    this.space = space;
    this.removed = removed;
    predictor = loss.predictor(fit);
    value = loss.value(predictor);
    expansion = expand();
  }

  private Expansion expand() {
    double[] residuals = loss.residuals(predictor);
    double[] roots = loss.curvaturesAt(residuals);
    for (int i = 0; i < roots.length; i++) {
      roots[i] = Math.sqrt(roots[i]);
    }
    RowCurvature curvature = new RowCurvature(roots, space.roots(), removed);
    double[] target = Vectors.over(space.weighted(residuals), roots);
    double[] rest = target.clone();
    curvature.confine(rest);
    double[] dual = Vectors.times(roots, rest);
    space.confine(dual);
    return new Expansion(curvature, dual, Vectors.plus(target, -1, rest));
  }

  @Override
  public double[] dual() {
    return expansion.dual;
  }

  @Override
  public double residualNorm() {
    return Math.sqrt(2 * value - Vectors.dot(expansion.freeStep, expansion.freeStep));
  }

  @Override
  public Curvature curvature() {
    return expansion.curvature;
  }

  @Override
  public double advance(double[] step, DoubleUnaryOperator penaltyChange) {
    double[] scaled = step.clone();
    expansion.curvature.confine(scaled);
    Vectors.add(1, expansion.freeStep, scaled);
    double[] change = space.unweighted(Vectors.over(scaled, expansion.curvature.roots()));
    double before = value;
    double[] start = predictor;
    double share =
        share(
            part -> {
              predictor = Vectors.plus(start, part, change);
              value = loss.value(predictor);
              return value - before + penaltyChange.applyAsDouble(part);
            },
            before);
    expansion = expand();
    return share;
  }
}
