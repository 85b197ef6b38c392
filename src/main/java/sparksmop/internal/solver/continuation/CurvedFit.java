package sparksmop.internal.solver.continuation;

import java.util.function.DoubleUnaryOperator;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.loss.CurvedLoss;
import sparksmop.internal.loss.Evaluation;
import sparksmop.internal.loss.Hessian.FreeStep;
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
  private Expansion expansion;

  /** The loss at the predictor, its quadratic model there, and that model's free step. */
  private record Expansion(Evaluation at, QuadraticModel model, FreeStep step) {}

  CurvedFit(WeightedSpace space, CurvedLoss loss, Evaluation start) {
    this.space = space;
    this.loss = loss;
    expansion = expand(start);
  }

  private Expansion expand(Evaluation at) {
    QuadraticModel model = new QuadraticModel(space, loss, at.predictor(), at.residuals());
    FreeStep step = model.freeStep(space.weighted(at.residuals()));
    space.confine(step.dual());
    return new Expansion(at, model, step);
  }

  @Override
  public double[] freeShift() {
    return Vectors.plus(loss.freeShift(expansion.at), 1, expansion.step.coefficients());
  }

  @Override
  public double[] dual() {
    return expansion.step.dual();
  }

  @Override
  public double residualNorm() {
    return Math.sqrt(Math.max(0, 2 * expansion.at.value() - expansion.step.gain()));
  }

  @Override
  public Curvature curvature() {
    return expansion.model;
  }

  @Override
  public double advance(double[] step, DoubleUnaryOperator penaltyChange) {
    double[] change = expansion.model.change(expansion.step, step);
    Evaluation start = expansion.at;
    Evaluation[] trial = {start};
    double share =
        share(
            part -> {
              trial[0] = loss.evaluate(Vectors.plus(start.predictor(), part, change));
              return trial[0].value() - start.value() + penaltyChange.applyAsDouble(part);
            },
            start.value());
    expansion = expand(trial[0]);
    return share;
  }
}
