package sparksmop.internal.solver.pool;

import sparksmop.internal.linalg.Vectors;

/**
 * A dual vector y, which keeps its correlations with a pool's columns once {@link
 * Pool#correlations} has computed them. It belongs to one pool.
 */
public final class Dual {
  private final double[] vector;

  /** The arrival numbers, ascending, of the columns that the correlations are known for. */
  int[] arrivals = {};

  double[] correlations = {};

  /** Nobody may write to the vector afterwards. */
  public Dual(double[] vector) {
    this.vector = vector;
  }

  public double[] vector() {
    return vector;
  }

  /** Moves the known correlations to their columns' present positions. Returns their number. */
  int carryOver(int[] present) {
    double[] z = new double[present.length];
    int count = 0;
    for (int old = 0; old < arrivals.length && count < z.length; old++) {
      if (arrivals[old] == present[count]) {
        z[count++] = correlations[old];
      }
    }
    arrivals = present;
    correlations = z;
    return count;
  }

  /** The largest cosine with a pool column. Under non-negativity, only a positive one counts. */
  public double largestCosine(Pool pool) {
    double[] z = pool.correlations(this);
    double[] lengths = Vectors.scaled(Vectors.norm(vector), pool.matrix().unprojectedNorms());
    double largest = 0;
    for (int j = 0; j < z.length; j++) {
      largest =
          lengths[j] > 0
              ? Math.max(largest, pool.gauge().scoring().ofColumn(z[j]) / lengths[j])
              : largest;
    }
    return largest;
  }
}
