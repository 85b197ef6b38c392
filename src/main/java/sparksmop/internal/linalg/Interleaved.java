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
