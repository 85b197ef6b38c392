package sparksmop.internal.linalg.newton;

import static sparksmop.internal.linalg.Kernels.TILE;

import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.stream.IntStream;
import sparksmop.internal.linalg.DesignVector;
import sparksmop.internal.linalg.Kernels;
import sparksmop.internal.linalg.Parallel;
import sparksmop.internal.linalg.Products;
import sparksmop.internal.linalg.ThinMatrix;
import sparksmop.internal.linalg.Vectors;

/** The products among recently used vectors, each computed when it is first needed. */
public final class GramCache {
  /** Unused vectors kept however few are in use: columns leave and return all the time. */
  private static final int SPARE = 256;

  /** Not NaN, so that it vanishes when multiplied by 0. */
  private static final double UNKNOWN = Double.MAX_VALUE;

  private final IdentityHashMap<DesignVector, Integer> slots = new IdentityHashMap<>();
  private DesignVector[] vectors = {};

  /** By slot; {@link #UNKNOWN} where not yet computed. */
  private double[][] lower = {};

  /** The slots of the last call, among which every product is known. */
  private boolean[] complete = {};

  private int size;

  /** How many of the matrix's columns have no slot. */
  int missing(ThinMatrix matrix) {
    int missing = 0;
    for (int j = 0; j < matrix.size(); j++) {
      missing += slots.containsKey(matrix.column(j)) ? 0 : 1;
    }
    return missing;
  }

  /** Computes what is missing among the columns. Returns their slots, valid until the next call. */
  public int[] admit(ThinMatrix matrix) {
    if (size > 2 * matrix.size() + SPARE) {
      keepOnly(matrix);
    }
    int[] found = new int[matrix.size()];
    for (int j = 0; j < found.length; j++) {
      Integer slot = slots.get(matrix.column(j));
      found[j] = slot == null ? newSlot(matrix.column(j)) : slot;
    }
    // Several labels may share a vector.
    int[] distinct = matrix.labels() == 1 ? found : Arrays.stream(found).distinct().toArray();
    int[] ordered = new int[distinct.length];
    int settled = 0;
    for (int slot : distinct) {
      if (complete[slot]) {
        ordered[settled++] = slot;
      }
    }
    int count = settled;
    for (int slot : distinct) {
      if (!complete[slot]) {
        ordered[count++] = slot;
      }
    }
    // Returning columns lack few products and new ones all, so each kind gets its own batches.
    Arrays.sort(ordered, settled, count);
    for (int from = settled; from < count; from += Products.BATCH) {
      fill(ordered, from, Math.min(count, from + Products.BATCH), matrix.height());
    }
    Arrays.fill(complete, false);
    for (int slot : found) {
      complete[slot] = true;
    }
    return found;
  }

  private int newSlot(DesignVector vector) {
    if (size == vectors.length) {
      vectors = Arrays.copyOf(vectors, 2 * size + SPARE);
      lower = Arrays.copyOf(lower, vectors.length);
      complete = Arrays.copyOf(complete, vectors.length);
    }
    slots.put(vector, size);
    vectors[size] = vector;
    lower[size] = Vectors.filled(size + 1, UNKNOWN);
    return size++;
  }

  /** Completes the products of ordered[from, to) with all of ordered[0, to). */
  private void fill(int[] ordered, int from, int to, int rows) {
    int[] partners = new int[to];
    int count = 0;
    for (int j = 0; j < to; j++) {
      boolean known = true;
      for (int i = to - 1; i >= from && known; i--) {
        known = product(ordered[i], ordered[j]) != UNKNOWN;
      }
      if (!known) {
        partners[count++] = ordered[j];
      }
    }
    if (count == 0) {
      return;
    }
    double[][] products =
        Products.of(vectorsOf(ordered, from, to), vectorsOf(partners, 0, count), rows);
    for (int i = from; i < to; i++) {
      for (int j = 0; j < count; j++) {
        lower[Math.max(ordered[i], partners[j])][Math.min(ordered[i], partners[j])] =
            products[i - from][j];
      }
    }
  }

