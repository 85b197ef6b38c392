package sparksmop.internal.solver.lasso;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import sparksmop.internal.linalg.DesignVector;
import sparksmop.internal.linalg.GramFactor;
import sparksmop.internal.linalg.Subspace;
import sparksmop.internal.linalg.ThinMatrix;
import sparksmop.internal.linalg.Vectors;

/**
 * The chosen columns with their signs and coefficients, in the order of their Gram matrix's factor.
 */
final class Support {
  private final GramFactor factor = new GramFactor();
  private ThinMatrix pool = new ThinMatrix(0, new DesignVector[0], new Subspace(List.of()));
  private int[] positions = {};
  private double[] signs = {};
  private double[] values = {};
  private ThinMatrix columns = pool;

  /**
   * Becomes the support of x on a pool that may have changed, keeping what it can of the factor.
   */
  void reset(ThinMatrix newPool, double[] x) {
    int[] wanted = Vectors.support(x);
    Map<DesignVector, Integer> missing = new HashMap<>(2 * wanted.length);
    for (int j : wanted) {
      missing.put(newPool.column(j), j);
    }
    boolean[] leaving = new boolean[size()];
    int[] ordered = new int[wanted.length];
    boolean[] placed = new boolean[x.length];
    int count = 0;
    for (int i = 0; i < leaving.length; i++) {
      Integer position = missing.get(columns.column(i));
      leaving[i] = position == null;
      if (position != null) {
        ordered[count++] = position;
        placed[position] = true;
      }
    }
    for (int j : wanted) {
      if (!placed[j]) {
        ordered[count++] = j;
      }
    }
    factor.remove(leaving);
    pool = newPool;
    positions = ordered;
    values = Vectors.gather(x, positions);
    signs = new double[values.length];
    Arrays.setAll(signs, i -> Math.signum(values[i]));
    columns = pool.select(positions);
  }

  /** Adds columns of the pool at 0, with the signs of their correlations z. */
  void add(int[] entering, double[] z) {
    int size = size();
    positions = Arrays.copyOf(positions, size + entering.length);
    signs = Arrays.copyOf(signs, positions.length);
    values = Arrays.copyOf(values, positions.length);
    for (int i = 0; i < entering.length; i++) {
      positions[size + i] = entering[i];
      signs[size + i] = Math.signum(z[entering[i]]);
    }
    columns = pool.select(positions);
  }

  /** Drops those from a place on that the direction moves against their signs; false if none. */
  boolean dropOpposed(int from, double[] direction) {
    int before = size();
    boolean[] opposed = new boolean[before];
    for (int i = from; i < before; i++) {
      opposed[i] = direction[i] * signs[i] < 0;
    }
    remove(opposed);
    return size() < before;
  }

  void remove(boolean[] leaving) {
    int count = 0;
    for (int i = 0; i < leaving.length; i++) {
      positions[count] = positions[i];
      signs[count] = signs[i];
      values[count] = values[i];
      count += leaving[i] ? 0 : 1;
    }
    if (count < leaving.length) {
      factor.remove(leaving);
      positions = Arrays.copyOf(positions, count);
      signs = Arrays.copyOf(signs, count);
      values = Arrays.copyOf(values, count);
      columns = pool.select(positions);
    }
  }

  /** The d with WᵀWd = rhs. */
  double[] solve(double[] rhs) {
    factor.extendTo(columns);
    return factor.solve(rhs);
  }

  int size() {
    return positions.length;
  }

  ThinMatrix columns() {
    return columns;
  }

  int[] positions() {
    return positions;
  }

  double[] signs() {
    return signs;
  }

  /** The coefficients themselves, which a step writes to. */
  double[] values() {
    return values;
  }

  /** The coefficients by position in the pool. */
  double[] spread() {
    double[] x = new double[pool.size()];
    Vectors.scatter(values, positions, x);
    return x;
  }
}
