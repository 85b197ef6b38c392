package sparksmop.internal.linalg.newton;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import sparksmop.internal.linalg.DesignVector;
import sparksmop.internal.linalg.Subspace;
import sparksmop.internal.linalg.ThinMatrix;

/**
 * WᵀW for a matrix whose columns come and go. Labels that share a subspace share their vectors, and
 * so one {@link GramCache}.
 */
public final class GramMatrix {
  private final long bytesAllowed;
  private Map<Subspace, GramCache> caches = Map.of();
  private ThinMatrix matrix = new ThinMatrix(0, new DesignVector[0], new Subspace(List.of()));

  /** Each label's cache, and each column's slot in it. */
  private GramCache[] cacheOf = {};

  private int[] slots = {};

  /** Columns that have left are kept only as far as this memory allows. */
  public GramMatrix(long bytesAllowed) {
    this.bytesAllowed = bytesAllowed;
  }

  /** How many of these columns have no products yet. */
  public int missing(ThinMatrix columns) {
    int missing = 0;
    for (int j = 0; j < columns.size(); j++) {
      GramCache cache = caches.get(columns.removed(columns.labelOf(j)));
      missing += cache != null && cache.holds(columns.column(j)) ? 0 : 1;
    }
    return missing;
  }

  /** Becomes the Gram matrix of these columns. */
  public void admit(ThinMatrix columns) {
    matrix = columns;
    Map<Subspace, GramCache> used = new HashMap<>();
    cacheOf = new GramCache[columns.labels()];
    for (int label = 0; label < cacheOf.length; label++) {
      cacheOf[label] =
          used.computeIfAbsent(
              columns.removed(label), removed -> caches.getOrDefault(removed, new GramCache()));
    }
    caches = used;
    slots = new int[columns.size()];
    for (GramCache cache : used.values()) {
      int[] own =
          IntStream.range(0, slots.length)
              .filter(j -> cacheOf[columns.labelOf(j)].equals(cache))
              .toArray();
      int[] found =
          cache.admit(columns.columnsAt(own), columns.height(), bytesAllowed / used.size());
      for (int i = 0; i < own.length; i++) {
        slots[own[i]] = found[i];
      }
    }
  }

  /** The product of two columns of one label. */
  public double product(int column, int other) {
    return cacheOf[matrix.labelOf(column)].product(slots[column], slots[other]);
  }

  /** WᵀWx. The labels must all share one cache. */
  public double[] times(double[] x) {
    double[][] bySlot = new double[cacheOf.length][cacheOf[0].size()];
    for (int j = 0; j < x.length; j++) {
      bySlot[matrix.labelOf(j)][slots[j]] = x[j];
    }
    double[][] products = cacheOf[0].times(bySlot);
    double[] product = new double[x.length];
    for (int j = 0; j < x.length; j++) {
      product[j] = products[matrix.labelOf(j)][slots[j]];
    }
    return product;
  }

  /** The multiply-adds of {@link #times}; infinite where it does not work. */
  public double productWork() {
    return caches.size() == 1
        ? cacheOf.length * Math.pow(cacheOf[0].size(), 2)
        : Double.POSITIVE_INFINITY;
  }
}