  private DesignVector[] vectorsOf(int[] chosen, int from, int to) {
    DesignVector[] found = new DesignVector[to - from];
    Arrays.setAll(found, i -> vectors[chosen[from + i]]);
    return found;
  }

  public double product(int slot, int other) {
    return slot >= other ? lower[slot][other] : lower[other][slot];
  }

  /** The Gram matrix of the vectors in these admitted slots, times x. */
  double[] times(int[] used, double[] x) {
    double[] spread = new double[size];
    Vectors.scatter(x, used, spread);
    int parts = Parallel.parts((long) size * used.length);
    double[] product =
        Parallel.sum(
            parts,
            part -> {
              double[] sum = new double[size];
              for (int i = part; i < used.length; i += parts) {
                int slot = used[i];
                sum[slot] += Kernels.BEST.dot(lower[slot], spread, slot + 1);
                Kernels.BEST.axpy(spread[slot], lower[slot], sum, slot);
              }
              return sum;
            });
    return Vectors.gather(product, used);
  }

  /** The same for several vectors, reading the products once for all. */
  public double[][] times(int[] used, double[][] xs) {
    double[][] spread = new double[(xs.length + TILE - 1) / TILE * TILE][size];
    for (int k = 0; k < xs.length; k++) {
      Vectors.scatter(xs[k], used, spread[k]);
    }
    int parts = Math.min(2, Parallel.parts((long) size * size * xs.length));
    double[][][] sums = new double[parts][spread.length][size];
    Parallel.forEach(
        parts,
        part -> {
          for (int first = TILE * part; first < size; first += TILE * parts) {
            addRows(first, Math.min(size, first + TILE), spread, sums[part]);
          }
        });
    double[][] products = new double[xs.length][];
    for (int k = 0; k < xs.length; k++) {
      for (int part = 1; part < parts; part++) {
        Vectors.add(1, sums[part][k], sums[0][k]);
      }
      products[k] = Vectors.gather(sums[0][k], used);
    }
    return products;
  }

  /** Adds what a tile's rows of the lower triangle, and their mirror images, give each product. */
  private void addRows(int first, int end, double[][] xs, double[][] sums) {
    int tiled = end - first == TILE ? first : 0;
    double[] tile = new double[TILE * TILE];
    for (int k = 0; k < xs.length; k++) {
      if (tiled > 0) {
        if (k % TILE == 0) {
          Kernels.BEST.dotTile(xs, k, lower, first, tiled, tile);
        }
        Kernels.BEST.axpyFour(xs[k], lower, first, sums[k], tiled);
      }
      for (int i = first; i < end; i++) {
        double sum = tile[TILE * (k % TILE) + i - first] + lower[i][i] * xs[k][i];
        for (int j = tiled; j < i; j++) {
          sum += lower[i][j] * xs[k][j];
          sums[k][j] += lower[i][j] * xs[k][i];
        }
        sums[k][i] += sum;
      }
    }
  }

  private void keepOnly(ThinMatrix matrix) {
    int[] kept =
        IntStream.range(0, matrix.size())
            .map(j -> slots.getOrDefault(matrix.column(j), -1))
            .filter(slot -> slot >= 0)
            .sorted()
            .distinct()
            .toArray();
    int count = kept.length;
    slots.clear();
    for (int i = 0; i < count; i++) {
      vectors[i] = vectors[kept[i]];
      complete[i] = complete[kept[i]];
      lower[i] = Vectors.gather(lower[kept[i]], Arrays.copyOf(kept, i + 1));
      slots.put(vectors[i], i);
    }
    Arrays.fill(vectors, count, size, null);
    Arrays.fill(lower, count, size, null);
    Arrays.fill(complete, count, size, false);
    size = count;
  }
}
