package sparksmop.internal.linalg.newton;

import static sparksmop.internal.linalg.Kernels.TILE;

import java.util.Arrays;
import sparksmop.internal.linalg.Kernels;
import sparksmop.internal.linalg.Parallel;
import sparksmop.internal.linalg.Vectors;

/** A factor L, with LLᵀ positive definite, whose rows can be appended and deleted. */
public final class Cholesky {
  /** Rows are padded with zeros to a multiple of this, so that kernels need no scalar tail. */
  private static final int PADDING = 8;

  /** Rows eliminated in one sweep over the earlier ones, so that those are read less often. */
  private static final int PANEL = 4 * TILE;

  /** A pivot below this share of its diagonal entry is rounding error. */
  private static final double LEAST_PIVOT = 4 * Vectors.EPSILON;

  /** A rotation of one entry takes about as long as this many multiply-adds of a tile. */
  private static final int ROTATION_COST = 12;

  /** Writes entries 0 to i of row i of the matrix being factored. */
  public interface RowSource {
    void fill(int i, double[] row);
  }

  private double[][] rows = new double[0][];
  private double[] inverseDiagonal = {};
  private int size;

  public int size() {
    return size;
  }

  private void truncate(int newSize) {
    Arrays.fill(rows, newSize, size, null);
    size = newSize;
  }

  /** Extends the factor to a matrix of the new size. A dependent row is damped, not refused. */
  public void extend(int newSize, RowSource source) {
    if (rows.length < newSize + TILE) {
      rows = Arrays.copyOf(rows, newSize * 3 / 2 + TILE);
      inverseDiagonal = Arrays.copyOf(inverseDiagonal, rows.length);
    }
    double[][] entries = new double[Math.min(panelAt(newSize), newSize - size)][newSize];
    while (size < newSize) {
      int count = Math.min(panelAt(size), newSize - size);
      for (int i = 0; i < count; i++) {
        source.fill(size + i, entries[i]);
        rows[size + i] = new double[padded(size + count)];
      }
      appendPanel(entries, count);
    }
  }

  /** Once rows are long, two panels go at once, on two cores. */
  private static int panelAt(int row) {
    return Parallel.parts((long) row * row) > 1 ? 2 * PANEL : PANEL;
  }

  /** Computes the first so many entries, a multiple of four, of some of the new rows. */
  private void eliminate(double[][] entries, int from, int to, int tiled) {
    int first = size;
    double[] tile = new double[TILE * TILE];
    for (int j = 0; j < tiled; j += TILE) {
      int i = from;
      for (; i + TILE <= to; i += TILE) {
        Kernels.BEST.dotTile(rows, first + i, rows, j, padded(j), tile);
        for (int k = 0; k < TILE; k++) {
          finishFour(rows[first + i + k], entries[i + k], j, tile, TILE * k);
        }
      }
      for (; i < to; i++) {
        Kernels.BEST.dotFour(rows, j, rows[first + i], padded(j), tile, 0);
        finishFour(rows[first + i], entries[i], j, tile, 0);
      }
    }
  }

  private void appendPanel(double[][] entries, int count) {
    int tiled = size - size % TILE;
    Parallel.forEach(
        (count + PANEL - 1) / PANEL,
        part -> eliminate(entries, part * PANEL, Math.min(count, (part + 1) * PANEL), tiled));
    for (int i = 0; i < count; i++, size++) {
      double[] row = rows[size];
      for (int j = tiled; j < size; j++) {
        row[j] = (entries[i][j] - Kernels.BEST.dot(row, rows[j], padded(j))) * inverseDiagonal[j];
      }
      double diagonal = entries[i][size];
      double pivot = diagonal - Kernels.BEST.dot(row, row, padded(size));
      // A clearly negative pivot shows how large the error is; a smaller one would amplify it.
      row[size] = Math.sqrt(Math.max(Math.abs(pivot), LEAST_PIVOT * diagonal));
      inverseDiagonal[size] = row[size] > 0 ? 1 / row[size] : 0;
    }
  }

  /** Forward substitution for entries j to j + 3, given their products over the entries before. */
  private void finishFour(double[] x, double[] rhs, int j, double[] dots, int at) {
    double[] second = rows[j + 1];
    double[] third = rows[j + 2];
    double[] fourth = rows[j + 3];
    double a = (rhs[j] - dots[at]) * inverseDiagonal[j];
    double b = (rhs[j + 1] - dots[at + 1] - second[j] * a) * inverseDiagonal[j + 1];
    double c =
        (rhs[j + 2] - dots[at + 2] - third[j] * a - third[j + 1] * b) * inverseDiagonal[j + 2];
    x[j] = a;
    x[j + 1] = b;
    x[j + 2] = c;
    x[j + 3] =
        (rhs[j + 3] - dots[at + 3] - fourth[j] * a - fourth[j + 1] * b - fourth[j + 2] * c)
            * inverseDiagonal[j + 3];
  }

