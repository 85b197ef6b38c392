package sparksmop.internal.solver;

import java.util.Optional;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.matrix.ScanRequest;
import sparksmop.internal.matrix.ScanResult;
import sparksmop.internal.matrix.Scoring;
import sparksmop.internal.solver.problem.Budget;
import sparksmop.internal.solver.problem.ScaledProblem;

/** Decides whether any x reaches a residual norm, by least squares on a growing pool. */
final class Feasibility {
  /**
   * The cosine that counts as 0: some hundreds of roundings, as long sums and projections cause.
   */
  static final double ORTHOGONAL = 2e-13;

  /** Each scan raises the pool's rank, usually by hundreds. */
  private static final int MOST_SCANS = 50;

  private static final int CANDIDATES = 500;

  /** The residual reached and the one proved differ by more only if huge coefficients cancel. */
  private static final double AGREEMENT = 1e-7;

  private Feasibility() {}

  /** The point with the shortest residual, if that is proved to be out of reach. */
  static Optional<Point> refute(
      double reach,
      Point start,
      ScaledProblem design,
      Pool pool,
      FaceSystem system,
      Budget budget) {
    boolean nonNegative = pool.gauge().scoring().nonNegative();
    Point point = start;
    for (int scans = 0; scans < MOST_SCANS; scans++) {
      Iterate shortest =
          LeastSquares.solve(
              pool.matrix(),
              design.labels(),
              pool.spread(point.chosen(), point.values()),
              nonNegative,
              reach,
              system,
              budget);
      double[] y = shortest.y;
      design.confine(y);
      point = Point.of(0, shortest.x, y, design, pool);
      double length = Math.min(point.residualNorm(), Vectors.norm(y));
      double disagreement =
          Math.abs(point.residualNorm() - Vectors.dot(design.labels(), y) / Vectors.norm(y));
      if (length <= reach + 4 * point.residualRounding()
          || disagreement
              > AGREEMENT * length + Math.min(4 * point.residualRounding(), design.labelRounding())
          || Vectors.max(pool.cosines(y)) > ORTHOGONAL) {
        return Optional.empty();
      }
      if (pool.isComplete()) {
        return Optional.of(point);
      }
      double floor = ORTHOGONAL * length;
      ScanResult rest =
          design.scanCosines(
              new ScanRequest(
                  new double[][] {y},
                  new double[] {floor},
                  new Scoring(nonNegative, 0, true),
                  pool.known(),
                  Math.min(CANDIDATES, pool.room()),
                  pool.gauge().ignoresCopies(),
                  false));
      if (rest.largest()[0] <= floor) {
        return Optional.of(point);
      }
      pool.add(rest.candidates());
    }
    return Optional.empty();
  }
}
