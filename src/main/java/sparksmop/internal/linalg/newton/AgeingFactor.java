package sparksmop.internal.linalg.newton;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.linalg.DesignVector;
import sparksmop.internal.linalg.Products;
import sparksmop.internal.linalg.ThinMatrix;
import sparksmop.internal.linalg.Vectors;

/**
 * A Cholesky factor of a {@link FaceHessian}, which follows its directions as they come and go. For
 * the lasso it is exact. Where either Hessian has moved since a row was made, it preconditions
 * conjugate gradients, until a {@link FactorRenewal}.
 */
final class AgeingFactor {
  /** Iterations that need no product with the columns are cheap, so they go this much further. */
  private static final double CHEAP_ERROR = 0.2;

  /** Only so many rows of the Gram matrix are held beside the factor. */
  private static final int ROWS_AT_ONCE = 192;

  /**
   * The youngest groups' Hessians move fast, so their rows are renewed for the work of so many
   * solves.
   */
  private static final double TAIL_WORK = 6;

  /** What a solve costs however small it is, in multiply-adds. */
  private static final double SOLVE_OVERHEAD = 2000;

  private final FactorRenewal renewal = new FactorRenewal(1);
  private final Cholesky factor = new Cholesky();
  private final FactorRows rows = new FactorRows();

  /** What the factor is of, row by row: the scaled vectors, M and the ridge. */
  private Curvature curvature = Curvature.FLAT;

  private DesignVector[] scaled = {};
  private PenaltyHessian factored = new PenaltyHessian(new double[0], List.of());
  private double[] ridge = {};

  /** The present Hessian, with each row's position in it and its M in the rows' order. */
  private FaceHessian hessian;

  private int[] order = {};
  private PenaltyHessian present = factored;

  AgeingFactor(FaceHessian first) {
    hessian = first;
  }

  void follow(FaceHessian next) {

    hessian = next;
    int[] found = rows.find(next.images().columns());
    dropChangedGroups(found);
    boolean flat = next.curvature().equals(Curvature.FLAT);
    if (factor.size() == 0
        || renewal.isDue(
            next.factorWork(), next.substitutionWork() + (flat ? 0 : next.productWork()))) {
      factor.truncate(0);
      curvature = next.curvature();
      renewal.renewed();
    } else {
      remove(FactorRows.leaving(found));
    }
    order = rows.follow(next.images().columns(), found);
    present = next.penalty().inOrder(order);
    renewTail();
    extend();
  }

  /** A group's rows stand together, so all of them leave if it gains or loses one. */
  private void dropChangedGroups(int[] found) {
    PenaltyHessian next = hessian.penalty();
    if (factored.blocks().isEmpty() && next.blocks().isEmpty()) {
      return;
    }
    int[] before = factored.blockOfEntry();
    int[] after = next.blockOfEntry();
    for (int from = 0, to = 0; from < found.length; from = to) {
      to = before[from] < 0 ? from + 1 : factored.blocks().get(before[from]).end();
      int first = found[from];
      PenaltyHessian.Block block =
          first < 0 || after[first] < 0 ? null : next.blocks().get(after[first]);
      boolean same =
          block == null
              ? to == from + 1
              : block.start() == first && block.end() == first + to - from;
      for (int i = from; i < to; i++) {
        same &= found[i] == first + i - from;
      }
      Arrays.fill(found, from, same ? from : to, -1);
    }
  }

  private void remove(boolean[] leaving) {
    int[] staying = IntStream.range(0, leaving.length).filter(i -> !leaving[i]).toArray();
    if (staying.length < leaving.length) {
      DesignVector[] before = scaled;
      scaled = Arrays.stream(staying).mapToObj(i -> before[i]).toArray(DesignVector[]::new);
      ridge = Vectors.gather(ridge, staying);
      factored = factored.without(leaving);
      factor.delete(leaving);
    }
  }

  private void renewTail() {
    if (present.blocks().isEmpty() || factor.size() == 0) {
      return;
    }
    int[] owner = present.blockOfEntry();
    int[] ownerBefore = factored.blockOfEntry();
    int cut =
        Math.max(
            0,
            factor.size()
                - (int) Math.cbrt(3 * TAIL_WORK * (hessian.substitutionWork() + SOLVE_OVERHEAD)));
    int from = owner[cut] < 0 ? cut : present.blocks().get(owner[cut]).start();
    PenaltyHessian before = factored;
    factor.changeTail(
        from,
        (i, row) -> {
          before.addRow(-1, i, ownerBefore[i], row, from);
          present.addRow(1, i, owner[i], row, from);
        });
    factored = factored.until(from, present);
  }

  private void extend() {
    factored = factored.until(factor.size(), present);
    scaled = Arrays.copyOf(scaled, order.length);
    ridge = Arrays.copyOf(ridge, order.length);
    for (int i = factor.size(); i < order.length; i++) {
      scaled[i] = curvature.scale(hessian.images().column(order[i]));
    }
    int[] owner = present.blockOfEntry();
    while (factor.size() < order.length) {
      int first = factor.size();
      double[][] gram =
          Products.lowerGram(
              scaled, first, Math.min(order.length, first + ROWS_AT_ONCE), hessian.images().rows());
      factor.extend(
          first + gram.length,
          (i, row) -> {
            System.arraycopy(gram[i - first], 0, row, 0, i + 1);
            ridge[i] = FaceHessian.RIDGE * row[i];
            row[i] += ridge[i];
            present.addRow(1, i, owner[i], row, 0);
          });
    }
  }

  /** As {@link SystemSequence#solve}. */
  double[] solve(double[] rhs, double @Nullable [] guess, double errorShare) {
    if (!hessian.curvature().equals(curvature)) {
      ThinMatrix images = hessian.images();
      double[] ridges = byPosition(ridge);
      return renewal.solve(
          d ->
              hessian.completed(
                  images.transposeTimes(hessian.curvature().times(images.times(d))), d, ridges),
          r -> byPosition(factor.solve(Vectors.gather(r, order))),
          rhs,
          guess,
          errorShare);
    }
    double[] ordered = Vectors.gather(rhs, order);
    if (present.blocks().isEmpty() && Arrays.equals(present.diagonal(), factored.diagonal())) {
      return byPosition(factor.solve(ordered));
    }
    ConjugateGradients search =
        ConjugateGradients.ofDifference(
            factor::solve, d -> Vectors.plus(present.times(d), -1, factored.times(d)), ordered);
    return byPosition(renewal.iterate(search, CHEAP_ERROR * errorShare * Vectors.norm(rhs)));
  }

  private double[] byPosition(double[] byRow) {
    return Vectors.permuted(byRow, order);
  }
}
