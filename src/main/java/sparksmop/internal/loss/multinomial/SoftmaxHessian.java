package sparksmop.internal.loss.multinomial;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import sparksmop.internal.linalg.DesignVector;
import sparksmop.internal.linalg.Products;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.linalg.newton.Cholesky;
import sparksmop.internal.loss.Hessian;
import sparksmop.internal.loss.WeightedSpace;

/**
 * A row with the probabilities p has the Hessian diag(p) − ppᵀ. Its root takes a change of the
 * predictors to √p · (change − its mean under p).
 *
 * <p>The images of the free vectors would each be as long as all classes' rows. So they are
 * projected out through their Gram matrix, which has a row for each free vector and class.
 */
final class SoftmaxHessian implements Hessian {
  /** A row's own class has at least this probability, which bounds its Newton step. */
  private static final double LEAST_OWN = 1e-3;

  /** Keeps a class that a row rules out from dividing by 0. */
  private static final double LEAST = 1e-100;

  /** Stops the coefficient of a level that lacks a class, before rounding would steer it. */
  private static final double RIDGE = 1e-12;

  /** The Gram matrix is summed over so many rows at a time. */
  private static final int SLAB = 2048;

  private final WeightedSpace space;
  private final int rows;
  private final int classes;

  /** Where each row has its own class. */
  private final int[] own;

  private final double[] probabilities;
  private final double[] roots;

  /** Orthonormal, and the same for every class. */
  private final List<double[]> basis;

  private final Cholesky gram = new Cholesky();

  SoftmaxHessian(double[] classOf, double[] residuals, WeightedSpace space) {
    this.space = space;
    rows = classOf.length;
    classes = space.labels();
    probabilities = new double[residuals.length];
    for (int i = 0; i < residuals.length; i++) {
      probabilities[i] = Math.max(LEAST, -residuals[i]);
    }
    own = IntStream.range(0, rows).map(i -> i + rows * (int) classOf[i]).toArray();
    for (int entry : own) {
      probabilities[entry] = Math.max(LEAST_OWN, 1 - residuals[entry]);
    }
    double[] totals = Softmax.rowSums(probabilities, rows);
    roots = new double[residuals.length];
    for (int first = 0; first < roots.length; first += rows) {
      for (int i = 0; i < rows; i++) {
        probabilities[first + i] /= totals[i];
        roots[first + i] = Math.sqrt(probabilities[first + i]);
      }
    }
    basis = space.span(0).basis();
    double[][] entries = freeGram();
    gram.extend(entries.length, (i, row) -> System.arraycopy(entries[i], 0, row, 0, i + 1));
  }

  @Override
  public double[] image(double[] change) {
    return imageOfWeighted(space.weighted(change));
  }

  @Override
  public double[] target(double[] residuals) {
    return Vectors.over(space.weighted(residuals), roots);
  }

  @Override
  public double[] residuals(double[] u) {
    return space.unweighted(weightedResiduals(u));
  }

  @Override
  public void confine(double[] u) {
    if (!basis.isEmpty()) {
      Vectors.add(-1, imageOfWeighted(nearestFree(u)), u);
    }
  }

  @Override
  public double[] fitFree(double[] u) {
    return space.fitWeighted(nearestFree(u));
  }

  private double[] imageOfWeighted(double[] change) {
    return lessMean(roots, change);
  }

  private double[] weightedResiduals(double[] u) {
    return lessMean(probabilities, Vectors.over(u, roots));
  }

  /** factor · (v − the row's mean of v under its probabilities). */
  private double[] lessMean(double[] factors, double[] v) {
    // Measured from the row's own class, a probability near 1 cancels no digits.
    double[] origins = Vectors.gather(v, own);
    double[] means = new double[rows];
    for (int first = 0; first < v.length; first += rows) {
      for (int i = 0; i < rows; i++) {
        means[i] += probabilities[first + i] * (v[first + i] - origins[i]);
      }
    }
    double[] rest = new double[v.length];
    for (int first = 0; first < v.length; first += rows) {
      for (int i = 0; i < rows; i++) {
        rest[first + i] = factors[first + i] * (v[first + i] - origins[i] - means[i]);
      }
    }
    return rest;
  }

  /** The weighted combination of the free vectors whose image is nearest to u. */
  private double[] nearestFree(double[] u) {
    double[] gradient = weightedResiduals(u);
    double[] products = new double[basis.size() * classes];
    for (int k = 0; k < classes; k++) {
      double[] own = space.part(gradient, k);
      for (int a = 0; a < basis.size(); a++) {
        products[a * classes + k] = Vectors.dot(basis.get(a), own);
      }
    }
    double[] multiples = gram.solve(products, 0);
    double[] combination = new double[u.length];
    for (int k = 0; k < classes; k++) {
      double[] own = new double[rows];
      for (int a = 0; a < basis.size(); a++) {
        Vectors.add(multiples[a * classes + k], basis.get(a), own);
      }
      System.arraycopy(own, 0, combination, k * rows, rows);
    }
    return combination;
  }

  /** Basis vector a of class k has the row a · classes + k. */
  private double[][] freeGram() {
    int size = basis.size() * classes;
    double[][] entries = new double[size][size];
    for (int top = 0; top < rows && size > 0; top += SLAB) {
      double[][] products = productsOfSlab(top, Math.min(SLAB, rows - top));
      for (int i = 0; i < size; i++) {
        for (int j = 0; j < size; j++) {
          entries[i][j] -= products[Math.max(i, j)][Math.min(i, j)];
        }
      }
    }
    // Each row of a row's Hessian adds up to 0, which gives p − p² with no cancellation.
    double trace = 0;
    for (int i = 0; i < size; i++) {
      for (int first = 0; first < size; first += classes) {
        entries[i][first + i % classes] = 0;
        entries[i][first + i % classes] = -Arrays.stream(entries[i], first, first + classes).sum();
      }
      trace += entries[i][i];
    }
    // Moving all classes alike changes nothing. A stiffness along that move keeps it out of a step.
    for (int i = 0; i < size; i++) {
      for (int k = 0; k < classes; k++) {
        entries[i][i - i % classes + k] += trace / size / classes;
      }
      entries[i][i] += RIDGE * trace / size;
    }
    return entries;
  }

  /** The products among the basis vectors times each class's probabilities. */
  private double[][] productsOfSlab(int top, int height) {
    DesignVector[] vectors = new DesignVector[basis.size() * classes];
    Arrays.setAll(
        vectors,
        i -> {
          int first = i % classes * rows + top;
          return DesignVector.dense(
              Vectors.times(
                  Arrays.copyOfRange(basis.get(i / classes), top, top + height),
                  Arrays.copyOfRange(probabilities, first, first + height)));
        });
    return Products.lowerGram(vectors, height);
  }
}