  /** The memory that a factor of so many rows takes. */
  public static long bytes(int rows) {
    return (long) Double.BYTES * rows * rows / 2;
  }

  /**
   * Takes out the marked rows, and any beyond the marks. Where rotating them out would take longer
   * than making the later rows again, it drops those too.
   */
  public void delete(boolean[] leaving) {
    truncate(cheapestCut(leaving));
    // Last first, so that no rotation is spent on a row that leaves.
    for (int i = size - 1; i >= 0; i--) {
      if (leaving[i]) {
        delete(i);
      }
    }
  }

  private static int cheapestCut(boolean[] leaving) {
    int best = 0;
    double cost = 0;
    double least = 0;
    double rotations = 0;
    int deleted = 0;
    for (int i = 0; i < leaving.length; i++) {
      if (leaving[i]) {
        deleted++;
      } else {
        rotations += deleted;
        cost += ROTATION_COST * rotations - 0.5 * (i - deleted + 1.0) * (i - deleted + 1.0);
      }
      if (cost <= least) {
        least = cost;
        best = i + 1;
      }
    }
    return best;
  }

  /** Removes row and column i of the factored matrix, by Givens rotations. */
  private void delete(int i) {
    size--;
    System.arraycopy(rows, i + 1, rows, i, size - i);
    double[] cos = new double[size];
    double[] sin = new double[size];
    for (int k = i; k < size; k += TILE) {
      int count = Math.min(TILE, size - k);
      int rotated = i;
      if (count == TILE) {
        rotateFour(k, i, cos, sin);
        rotated = k;
      }
      for (int r = k; r < k + count; r++) {
        double[] row = rows[r];
        double carried = row[rotated];
        for (int j = rotated; j < r; j++) {
          double next = row[j + 1];
          row[j] = cos[j] * carried + sin[j] * next;
          carried = cos[j] * next - sin[j] * carried;
        }
        row[r] = Math.sqrt(carried * carried + row[r + 1] * row[r + 1]);
        inverseDiagonal[r] = row[r] > 0 ? 1 / row[r] : 0;
        cos[r] = carried * inverseDiagonal[r];
        sin[r] = row[r + 1] * inverseDiagonal[r];
        row[r + 1] = 0;
      }
    }
  }

  /** Each row's rotations form one chain of dependent sums, so four rows run side by side. */
  private void rotateFour(int k, int from, double[] cos, double[] sin) {
    double[] first = rows[k];
    double[] second = rows[k + 1];
    double[] third = rows[k + 2];
    double[] fourth = rows[k + 3];
    double a = first[from];
    double b = second[from];
    double c = third[from];
    double d = fourth[from];
    for (int j = from; j < k; j++) {
      double cosine = cos[j];
      double sine = sin[j];
      double nextA = first[j + 1];
      double nextB = second[j + 1];
      double nextC = third[j + 1];
      double nextD = fourth[j + 1];
      first[j] = cosine * a + sine * nextA;
      second[j] = cosine * b + sine * nextB;
      third[j] = cosine * c + sine * nextC;
      fourth[j] = cosine * d + sine * nextD;
      a = cosine * nextA - sine * a;
      b = cosine * nextB - sine * b;
      c = cosine * nextC - sine * c;
      d = cosine * nextD - sine * d;
    }
    first[k] = a;
    second[k] = b;
    third[k] = c;
    fourth[k] = d;
  }

  /** The x with LLᵀx = rhs, less the solution of so many of the first equations alone. */
  public double[] solve(double[] rhs, int given) {
    double[] x = new double[padded(size)];
    double[] dots = new double[TILE];
    for (int j = 0; j + TILE <= size; j += TILE) {
      Kernels.BEST.dotFour(rows, j, x, padded(j), dots, 0);
      finishFour(x, rhs, j, dots, 0);
    }
    int tiled = size - size % TILE;
    for (int j = tiled; j < size; j++) {
      x[j] = (rhs[j] - Kernels.BEST.dot(rows[j], x, j)) * inverseDiagonal[j];
    }
    Arrays.fill(x, 0, given, 0);
    double[] negated = new double[size];
    substituteBack(x, tiled, size, 0, negated);
    for (int corner = tiled - TILE; corner >= 0; corner -= TILE) {
      substituteBack(x, corner, corner + TILE, corner, negated);
      Kernels.BEST.axpyFour(negated, rows, corner, x, corner);
    }
    return Arrays.copyOf(x, size);
  }

  /** Solves for entries [first, end), and takes them out of those from the corner on. */
  private void substituteBack(double[] x, int first, int end, int corner, double[] negated) {
    for (int i = end - 1; i >= first; i--) {
      x[i] *= inverseDiagonal[i];
      negated[i] = -x[i];
      for (int j = corner; j < i; j++) {
        x[j] += negated[i] * rows[i][j];
      }
    }
  }

  private static int padded(int length) {
    return (length + PADDING - 1) / PADDING * PADDING;
  }
}
