package sparksmop.internal.solver.sieve;

import sparksmop.internal.solver.pool.Point;
import sparksmop.internal.solver.sieve.PoolSolver.Effort;
import sparksmop.internal.solver.sieve.PoolSolver.End;
import sparksmop.internal.solver.sieve.PoolSolver.Reached;

/** Decides from the last scan how far, and how accurately, a search's next round goes. */
final class Pacing {
  /** Lambda falls by at most this factor below the last scan's polar, or the pool overfits. */
  private static final double DESCENT = 25;

  /** After a scan that found no column missing, lambda may fall by this factor. */
  private static final double TRUSTED_DESCENT = 625;

  /** While the violation is above this, the next scan is unlikely to be the last. */
  private static final double NEARLY_DONE = 0.1;

  /** While it is above that, a solve may err by this share of the violation, up to LOOSEST. */
  private static final double LOOSE_SHARE = 0.2;

  private static final double LOOSEST = 0.2;

  /** Lambda starts at most this factor below the last scan's polar, so that few columns enter. */
  private static final double HEAD_START = 4;

  /**
   * The share by which the last scan's polar exceeded lambda. Infinite until the goal is met on the
   * pool.
   */
  private double violation = Double.POSITIVE_INFINITY;

  private double descent = DESCENT;
  private double rise = 1;

  /** Assumes that the pool holds every column needed. */
  void trustPool() {
    violation = 0;
    descent = TRUSTED_DESCENT;
  }

  boolean isNearlyDone() {
    return violation < NEARLY_DONE;
  }

  /** The accuracy that is enough while columns are still missing. */
  double looseAccuracy() {
    return Math.min(LOOSEST, LOOSE_SHARE * violation);
  }

  Effort effort(double accuracy, boolean poolIsComplete, boolean mayBeOutOfReach) {
    return new Effort(accuracy, poolIsComplete ? Double.MAX_VALUE : descent, rise, mayBeOutOfReach);
  }

  /** Learns from the polar over all columns, and from whether it exceeds that over the pool. */
  void scanned(Point point, boolean settled, double polar, boolean lacksColumns) {
    boolean empty = point.chosen().isEmpty();
    double overshoot = lacksColumns ? polar / point.lambda() : 1;
    rise = empty ? 1 : overshoot / HEAD_START;
    violation = settled ? overshoot - 1 : Double.POSITIVE_INFINITY;
    descent = empty ? DESCENT : lacksColumns ? Math.max(1, DESCENT / overshoot) : TRUSTED_DESCENT;
  }

  /** The lambda down to which the next round may want columns. */
  static double nextLambda(Reached reached) {
    return reached.point().lambda() / (reached.end() == End.MET ? 1 : DESCENT);
  }
}
