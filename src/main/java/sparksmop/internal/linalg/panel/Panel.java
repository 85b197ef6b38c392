package sparksmop.internal.linalg.panel;

import static sparksmop.internal.linalg.panel.PanelKernels.TILE;

import java.util.function.IntUnaryOperator;
import sparksmop.internal.linalg.Kernels;
import sparksmop.internal.linalg.panel.PanelKernels.Dense;

/**
 * Some vectors interleaved row by row, so that one entry of a column meets all of them in a few
 * instructions. It multiplies up to {@link #BATCH} columns at a time, and is for one thread.
 */
public final class Panel {
  /** The most vectors: three registers by four columns, with their operands, fill those of AVX2. */
  public static final int WIDEST = 3 * PanelKernels.BEST.lanes();

  /** The most columns in one product. Their results stay in the first-level cache. */
  public static final int BATCH = 64;

  /** With fewer vectors than this, most of a dense product's arithmetic is spent on padding. */
  public static final int FEWEST = PanelKernels.BEST.lanes() / 2;

  /** So many rows of the panel and of a tile of columns stay in a core's own caches. */
  private static final int SLAB_ROWS = 512;

  private final double[] values;
  private final int rows;
  private final int count;
  private final int width;
  private final double[] products;
  private double[] partial = {};
  private double[] decoded = {};

  /** Columns that are decoded or copied on the way to a product. */
  public interface Slabs {
    /** Writes so many rows of a column. There is room for a multiple of 32, as the top is one. */
    void copy(int column, int top, int height, double[] out, int at);
  }

  /** Interleaves so many of the vectors, from the first on. */
  public Panel(double[][] vectors, int first, int count) {
    int lanes = PanelKernels.BEST.lanes();
    this.count = count;
    rows = vectors[first].length;
    width = (count + lanes - 1) / lanes * lanes;
    values = new double[Math.multiplyExact(rows, width)];
    products = new double[BATCH * width];
    for (int top = 0; top < rows; top += BATCH) {
      for (int lane = 0; lane < count; lane++) {
        double[] vector = vectors[first + lane];
        for (int row = top, end = Math.min(top + BATCH, rows); row < end; row++) {
          values[row * width + lane] = vector[row];
        }
      }
    }
  }

  /** The same vectors, for another thread. */
  public Panel(Panel shared) {
    values = shared.values;
    rows = shared.rows;
    count = shared.count;
    width = shared.width;
    products = new double[BATCH * width];
  }

  /** The number of vectors. */
  public int count() {
    return count;
  }

  /** The number of vectors, rounded up to whole registers. */
  public int width() {
    return width;
  }

  /** The latest products: that of column from + j and vector r is at j · width + r. */
  public double[] products() {
    return products;
  }

  /** Copies the latest products: that of vector r and column j goes to out[first + r][place(j)]. */
  public void copyProducts(int from, int to, IntUnaryOperator place, double[][] out, int first) {
    for (int r = 0; r < count; r++) {
      for (int j = from; j < to; j++) {
        out[first + r][place.applyAsInt(j)] = products[(j - from) * width + r];
      }
    }
  }

  /** Multiplies the columns [from, to) of a dense matrix that is stored by columns. */
  public void multiply(double[] matrix, int from, int to) {
    for (int top = 0; top < rows; top += SLAB_ROWS) {
      int height = Math.min(SLAB_ROWS, rows - top);
      Dense slab = new Dense(matrix, from * rows + top, rows, to - from, height);
      PanelKernels.BEST.multiply(slab, values, top * width, width, target(top), 0);
      gather(top, to - from);
    }
  }

  public void multiply(Slabs columns, int from, int to) {
    int stride = Math.min(SLAB_ROWS, rows + 32);
    decoded = decoded.length == 0 ? new double[TILE * stride] : decoded;
    for (int top = 0; top < rows; top += SLAB_ROWS) {
      int height = Math.min(SLAB_ROWS, rows - top);
      for (int first = from; first < to; first += TILE) {
        int some = Math.min(TILE, to - first);
        for (int j = 0; j < some; j++) {
          columns.copy(first + j, top, height, decoded, j * stride);
        }
        Dense tile = new Dense(decoded, 0, stride, some, height);
        PanelKernels.BEST.multiply(
            tile, values, top * width, width, target(top), (first - from) * width);
      }
      gather(top, to - from);
    }
  }

  public void multiply(SparseColumns columns, int from, int to) {
    PanelKernels.BEST.multiply(columns, from, to, values, width, products);
  }

  /** Where a slab's products go. Those of a later slab are then added to the first one's. */
  private double[] target(int top) {
    if (top == 0) {
      return products;
    }
    partial = partial.length == 0 ? new double[products.length] : partial;
    return partial;
  }

  private void gather(int top, int columns) {
    if (top > 0) {
      Kernels.BEST.axpy(1, partial, products, columns * width);
    }
  }
}
