package sparksmop.internal.linalg.newton;

import java.util.Arrays;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.linalg.Products;
import sparksmop.internal.linalg.ThinMatrix;
import sparksmop.internal.linalg.Vectors;

/**
 * Solves the systems of successive Newton steps by the cheapest means: an updated factor of M +
 * VᵀV, a factor of I + VM⁻¹Vᵀ where V is wide, or conjugate gradients while those win.
 */
public final class NewtonSystem {
  /** Tiled multiply-adds that take as long as one in a matrix-vector product. */
  private static final int TILE_SPEEDUP = 4;

  /** The same for a Gram matrix, whose batches also save reading long columns from memory. */
  private static final int GRAM_SPEEDUP = 12;

  /** Conjugate gradients rarely finish in fewer steps, so a smaller allowance is not tried. */
  private static final int FEWEST_STEPS = 20;

  /** The most steps for a system too large to factor. Newton's line search absorbs the error. */
  private static final int MOST_STEPS = 1000;

  /** Bytes for each pair of columns: the factor, and a Gram cache with room to spare. */
  private static final int BYTES_A_PAIR = 24;

  private final GramCache gram = new GramCache();
  private final UpdatedFactor factor = new UpdatedFactor(gram);
  private final long largestFactor;

  /** Spent on products with V since the Gram matrix was last completed. */
  private double workWithoutGram;

  private int failures;
  private int directSolvesOwed;

  public NewtonSystem(long memoryBytes) {
    largestFactor = (long) Math.sqrt((double) memoryBytes / BYTES_A_PAIR);
  }

  /**
   * The d with (I + VM⁻¹Vᵀ)d = g, to within the error given where the solve is iterative.
   *
   * @param stiff whether M is so small that the Woodbury identity would cancel every digit of d
   */
  public double[] solveInRows(
      ThinMatrix v, PenaltyHessian hessian, double[] g, double error, boolean stiff) {
    double rows = v.rows();
    double size = v.size();
    boolean fits = rows <= largestFactor && rows * size <= (double) largestFactor * largestFactor;
    // Only a factor without blocks can be updated, which makes it worth keeping for longer.
    if (fits && (stiff || size > (hessian.blocks().isEmpty() ? 2.5 : 2) * rows)) {
      return factorRows(v, hessian).solve(g);
    }
    // An error e in the columns' system becomes VM⁻¹e in the rows'.
    double[] errorWeights = v.squaredNorms().clone();
    for (int j = 0; j < errorWeights.length; j++) {
      errorWeights[j] = Math.sqrt(errorWeights[j]) / hessian.diagonal()[j];
    }
    double[] w = solve(v, hessian, v.transposeTimes(g), errorWeights, error);
    return v.subtractFrom(g, w);
  }

  /** The w with (M + VᵀV)w = rhs, to within this share of rhs where the solve is iterative. */
  public double[] solveInColumns(ThinMatrix v, PenaltyHessian hessian, double[] rhs, double share) {
    double[] errorWeights = v.squaredNorms().clone();
    for (int j = 0; j < errorWeights.length; j++) {
      errorWeights[j] = 1 / Math.sqrt(errorWeights[j] + hessian.diagonal()[j]);
    }
    return solve(
        v, hessian, rhs, errorWeights, share * Vectors.norm(Vectors.times(errorWeights, rhs)));
  }

  private double[] solve(
      ThinMatrix v, PenaltyHessian hessian, double[] rhs, double[] errorWeights, double error) {
    double[] w = iterate(v, hessian, rhs, errorWeights, error);
    return w != null ? w : factor.solve(v, hessian, rhs);
  }

  /** Conjugate gradients for as long as a factorisation would take; null if that is too short. */
  private double @Nullable [] iterate(
      ThinMatrix v, PenaltyHessian hessian, double[] rhs, double[] errorWeights, double error) {
    double size = v.size();
    boolean mustIterate = size > largestFactor;
    if (!mustIterate && directSolvesOwed > 0) {
      directSolvesOwed--;
      return null;
    }
    double gramCost = (double) gram.missing(v) * v.work() / (2 * GRAM_SPEEDUP);
    double directCost = gramCost + size * size * size / (6 * TILE_SPEEDUP);
    // Once products with V have cost as much as its Gram matrix would, buy that.
    boolean useGram =
        !mustIterate
            && v.labels() == 1
            && size * size < 2.0 * v.work()
            && gramCost <= workWithoutGram;
    double stepCost = useGram ? size * size : 2.0 * v.work() + v.rows();
    double allowance = mustIterate ? MOST_STEPS : directCost / stepCost;
    if (!(allowance >= FEWEST_STEPS)) {
      return null;
    }
    UnaryOperator<double[]> product = x -> v.transposeTimes(v.times(x));
    if (useGram) {
      int[] slots = gram.admit(v);
      workWithoutGram -= gramCost;
      product = x -> gram.times(slots, x);
    }
    UnaryOperator<double[]> gramTimes = product;
    PenaltyHessian diagonal =
        new PenaltyHessian(Vectors.plus(v.squaredNorms(), 1, hessian.diagonal()), hessian.blocks());
    ConjugateGradients search =
        ConjugateGradients.of(
            w -> Vectors.plus(gramTimes.apply(w), 1, hessian.times(w)), diagonal::solve, rhs);
    boolean solved =
        search.run(
            rest -> Vectors.norm(Vectors.times(errorWeights, rest)),
            error,
            (int) Math.min(allowance, MOST_STEPS));
    workWithoutGram += useGram ? 0 : search.steps() * stepCost;
    if (solved || mustIterate) {
      failures = 0;
      return search.solution();
    }
    directSolvesOwed = 8 << Math.min(2 * failures++, 20);
    return null;
  }

  private static Cholesky factorRows(ThinMatrix v, PenaltyHessian hessian) {
    double[][] rows = v.denseRows();

    for (int i = 0; i < rows.length; i++) {
      rows[i] = hessian.rootOfInverse(rows[i]);
    }
    double[][] lower = new double[rows.length][];
    for (int from = 0; from < rows.length; from += Products.BATCH) {
      int to = Math.min(rows.length, from + Products.BATCH);
      System.arraycopy(
          Products.dense(
              Arrays.copyOfRange(rows, from, to), Arrays.copyOf(rows, to), rows[0].length),
          0,
          lower,
          from,
          to - from);
    }
    Cholesky factor = new Cholesky();
    factor.extend(
        rows.length,
        (i, row) -> {
          System.arraycopy(lower[i], 0, row, 0, i + 1);
          row[i] += 1;
        });
    return factor;
  }
}
