package sparksmop.internal.solver.newton;

import java.util.stream.IntStream;
import sparksmop.internal.linalg.ThinMatrix;
import sparksmop.internal.linalg.newton.Cholesky;

/**
 * Chooses among the methods of {@link NewtonSystem} by their work, which is counted in the
 * multiply-adds of a product of a matrix and a vector. The number of iterations is not known in
 * advance, so each rule iterates until that has cost as much as the factor that would have saved
 * it.
 */
final class Costs {
  /** Blocked kernels do so many multiply-adds in the time of one: in a factor, in a Gram matrix. */
  private static final double FACTOR_SPEED = 5;

  private static final double GRAM_SPEED = 8;

  /** Gathering an entry of a factor from the Gram matrix takes as long as this many. */
  private static final double FILLING = 8;

  /**
   * Scaling the columns for a new curvature, and laying them out, takes as long as so many
   * products.
   */
  private static final double RESCALING = 12;

  /** A loss that couples its rows takes so many passes over them for a product with its Hessian. */
  private static final double COUPLING = 8;

  /** What a preconditioned iteration costs however small it is. So small systems are factored. */
  private static final double OVERHEAD = 20_000;

  /** With its upkeep as directions come and go, a factor costs so many substitutions a solve. */
  private static final double UPKEEP = 12;

  /** The fewest iterations to expect: with no factor, with one row a group, and with old rows. */
  private static final double PLAIN_STEPS = 20;

  private static final double GROUP_STEPS = 6;
  private static final double STALE_STEPS = 2;

  /** The same with the factors of neighbours. */
  private static final double NEIGHBOUR_STEPS = 6;

  /**
   * Rough products of genotypes are this much cheaper, set against the bit counts of a Gram matrix.
   */
  private static final double ROUGH_SPEED = 4;

  /**
   * Under a loss that couples its rows, even a new factor leaves iterations, so an old one gets
   * this many times as long.
   */
  private static final double COUPLED_PATIENCE = 8;

  private final long bytesAllowed;

  /** The work spent on iterations beyond what a factor would have cost. */
  private double excessWithoutFactor;

  /** The work spent on iterations that a new factor would have saved. */
  private double excessWithOldFactor;

  /** The iterations to expect, as the last solves have shown. */
  private double plainSteps;

  private double groupSteps = GROUP_STEPS;

  /** Of the present system. */
  private double factorRows;

  private double parts;
  private double directions;
  private double vectors;
  private double gramBytes;
  private double productWork;
  private double plainStepWork;
  private double fewestPlainSteps;
  private double workToCompleteGram;
  private double workToRebuildGram;
  private double missingShare;
  private boolean coupled;

  Costs(long bytesAllowed) {
    this.bytesAllowed = bytesAllowed;
  }

  /**
   * Takes the next system.
   *
   * @param missing how many of its images the Gram matrix lacks
   * @param curved whether the loss's curvature differs from the Gram matrix's
   */
  void measure(FaceHessian hessian, int missing, boolean curved) {
    ThinMatrix images = hessian.images();
    factorRows = hessian.factorRows();
    directions = images.size();
    vectors = directions / images.labels();
    coupled = !hessian.curvature().isDiagonal();
    productWork = 2.0 * images.work() + images.rows() * (coupled ? COUPLING : 1);
    boolean byNeighbours = NeighbourFactors.pays(hessian);
    plainStepWork =
        byNeighbours && images.hasRoughProducts() ? productWork / ROUGH_SPEED : productWork;
    fewestPlainSteps = byNeighbours && images.isMostlyCoded() ? NEIGHBOUR_STEPS : PLAIN_STEPS;
    boolean shared =
        hessian.curvature().equals(Curvature.FLAT)
            && IntStream.range(0, images.labels()).mapToObj(images::removed).distinct().count()
                == 1;
    double squares =
        IntStream.range(0, images.labels())
            .mapToDouble(label -> Math.pow(images.block(label).size(), 2))
            .sum();
    // Of unequal parts, the large ones decide the work and the memory.
    parts = hessian.independentParts() == 1 || squares == 0 ? 1 : directions * directions / squares;
    gramBytes =
        (shared ? Cholesky.bytes((int) vectors) : Double.BYTES * squares / 2)
            + (byNeighbours ? NeighbourFactors.bytes(hessian) : 0);
    missingShare = missing / Math.max(1, directions);
    double gram = vectors * images.work() / images.labels() / (2 * GRAM_SPEED);
    workToCompleteGram = gram * missingShare * (2 - missingShare);
    workToRebuildGram =
        curved ? gram * images.labels() + RESCALING * (images.work() + images.rows()) : 0;
  }

  /** The most iterations that a solve without a factor should take; 0 if it should not be tried. */
  double plainLimit() {
    if (!fits(factorRows)) {
      return Double.POSITIVE_INFINITY;
    }
    double catchingUp =
        workToCompleteGram + factor(factorRows) - factor(factorRows * (1 - missingShare));
    double limit = (catchingUp + UPKEEP * substitution() - excessWithoutFactor) / plainStepWork;
    return limit > Math.max(fewestPlainSteps, plainSteps) ? limit : 0;
  }

  void solvedPlain(int steps, boolean reachedLimit) {
    plainSteps = reachedLimit ? 4.0 * steps : steps;
    excessWithoutFactor =
        Math.max(0, excessWithoutFactor + steps * plainStepWork - UPKEEP * substitution());
  }

  void factorFollowed(boolean renewed) {
    excessWithoutFactor = 0;
    excessWithOldFactor = renewed ? 0 : excessWithOldFactor;
  }

  /** Whether a product with the Gram matrix, of this work, is cheaper than one with the columns. */
  boolean prefersGram(double work) {
    return work < 2 * productWork;
  }

  /** The most iterations that take less time than an exact factor; 0 if none should be tried. */
  double preconditionedLimit() {
    if (!fits(directions)) {
      return Double.POSITIVE_INFINITY;
    }
    double limit = (workToRebuildGram + factor(directions)) / iteration();

    return limit <= (factorRows < directions ? groupSteps : STALE_STEPS)
        ? 0
        : coupled ? COUPLED_PATIENCE * limit : limit;
  }

  /** Takes a solve in which so many iterations gained little, as the factor was old. */
  void solvedPreconditioned(int steps, int slowSteps, boolean reachedLimit) {
    groupSteps = reachedLimit ? 2.0 * steps : groupSteps;
    excessWithOldFactor += slowSteps * iteration();
  }

  boolean isRenewalDue() {
    return excessWithOldFactor > workToRebuildGram + factor(factorRows);
  }

  /**
   * Whether a factor of so many rows fits in memory beside the Gram matrix and the neighbours'
   * factors.
   */
  private boolean fits(double rows) {
    return Cholesky.bytes((int) rows) / parts + gramBytes <= bytesAllowed;
  }

  private double iteration() {
    return OVERHEAD
        + substitution()
        + (workToRebuildGram > 0 ? productWork : Math.min(productWork, vectors * directions));
  }

  private double substitution() {
    return factorRows * factorRows / parts;
  }

  private double factor(double rows) {
    return rows * rows / parts * (rows / parts / (6 * FACTOR_SPEED) + FILLING);
  }
}
