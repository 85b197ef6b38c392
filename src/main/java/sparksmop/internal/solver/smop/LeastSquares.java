package sparksmop.internal.solver.smop;

import java.util.Arrays;
import java.util.List;
import sparksmop.internal.linalg.Ranking;
import sparksmop.internal.linalg.ThinMatrix;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.penalty.Face;
import sparksmop.internal.penalty.L1;
import sparksmop.internal.solver.newton.NewtonSystem;
import sparksmop.internal.solver.problem.Budget;
import sparksmop.internal.solver.problem.Rounding;
import sparksmop.internal.solver.problem.ScaledProblem;
import sparksmop.internal.solver.problem.Term;

/** The shortest residual on some columns, by normal equations refined on the true residual. */
public final class LeastSquares {
  /** Each iteration adds columns or gains digits, so only hopeless conditioning uses them all. */
  private static final int MOST_ITERATIONS = 200;

  /**
   * Columns added in an iteration, beyond half as many as are in use. Few, as most may be
   * dependent.
   */
  private static final int FEWEST_ADDED = 16;

  /** Columns whose combination cancels to this share of its terms are dependent. */
  private static final double DEPENDENT = 1e-13;

  private LeastSquares() {}

  /** The best coefficients for some terms, from a start. */
  public static double[] fit(
      ScaledProblem scaled, List<Term> terms, double[] start, boolean nonNegative, Budget budget) {
    return solve(
            scaled.matrix(terms),
            scaled.emptyDual(),
            start,
            nonNegative,
            scaled.labelRounding(),
            new NewtonSystem(budget.factorBytes()),
            budget)
        .x;
  }

  /** From a start, until the residual is orthogonal to every column or shorter than enough. */
  public static Iterate solve(
      ThinMatrix matrix,
      double[] labels,
      double[] start,
      boolean nonNegative,
      double enough,
      NewtonSystem system,
      Budget budget) {
    L1 l1 = new L1(nonNegative);
    Subproblem problem = new Subproblem(matrix, labels, l1, 0);
    Iterate iterate = new Iterate(start.clone(), problem.residual(start), new double[0]);
    if (nonNegative) {
      new ActiveSet(problem, start, system, budget).solve(iterate, 0);
      return iterate;
    }

    double[] inUse = Arrays.stream(start).map(x -> x == 0 ? 0 : 1).toArray();
    double[] direction = new double[start.length];
    double energy = 1;
    double settledBefore = Double.POSITIVE_INFINITY;
    for (int iteration = 0; ; iteration++) {
      iterate.z = matrix.transposeTimes(iterate.y);
      double[] cosines = cosines(matrix, iterate);
      if (Vectors.max(cosines) == 0
          || Vectors.norm(iterate.y) < enough
          || iteration == MOST_ITERATIONS
          || budget.expired()) {
        return iterate;
      }
      // A column no more correlated than those in use may only echo their error.
      double settled = Vectors.max(Vectors.times(inUse, cosines));
      Arrays.setAll(cosines, j -> cosines[j] > 10 * settled ? cosines[j] : 0);
      int[] added = Ranking.best(FEWEST_ADDED + Vectors.support(inUse).length / 2, cosines);
      for (int j : added) {
        inUse[j] = 1;
      }
      Face face = l1.face(inUse);
      double[] step = system.solveOnFace(matrix, face, 0, face.gather(iterate.z), 1e-6);
      // Conjugate directions find what the factor's ridge hides, but may also follow rounding.
      boolean slow = added.length == 0 && settled > settledBefore / 10;
      settledBefore = slow ? 0 : added.length == 0 ? settled : Double.POSITIVE_INFINITY;
      double previous = energy;
      energy = Vectors.dot(step, face.gather(iterate.z));
      direction =
          Vectors.plus(face.spread(step, inUse.length), slow ? energy / previous : 0, direction);
      double[] image = matrix.times(direction);
      double length = slow ? Vectors.dot(image, iterate.y) / Vectors.dot(image, image) : 1;
      if (slow
          && !(Vectors.norm(image)
              > DEPENDENT * Vectors.norm(Vectors.times(direction, matrix.unprojectedNorms())))) {
        return iterate;
      }
      Vectors.add(length, direction, iterate.x);
      iterate.y = matrix.subtractFrom(iterate.y, Vectors.scaled(length, direction));
    }
  }

  /** With 0 for any that rounding explains. */
  private static double[] cosines(ThinMatrix matrix, Iterate iterate) {
    double yNorm = Vectors.norm(iterate.y);
    double[] cosines = new double[matrix.size()];
    for (int j = 0; j < cosines.length; j++) {
      double cosine = Math.abs(iterate.z[j]) / (yNorm * matrix.column(j).unprojectedNorm());
      cosines[j] = cosine > Rounding.ORTHOGONAL / 64 ? cosine : 0;
    }
    return cosines;
  }
}
