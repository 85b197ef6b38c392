package sparksmop.internal.solver.newton;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;
import sparksmop.internal.linalg.Parallel;
import sparksmop.internal.linalg.ThinMatrix;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.linalg.newton.Cholesky;
import sparksmop.internal.linalg.newton.GramMatrix;
import sparksmop.internal.linalg.newton.PenaltyHessian;
import sparksmop.internal.solver.newton.UpdatedFactor.Upkeep;

/**
 * Preconditions a Hessian by small factors, in memory that is linear in its columns. Linkage is
 * local, so a variant tells little that those just before it on the genome do not. The columns are
 * cut into runs, and each is regressed on the run before alone, which gives a banded inverse
 * (Vecchia, 1988). That is positive definite whatever the order of the columns.
 */
final class NeighbourFactors {
  /** A run is halved once it has more columns than this. */
  private static final int LONGEST_RUN = 64;

  /** About the multiply-adds that the factors take for each column. */
  private static final long LEAST_WORK = 2000;

  /** For the Gram matrix of two runs, with some columns that have left them. */
  private static final long GRAM_BYTES = Cholesky.bytes(2 * LONGEST_RUN);

  /** Directions that move together: a group's, or one alone. */
  private record Unit(long place, int start, int end) {}

  /**
   * Runs keep their bounds from face to face, and so their Gram matrices.
   *
   * @param given how many directions the run before has
   * @param directions of that run, and then its own
   */
  private record Run(int given, List<Unit> own, int[] directions, UpdatedFactor factor) {}

  private List<Run> runs = List.of();
  private double curvature = 1;

  /** About the most memory that the factors of a Hessian take. */
  static double bytes(FaceHessian hessian) {
    return 3.0 * GRAM_BYTES * hessian.images().size() / hessian.images().labels() / LONGEST_RUN;
  }

  /** Whether the columns are long enough for a product to cost more than the factors. */
  static boolean pays(FaceHessian hessian) {
    ThinMatrix images = hessian.images();
    return images.work() >= LEAST_WORK * images.size()
        && hessian.penalty().blocks().stream()
            .allMatch(group -> group.unit().length <= LONGEST_RUN * images.labels());
  }

  /** Takes the loss's curvature as the same in every row, so that no product is ever renewed. */
  void follow(FaceHessian hessian) {
    curvature = hessian.curvature().mean();
    PenaltyHessian penalty = hessian.penalty();
    PenaltyHessian scaled =
        new PenaltyHessian(Vectors.scaled(1 / curvature, penalty.diagonal()), penalty.blocks());
    int[] groupOf = penalty.blockOfEntry();
    deal(units(hessian, groupOf), LONGEST_RUN * hessian.images().labels());
    Parallel.forRange(
        runs.size(),
        (long) LONGEST_RUN * LONGEST_RUN * LONGEST_RUN,
        r -> {
          int[] own = runs.get(r).directions;
          runs.get(r)
              .factor
              .follow(
                  new FaceHessian(
                      hessian.images().select(own),
                      Vectors.gather(hessian.signs(), own),
                      Curvature.FLAT,
                      scaled.select(own, groupOf)),
                  Upkeep.RENEW);
        });
  }

  /** The step for a residual. A group only changes its length. */
  double[] solve(double[] residual) {
    double[][] parts = new double[runs.size()][];
    Parallel.forRange(
        parts.length,
        4L * LONGEST_RUN * LONGEST_RUN,
        r -> {
          Run run = runs.get(r);
          parts[r] = run.factor.solve(Vectors.gather(residual, run.directions), run.given);
        });
    double[] step = new double[residual.length];
    for (int r = 0; r < parts.length; r++) {
      for (int i = 0; i < parts[r].length; i++) {
        step[runs.get(r).directions[i]] += parts[r][i] / curvature;
      }
    }
    return step;
  }

  /** In the order of their columns. */
  private static List<Unit> units(FaceHessian hessian, int[] groupOf) {
    List<Unit> units = new ArrayList<>();
    for (int start = 0, end; start < groupOf.length; start = end) {
      end = groupOf[start] < 0 ? start + 1 : hessian.penalty().blocks().get(groupOf[start]).end();
      units.add(new Unit(hessian.images().column(start).place(), start, end));
    }
    units.sort(Comparator.comparingLong(Unit::place));
    return units;
  }

  private void deal(List<Unit> units, int mostDirections) {
    List<Run> before = runs;
    runs = new ArrayList<>();
    int from = 0;
    for (int r = 0; r < before.size(); r++) {
      long bound = r + 1 < before.size() ? before.get(r + 1).own.get(0).place : Long.MAX_VALUE;
      int to = from;
      while (to < units.size() && units.get(to).place < bound) {
        to++;
      }
      addRuns(units.subList(from, to), before.get(r).factor, mostDirections);
      from = to;
    }
    addRuns(units.subList(from, units.size()), newFactor(), mostDirections);
  }

  private void addRuns(List<Unit> units, UpdatedFactor factor, int mostDirections) {
    int[] own = directions(units);
    if (own.length > mostDirections) {
      addRuns(units.subList(0, units.size() / 2), factor, mostDirections);
      addRuns(units.subList(units.size() / 2, units.size()), newFactor(), mostDirections);
    } else if (!units.isEmpty()) {
      int[] given = directions(runs.isEmpty() ? List.of() : runs.get(runs.size() - 1).own);
      runs.add(new Run(given.length, units, ArrayUtils.addAll(given, own), factor));
    }
  }

  private static int[] directions(List<Unit> units) {
    IntStream.Builder directions = IntStream.builder();
    for (Unit unit : units) {
      for (int direction = unit.start; direction < unit.end; direction++) {
        directions.add(direction);
      }
    }
    return directions.build().toArray();
  }

  private static UpdatedFactor newFactor() {
    return new UpdatedFactor(new GramMatrix(GRAM_BYTES));
  }
}
