package sparksmop.internal.matrix.poly;

import java.io.Serializable;
import java.math.BigInteger;
import java.util.Arrays;
import sparksmop.InvalidInputException;

/** All monomials of degree 0 to D, by degree and then lexicographically: 1, a, b, a², ab, b², … */
public record Monomials(int width, int degree) implements Serializable {

  /** Counts for few variables, where degrees are high and numbering is otherwise slow. */
  private static final long[][] SMALL_COUNTS = pascal(128, 12);

  public long count() {
    return exactDegree(width + 1, degree);
  }

  /** The variables of a monomial, ascending, each as often as its power. */
  public int[] variables(long index) {
    int order = 0;
    while (index >= exactDegree(width, order)) {
      index -= exactDegree(width, order++);
    }
    int[] variables = new int[order];
    int first = 0;
    for (int place = 0; place < order; place++) {
      int left = order - place;
      long all = exactDegree(width - first, left);
      int low = first;
      int high = width - 1;
      while (low < high) {
        int middle = (low + high + 1) >>> 1;
        if (all - exactDegree(width - middle, left) <= index) {
          low = middle;
        } else {
          high = middle - 1;
        }
      }
      index -= all - exactDegree(width - low, left);
      first = low;
      variables[place] = low;
    }
    return variables;
  }

  /** The inverse of {@link #variables}. */
  public long index(int[] variables) {
    int order = variables.length;
    long index = order == 0 ? 0 : exactDegree(width + 1, order - 1);
    int first = 0;
    for (int place = 0; place < order; place++) {
      int left = order - place;
      index += exactDegree(width - first, left) - exactDegree(width - variables[place], left);
      first = variables[place];
    }
    return index;
  }

  /** How many monomials in so many variables have exactly this degree. */
  public static long exactDegree(int variables, int degree) {
    if (degree < SMALL_COUNTS.length && variables < SMALL_COUNTS[degree].length) {
      return SMALL_COUNTS[degree][variables];
    }
    long count = 1;
    for (int i = 1; i <= degree; i++) {
      long factor = variables - 1L + i;
      if (Math.multiplyHigh(count, factor) == 0 && count * factor >= 0) {
        count = count * factor / i;
        continue;
      }
      BigInteger wide =
          BigInteger.valueOf(count)
              .multiply(BigInteger.valueOf(factor))
              .divide(BigInteger.valueOf(i));
      if (wide.bitLength() > 62) {
        throw new InvalidInputException(
            "--poly-degree " + degree + " gives more than 2^62 columns; lower it");
      }
      count = wide.longValue();
    }
    return count;
  }

  private static long[][] pascal(int variables, int degree) {
    long[][] counts = new long[degree + 1][variables + 1];
    Arrays.fill(counts[0], 1);
    for (int d = 1; d <= degree; d++) {
      for (int v = 1; v <= variables; v++) {
        counts[d][v] = counts[d][v - 1] + counts[d - 1][v];
      }
    }
    return counts;
  }
}
