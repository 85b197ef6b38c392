package sparksmop.internal.linalg.newton;

import static sparksmop.internal.linalg.Kernels.TILE;

import java.util.Arrays;
import java.util.BitSet;
import java.util.IdentityHashMap;
import sparksmop.internal.linalg.DesignVector;
import sparksmop.internal.linalg.Kernels;
import sparksmop.internal.linalg.Parallel;
import sparksmop.internal.linalg.Products;
import sparksmop.internal.linalg.Vectors;

/** The products among recently used vectors, each computed when it is first needed. */
final class GramCache {
  /** Unused vectors kept however few are in use: columns leave and return all the time. */
  private static final int SPARE = 256;

  /** Marks a product not yet computed. It is finite, so that 0 times it is 0. */
  private static final double UNKNOWN = Double.MAX_VALUE;

  private final IdentityHashMap<DesignVector, Integer> slots = new IdentityHashMap<>();
  private DesignVector[] vectors = {};

  /** By slot; {@link #UNKNOWN} where not yet computed. */
  private double[][] lower = {};

  /** The slots of the last call, among which every product is known. */
  private boolean[] complete = {};

  private int size;
  private boolean multiplied;

  boolean holds(DesignVector vector) {
    return slots.containsKey(vector);
  }

  /** The number of slots. */
  int size() {
    return size;
  }

  /**
   * Computes what is missing among some vectors of a length, and returns their slots, which are
   * valid until the next call. A vector may be listed more than once.
   */
  int[] admit(DesignVector[] wanted, int length, long bytesAllowed) {
    int[] found = slotsOf(wanted);
    int[] distinct = distinct(found);
    // Unused slots cost only memory, unless products with the whole cache are being taken.
    int spare = multiplied ? distinct.length / 16 + TILE : distinct.length + SPARE;
    if (size > distinct.length
        && (size > distinct.length + spare || Cholesky.bytes(size) > bytesAllowed)) {
      keepOnly(distinct);
      multiplied = false;
      found = slotsOf(wanted);
      distinct = distinct(found);
    }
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
    // Returning vectors lack few products and new ones all. Their slots keep them in separate
    // batches.
    for (int from = settled; from < count; from += Products.BATCH) {
      fill(ordered, from, Math.min(count, from + Products.BATCH), length);
    }
    Arrays.fill(complete, false);
    for (int slot : found) {
      complete[slot] = true;
    }
    return found;
  }

  private int[] slotsOf(DesignVector[] wanted) {
    int[] found = new int[wanted.length];
    for (int j = 0; j < found.length; j++) {
      Integer slot = slots.get(wanted[j]);
      found[j] = slot == null ? newSlot(wanted[j]) : slot;
    }
    return found;
  }

  /** Ascending. */
  private static int[] distinct(int[] slots) {
    BitSet set = new BitSet();
    Arrays.stream(slots).forEach(set::set);
    return set.stream().toArray();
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

  double product(int slot, int other) {
    return slot >= other ? lower[slot][other] : lower[other][slot];
  }

  /** The products times each vector. These are by slot, and 0 outside the last ones admitted. */
  double[][] times(double[][] xs) {
    multiplied = true;
    int parts = Math.min(2, Parallel.parts((long) size * size * xs.length));
    double[][][] sums = new double[parts][xs.length][size];
    Parallel.forEach(
        parts,
        part -> {
          for (int first = TILE * part; first < size; first += TILE * parts) {
            for (int k = 0; k < xs.length; k++) {
              addRows(first, Math.min(size, first + TILE), xs[k], sums[part][k]);
            }
          }
        });
    for (int k = 0; k < xs.length && parts > 1; k++) {
      Vectors.add(1, sums[1][k], sums[0][k]);
    }
    return sums[0];
  }

  /** Adds what a tile's rows of the lower triangle, and their mirror images, give the product. */
  private void addRows(int first, int end, double[] x, double[] sum) {
    int tiled = end - first == TILE ? first : 0;
    if (tiled > 0) {
      // No earlier row has added to these entries.
      Kernels.BEST.dotFour(lower, first, x, tiled, sum, first);
      Kernels.BEST.axpyFour(x, lower, first, sum, tiled);
    }
    for (int i = first; i < end; i++) {
      sum[i] += lower[i][i] * x[i];
      for (int j = tiled; j < i; j++) {
        sum[i] += lower[i][j] * x[j];
        sum[j] += lower[i][j] * x[i];
      }
    }
  }

  private void keepOnly(int[] kept) {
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
