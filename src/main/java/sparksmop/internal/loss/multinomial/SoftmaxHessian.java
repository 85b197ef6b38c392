package sparksmop.internal.loss.multinomial;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import sparksmop.internal.linalg.DesignVector;
import sparksmop.internal.linalg.Products;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.linalg.newton.Cholesky;
import sparksmop.internal.loss.Hessian;
import sparksmop.internal.loss.Likelihood;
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

  /** Stops the coefficient of a level that lacks a class, before rounding would steer it. */
  private static final double RIDGE = 1e-12;

  /** The Gram matrix is summed over so many rows at a time. */
  private static final int SLAB = 2048;

  private final WeightedSpace space;
  private final int rows;
  private final int classes;

  /** By class: its rows, and every row's probability of it. */
  private final int[][] members;

  private final double[][] probabilities;

  /** Each row's probability of the classes that are not its own. */
  private final double[] others;

  /** Orthonormal, and the same for every class. */
  private final List<double[]> basis;

  private final Cholesky gram = new Cholesky();

  /** Writes one class's part of some vector to an array. */
  private interface ByClass {
    void write(int k, double[] part);
  }

  SoftmaxHessian(int[][] members, double[] residuals, WeightedSpace space) {
    this.space = space;
    this.members = members;
    classes = members.length;
    rows = residuals.length / classes;
    probabilities = new double[classes][];
    others = new double[rows];
    double[] own = new double[rows];
    for (int k = 0; k < classes; k++) {
      double[] p = Arrays.copyOfRange(residuals, k * rows, (k + 1) * rows);
      for (int i : members[k]) {
        own[i] = Math.max(LEAST_OWN, 1 - p[i]);
        p[i] = 0;
      }
      for (int i = 0; i < rows; i++) {
        p[i] = Math.max(Likelihood.LEAST_CURVATURE, -p[i]);
        others[i] += p[i];
      }
      Arrays.stream(members[k]).forEach(i -> p[i] = own[i]);
      probabilities[k] = p;
    }
    double[] scales = Vectors.over(Vectors.filled(rows, 1), Vectors.plus(own, 1, others));
    Vectors.multiply(scales, others);
    Arrays.stream(probabilities).forEach(p -> Vectors.multiply(scales, p));
    basis = space.span(0).basis();
    double[][] entries = freeGram();
    gram.extend(entries.length, (i, row) -> System.arraycopy(entries[i], 0, row, 0, i + 1));
  }

  @Override
  public double[] image(double[] fit) {
    return addLessMean(this::roots, parts(fit), new double[fit.length]);
  }

  @Override
  public double[] standingFor(double[] dual) {
    return space.byLabel(k -> Vectors.over(space.part(dual, k), roots(k)));
  }

  @Override
  public double[] dual(double[] u) {
    return addPull(parts(standingFor(u)), new double[u.length]);
  }

  @Override
  public void confine(double[] u) {
    if (!basis.isEmpty()) {
      addLessMean(this::roots, negated(gram.solve(products(dual(u)), 0)), u);
    }
  }

  @Override
  public double[] fitFree(double[] fit) {
    return coefficients(gram.solve(products(addPull(parts(fit), new double[fit.length])), 0));
  }

  @Override
  public FreeStep freeStep(double[] dual) {
    double[] products = products(dual);
    double[] multiples = gram.solve(products, 0);
    double[] rest = addPull(negated(multiples), dual.clone());
    return new FreeStep(coefficients(multiples), rest, Vectors.dot(multiples, products));
  }

  @Override
  public double[] reducedTimes(double[] fit) {
    double[] pull = addPull(parts(fit), new double[fit.length]);
    return basis.isEmpty() ? pull : addPull(negated(gram.solve(products(pull), 0)), pull);
  }

  private double[] roots(int k) {
    return Vectors.roots(probabilities[k]);
  }

  private ByClass parts(double[] v) {
    return (k, part) -> System.arraycopy(v, k * rows, part, 0, rows);
  }

  /** Minus the sum of the basis vectors times each class's multiples. */
  private ByClass negated(double[] multiples) {
    return (k, part) -> {
      Arrays.fill(part, 0);
      for (int a = 0; a < basis.size(); a++) {
        Vectors.add(-multiples[a * classes + k], basis.get(a), part);
      }
    };
  }

  /** Adds the Hessian times v to a sum, and returns that. */
  private double[] addPull(ByClass v, double[] sum) {
    return addLessMean(k -> probabilities[k], v, sum);
  }

  /** The same for factor · (v − the row's mean of v under its probabilities). */
  private double[] addLessMean(IntFunction<double[]> factors, ByClass v, double[] sum) {
    // Measured from the row's own class, a probability near 1 cancels no digits.
    double[] origins = new double[rows];
    double[] means = new double[rows];
    double[] part = new double[rows];
    for (int k = 0; k < classes; k++) {
      v.write(k, part);
      for (int i : members[k]) {
        origins[i] = part[i];
        part[i] = 0;
      }
      Vectors.addProducts(probabilities[k], part, means);
    }
    Vectors.add(-1, Vectors.times(others, origins), means);
    double[] total = new double[rows];
    for (int k = 0; k < classes; k++) {
      v.write(k, part);
      System.arraycopy(sum, k * rows, total, 0, rows);
      addDifferences(factors.apply(k), part, origins, means, total);
      System.arraycopy(total, 0, sum, k * rows, rows);
    }
    return sum;
  }

  private static void addDifferences(
      double[] factors, double[] v, double[] origins, double[] means, double[] sum) {
    for (int i = 0; i < sum.length; i++) {
      sum[i] += factors[i] * (v[i] - origins[i] - means[i]);
    }
  }

  /** The products of the basis vectors with each class's part of a dual vector. */
  private double[] products(double[] dual) {
    double[] products = new double[basis.size() * classes];
    double[] part = new double[rows];
    for (int k = 0; k < classes; k++) {
      parts(dual).write(k, part);
      for (int a = 0; a < basis.size(); a++) {
        products[a * classes + k] = Vectors.dot(basis.get(a), part);
      }
    }
    return products;
  }

  /** The free coefficients that go with multiples of the basis vectors. */
  private double[] coefficients(double[] multiples) {
    return space.freeByLabel(
        k ->
            space
                .span(0)
                .multiples(
                    IntStream.range(0, basis.size())
                        .mapToDouble(a -> multiples[a * classes + k])
                        .toArray()));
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
          return DesignVector.dense(
              Vectors.times(
                  Arrays.copyOfRange(basis.get(i / classes), top, top + height),
                  Arrays.copyOfRange(probabilities[i % classes], top, top + height)));
        });
    return Products.lowerGram(vectors, height);
  }
}
