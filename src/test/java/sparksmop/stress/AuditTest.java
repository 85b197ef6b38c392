package sparksmop.stress;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import sparksmop.Groups;
import sparksmop.Penalty;
import sparksmop.Settings;
import sparksmop.Status;
import sparksmop.Target;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.LinearModel;
import sparksmop.internal.model.Method;
import sparksmop.internal.model.Proof;
import sparksmop.internal.model.RowVector;
import sparksmop.internal.model.Statistics;

/** The audit must itself tell true from false. Here A = (1, 0)ᵀ and b = (7, 4). */
class AuditTest {
  private static final Model MODEL =
      new Model(
          new double[][] {{1, 0}}, new double[] {7, 4}, new double[] {1, 1}, Settings.defaults());

  @Test
  void acceptsTrueClaims() {
    assertEquals(Optional.empty(), audit(Status.OPTIMAL, 5, 4, 3, 4));
    assertEquals(Optional.empty(), audit(Status.INFEASIBLE, 3, 7, 0, 4));
  }

  @Test
  void refusesFalseOptimality() {
    assertTrue(audit(Status.OPTIMAL, 5, 4.0001, 3, 4).orElseThrow().startsWith("gap"));
    assertTrue(audit(Status.OPTIMAL, 5, 3.9999, 3, 4).orElseThrow().startsWith("residual"));
  }

  @Test
  void refusesFalseInfeasibility() {
    assertTrue(audit(Status.INFEASIBLE, 4.5, 4, 3, 4).orElseThrow().contains("cosine"));
    assertTrue(audit(Status.INFEASIBLE, 4.5, 7, 0, 4).orElseThrow().contains("proves only"));
  }

  @Test
  void knowsPolarsAndTheShortestResidual() {
    assertEquals(
        7, new ReferencePenalty(Penalty.slopeLinear(), 2, false).polar(new double[] {3, 4}));
    Penalty mixed = Penalty.sparseGroup(Groups.ofSize(2), 1 / 6.0);
    assertEquals(6, new ReferencePenalty(mixed, 2, false).polar(new double[] {4, 5}), 1e-12);
    assertEquals(4, ShortestResidual.of(MODEL), 1e-12);
  }

  private static Optional<String> audit(Status status, double rho, double x, double... y) {
    LinearModel model = new LinearModel(new long[] {0}, new double[] {x}, 0, 1, 0);
    double residual = Math.hypot(7 - x, 4);
    FitResult claim =
        new FitResult(
            model,
            null,
            new long[0],
            new Proof(status, x, x, 0, residual, rho, 3, 7, 0, RowVector.of(y), new double[0]),
            new Statistics(Method.SMOP, 0, 0, 0, 0, 0, 0, List.of()));
    return new Audit(MODEL, Target.rho(rho), claim).fault();
  }
}
