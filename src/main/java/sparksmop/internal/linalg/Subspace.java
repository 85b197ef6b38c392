package sparksmop.internal.linalg;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The span of some vectors, by Gram-Schmidt run twice, which is orthogonal to rounding. */
public final class Subspace {
  /** What is left of a vector in the span, over the lengths of the terms that make it up. */
  static final double ROUNDING = 4 * Vectors.EPSILON;

  /** No more than this share of a vector counts as rounding, however its terms cancel. */
  public static final double MOST_ROUNDING = 5e-12;

  private final List<double[]> basis = new ArrayList<>();
  private final List<double[]> triangle = new ArrayList<>();
  private final int[] spanning;
  private final double[] lengths;
  private final int vectorCount;

  /** A vector that depends on those before it is passed over. */
  public Subspace(List<double[]> vectors) {
    vectorCount = vectors.size();
    spanning = new int[vectorCount];
    lengths = vectors.stream().mapToDouble(Vectors::norm).toArray();
    for (int i = 0; i < vectorCount; i++) {
      double[] rest = vectors.get(i).clone();
      double[] coordinates = Arrays.copyOf(removeFrom(rest), rank() + 1);
      double length = Vectors.norm(rest);
      if (!isRounding(length, coordinates, lengths[i])) {
        coordinates[rank()] = length;
        spanning[rank()] = i;
        triangle.add(coordinates);
        Vectors.scale(1 / length, rest);
        basis.add(rest);
      }
    }
  }

  /** Orthonormal vectors that span it. Not to be written to. */
  public List<double[]> basis() {
    return basis;
  }

  public int rank() {
    return basis.size();
  }

  /** Whether an original vector is independent of those before it. */
  public boolean isSpanning(int vector) {
    return Arrays.binarySearch(spanning, 0, rank(), vector) >= 0;
  }

  /** Makes x orthogonal to the span, and returns the coordinates of what was removed. */
  public double[] removeFrom(double[] x) {
    double[] coordinates = new double[rank()];
    for (int sweep = 0; sweep < 2; sweep++) {
      for (int i = 0; i < coordinates.length; i++) {
        double share = Vectors.dot(basis.get(i), x);
        Vectors.add(-share, basis.get(i), x);
        coordinates[i] += share;
      }
    }
    return coordinates;
  }

  /** The coordinates of a sparse vector's projection. */
  public double[] coordinates(int[] rows, double[] values) {
    double[] coordinates = new double[rank()];
    Arrays.setAll(coordinates, i -> DesignVector.sparseDot(rows, values, basis.get(i)));
    return coordinates;
  }

  /** The multiples of the original vectors whose sum is nearest to x; 0 for a dependent one. */
  public double[] fit(double[] x) {
    return multiples(removeFrom(x.clone()));
  }

  /** The vector in the span whose products with the independent original vectors are these. */
  public double[] withProducts(double[] products, int length) {
    double[] x = new double[length];
    double[] coordinates = new double[rank()];
    for (int i = 0; i < coordinates.length; i++) {
      double[] column = triangle.get(i);
      coordinates[i] =
          (products[spanning[i]] - Kernels.BEST.dot(column, coordinates, i)) / column[i];
      Vectors.add(coordinates[i], basis.get(i), x);
    }
    return x;
  }

  /**
   * As {@link #removeFrom}, but leaves exactly 0, and returns true, if x was in the span to
   * rounding.
   */
  public boolean absorb(double[] x) {
    double length = Vectors.norm(x);
    double[] coordinates = removeFrom(x);
    boolean inSpan = isRounding(Vectors.norm(x), coordinates, length);
    if (inSpan) {
      Arrays.fill(x, 0);
    }
    return inSpan;
  }

  private boolean isRounding(double rest, double[] coordinates, double length) {
    if (rest > MOST_ROUNDING * length) {
      return false;
    }
    double terms =
        Arrays.stream(Vectors.times(multiples(coordinates.clone()), lengths)).map(Math::abs).sum();
    return rest <= ROUNDING * (length + terms);
  }

  /** The multiples of the original vectors for these coordinates, which it uses up. */
  public double[] multiples(double[] coordinates) {
    double[] multiples = new double[vectorCount];
    for (int i = rank() - 1; i >= 0; i--) {
      double multiple = coordinates[i] / triangle.get(i)[i];
      Kernels.BEST.axpy(-multiple, triangle.get(i), coordinates, i);
      multiples[spanning[i]] = multiple;
    }
    return multiples;
  }
}
