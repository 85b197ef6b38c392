package sparksmop.internal.solver.continuation;

import java.util.function.DoubleUnaryOperator;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.loss.CurvedLoss;
import sparksmop.internal.loss.WeightedSpace;
import sparksmop.internal.solver.newton.Curvature;
import sparksmop.internal.solver.newton.QuadraticModel;

/**
 * A loss such as the logistic one, at some linear predictor. The free coefficients take one Newton
 * step with each move, and the dual vector is the residual that the next such step predicts.
 */
final class CurvedFit implements LocalFit {
  private final WeightedSpace space;
  private final CurvedLoss loss;
  private double[] predictor;
  private double value;
  private Expansion expansion;

  /** The quadratic model at the predictor, and by how much its free step would lower 2f. */
  private record Expansion(QuadraticModel model, double[] residuals, double[] dual, double gain) {}

  /** At the fit Wx. */
  CurvedFit(WeightedSpace space, CurvedLoss loss, double[] fit) {
    this.space = space;
    this.loss = loss;
    predictor = loss.predictor(fit);
    value = loss.value(predictor);
    expansion = expand();
  }

  private Expansion expand() {
    double[] residuals = loss.residuals(predictor);
    QuadraticModel model = new QuadraticModel(space, loss, predictor, residuals);
    double[] target = model.target(residuals);
    double freeStep = model.length(Vectors.plus(residuals, -1, model.predicted(target)));
    return new Expansion(model, residuals, model.dual(target), freeStep * freeStep);
  }

  @Override
  public double[] dual() {
    return expansion.dual;
  }

  @Override
  public double residualNorm() {
    return Math.sqrt(Math.max(0, 2 * value - expansion.gain));
  }

  @Override
  public Curvature curvature() {
    return expansion.model;
  }

  @Override
  public double advance(double[] step, DoubleUnaryOperator penaltyChange) {
    double[] change = expansion.model.change(expansion.residuals, expansion.model.unscaled(step));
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
