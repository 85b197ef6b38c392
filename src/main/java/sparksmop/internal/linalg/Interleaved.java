package sparksmop.internal.linalg;

/**
 * Vectors with an entry for each column and label, in which a column's entries stand together. The
 * width is the number of labels.
 */
public final class Interleaved {
  private Interleaved() {}

  /** The entries of some columns. */
  public static double[] gather(double[] x, int[] columns, int width) {
    if (width == 1) {
      return Vectors.gather(x, columns);
    }
    double[] part = new double[width * columns.length];
    for (int i = 0; i < columns.length; i++) {
      System.arraycopy(x, width * columns[i], part, width * i, width);
    }
    return part;
  }

  /** The inverse of {@link #gather}. */
  public static void scatter(double[] part, int[] columns, int width, double[] x) {
    for (int i = 0; i < columns.length; i++) {
      for (int k = 0; k < width; k++) {
        x[width * columns[i] + k] = part[width * i + k];
      }
    }
  }

  /** For each column, the product of its entries in x and in y. */
  public static double[] dots(double[] x, double[] y, int width) {
    if (width == 1) {
      return Vectors.times(x, y);
    }
    double[] dots = new double[x.length / width];
    for (int i = 0; i < dots.length; i++) {
      double sum = 0;
      for (int k = width * i; k < width * (i + 1); k++) {
        sum += x[k] * y[k];
      }
      dots[i] = sum;
    }
    return dots;
  }

  /** The length of each column's entries. */
  public static double[] norms(double[] x, int width) {
    double[] norms = width == 1 ? new double[x.length] : dots(x, x, width);
    for (int i = 0; i < norms.length; i++) {
      norms[i] = width == 1 ? Math.abs(x[i]) : Math.sqrt(norms[i]);
    }
    return norms;
  }

  /** From a vector for each label. May be the one array given. */
  public static double[] of(double[][] vectors) {
    if (vectors.length == 1) {
      return vectors[0];
    }
    double[] joined = new double[vectors.length * vectors[0].length];
    for (int k = 0; k < vectors.length; k++) {
      for (int i = 0; i < vectors[k].length; i++) {
        joined[vectors.length * i + k] = vectors[k][i];
      }
    }
    return joined;
  }

  /** The inverse of {@link #of}, for so many vectors. */
  public static double[][] separated(double[] joined, int count) {
    double[][] vectors = new double[count][joined.length / count];
    for (int k = 0; k < count; k++) {
      for (int i = 0; i < vectors[k].length; i++) {
        vectors[k][i] = joined[count * i + k];
      }
    }
    return vectors;
  }
}
