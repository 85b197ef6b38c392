package sparksmop.internal.solver.proof;

import sparksmop.Status;
import sparksmop.internal.model.Method;
import sparksmop.internal.solver.pool.Point;

/** A point, with what is proved of it over all columns. */
public record Answer(
    Status status, Goal goal, Point point, Certificate certificate, Method method) {

  /** The same answer, judged by the residual norm of its coefficients in the input's units. */
  public Answer remeasured(double residualNorm, double labelRounding, double tolerance) {
    if (status == Status.INFEASIBLE) {
      // The residual is reported as the smallest reachable, so rounding must not have lengthened
      // it.
      if (residualNorm <= point.residualNorm() * (1 + tolerance) + labelRounding) {
        return this;
      }
      Certificate unproved = new Certificate(point.penalty(), 0, goal.excess(residualNorm));
      return new Answer(Status.NOT_CONVERGED, goal, point, unproved, method);
    }
    // Without a chosen column the residual can only have changed by the rounding of the labels.
    double measured =
        point.chosen().isEmpty() && residualNorm <= point.residualNorm() + labelRounding
            ? point.residualNorm()
            : residualNorm;
    Certificate again =
        new Certificate(
            goal.objective(point.penalty(), measured),
            certificate.lowerBound(),
            goal.excess(measured));
    return new Answer(
        status == Status.OPTIMAL && again.holds(tolerance) ? status : Status.NOT_CONVERGED,
        goal,
        point,
        again,
        method);
  }
}
