package sparksmop.internal.solver.pool;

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
}
