package sparksmop.internal.linalg;

import java.util.Arrays;
import java.util.List;

/** Small operations on whole arrays. */
public final class Vectors {
  /** The spacing of doubles at 1. */
  public static final double EPSILON = Math.ulp(1.0);

  private Vectors() {}

  public static double dot(double[] x, double[] y) {
    return Kernels.BEST.dot(x, y, x.length);
  }

  public static double norm(double[] x) {
    return Math.sqrt(dot(x, x));
  }

  /** y += a·x. */
  public static void add(double a, double[] x, double[] y) {
    Kernels.BEST.axpy(a, x, y, x.length);
  }

  /** A new vector y + a·x. */
  public static double[] plus(double[] y, double a, double[] x) {
    double[] sum = y.clone();
    add(a, x, sum);
    return sum;
  }

  public static double[] scaled(double a, double[] x) {
    double[] product = new double[x.length];
    add(a, x, product);
    return product;
  }

  /** Multiplies x by a. */
  public static void scale(double a, double[] x) {
    for (int i = 0; i < x.length; i++) {
      x[i] *= a;
    }
  }

  /** The product entry by entry. */
  public static double[] times(double[] x, double[] y) {
    double[] product = new double[x.length];
    for (int i = 0; i < x.length; i++) {
      product[i] = x[i] * y[i];
    }
    return product;
  }

  /** Multiplies each entry of y by that of x. */
  public static void multiply(double[] x, double[] y) {
    for (int i = 0; i < y.length; i++) {
      y[i] *= x[i];
    }
  }

  /** Adds the products of the entries of x and y to a sum's. */
  public static void addProducts(double[] x, double[] y, double[] sum) {
    for (int i = 0; i < sum.length; i++) {
      sum[i] += x[i] * y[i];
    }
  }

  /** The quotient entry by entry. */
  public static double[] over(double[] x, double[] y) {
    double[] quotient = new double[x.length];
    for (int i = 0; i < x.length; i++) {
      quotient[i] = x[i] / y[i];
    }
    return quotient;
  }

  /** The square root of each entry. */
  public static double[] roots(double[] x) {
    double[] roots = new double[x.length];
    for (int i = 0; i < x.length; i++) {
      roots[i] = Math.sqrt(x[i]);
    }
    return roots;
  }

  public static double[] filled(int length, double value) {
    double[] x = new double[length];
    Arrays.fill(x, value);
    return x;
  }

  public static double[] gather(double[] x, int[] positions) {
    double[] part = new double[positions.length];
    for (int i = 0; i < part.length; i++) {
      part[i] = x[positions[i]];
    }
    return part;
  }

  /** The inverse of {@link #gather}. */
  public static void scatter(double[] part, int[] positions, double[] x) {
    for (int i = 0; i < part.length; i++) {
      x[positions[i]] = part[i];
    }
  }

  /** A new vector with each entry at its position, where the positions are a permutation. */
  public static double[] permuted(double[] x, int[] positions) {
    double[] placed = new double[x.length];
    scatter(x, positions, placed);
    return placed;
  }

  /** The first entries of some vectors, then the second ones, and so on. */
  public static double[] interleaved(double[][] vectors) {
    double[] joined = new double[vectors.length * vectors[0].length];
    Arrays.setAll(joined, i -> vectors[i % vectors.length][i / vectors.length]);
    return joined;
  }

  /** The vectors, one after another. */
  public static double[] joined(List<double[]> parts) {
    double[] joined = new double[parts.stream().mapToInt(part -> part.length).sum()];
    int at = 0;
    for (double[] part : parts) {
      System.arraycopy(part, 0, joined, at, part.length);
      at += part.length;
    }
    return joined;
  }

  /** One of the equal parts that a vector lists in turn; the same array if it has only one. */
  public static double[] part(double[] x, int which, int length) {
    return length == x.length ? x : Arrays.copyOfRange(x, which * length, (which + 1) * length);
  }

  /** The positions of the non-zeros. */
  public static int[] support(double[] x) {
    int[] positions = new int[x.length];
    int count = 0;
    for (int i = 0; i < x.length; i++) {
      if (x[i] != 0) {
        positions[count++] = i;
      }
    }
    return Arrays.copyOf(positions, count);
  }

  public static double sumOfMagnitudes(double[] x) {
    double sum = 0;
    for (double value : x) {
      sum += Math.abs(value);
    }
    return sum;
  }

  public static double largestMagnitude(double[] x) {
    double largest = 0;
    for (double value : x) {
      // Math.max is several times slower here. This way too, a NaN stays.
      largest = Math.abs(value) <= largest || Double.isNaN(largest) ? largest : Math.abs(value);
    }
    return largest;
  }

  public static double max(double[] x) {
    double largest = 0;
    for (double value : x) {
      largest = Math.max(largest, value);
    }
    return largest;
  }
}
