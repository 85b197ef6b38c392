package sparksmop.internal.solver.continuation;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import sparksmop.internal.linalg.DesignVector;
import sparksmop.internal.linalg.Interleaved;
import sparksmop.internal.linalg.Subspace;
import sparksmop.internal.linalg.ThinMatrix;
import sparksmop.internal.linalg.Vectors;

/**
 * The chosen columns with their coefficients, in the order of the factors made of them. A column
 * has a coefficient for each label, and every vector here lists a column's entries together.
 */
public final class Support {
  private final int width;
  private final Consumer<boolean[]> onRemoval;
  private ThinMatrix pool = new ThinMatrix(0, new DesignVector[0], new Subspace(List.of()));
  private ThinMatrix columns = pool;
  private int[] positions = {};
  private double[] values = {};
  private double[] signs = {};
  private double[] drift = {};

  /**
   * An empty support.
   *
   * @param width the number of labels
   * @param onRemoval is told which columns leave, so that a factor can follow
   */
  public Support(int width, Consumer<boolean[]> onRemoval) {
    this.width = width;
    this.onRemoval = onRemoval;
  }

  /** Becomes the support of x on a pool that may have changed, keeping the order where it can. */
  public void reset(ThinMatrix newPool, double[] x) {
    int[] wanted = Vectors.support(Interleaved.norms(x, width));
    Map<DesignVector, Integer> missing = new HashMap<>(2 * wanted.length);
    for (int j : wanted) {
      missing.put(newPool.column(j), j);
    }
    boolean[] leaving = new boolean[size()];
    int[] ordered = new int[wanted.length];
    boolean[] placed = new boolean[newPool.size()];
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
    remove(leaving);
    pool = newPool;
    resize(ordered);
    moveTo(Interleaved.gather(x, positions, width));
  }

  /** Adds columns of the pool at 0, with the signs of their correlations z. */
  void add(int[] entering, double[] z) {
    int size = size();
    int[] all = Arrays.copyOf(positions, size + entering.length);
    System.arraycopy(entering, 0, all, size, entering.length);
    resize(all);
    takeSigns(Interleaved.gather(z, entering, width), size);
  }

  /** Takes new coefficients. A column that is left at 0 keeps its signs. */
  public void moveTo(double[] x) {
    values = x;
    takeSigns(x, 0);
  }

  private void takeSigns(double[] from, int first) {
    double[] norms = Interleaved.norms(from, width);
    for (int j = 0; j < norms.length; j++) {
      for (int k = width * j; k < width * (j + 1) && norms[j] > 0; k++) {
        signs[width * first + k] = from[k] / norms[j];
      }
    }
  }

  /** Drops those from a place on that the direction moves against their signs; false if none. */
  boolean dropOpposed(int from, double[] direction) {
    int before = size();
    double[] outward = outward(direction);
    boolean[] opposed = new boolean[before];
    for (int i = from; i < before; i++) {
      opposed[i] = outward[i] < 0;
    }
    remove(opposed);
    return size() < before;
  }

  /** For each column, the part of a vector along its signs. */
  public double[] outward(double[] vector) {
    return Interleaved.dots(vector, signs, width);
  }

  public void remove(boolean[] leaving) {
    int[] staying = IntStream.range(0, leaving.length).filter(i -> !leaving[i]).toArray();
    if (staying.length < leaving.length) {
      onRemoval.accept(leaving);
      values = Interleaved.gather(values, staying, width);
      signs = Interleaved.gather(signs, staying, width);
      drift = Interleaved.gather(drift, staying, width);
      resize(Arrays.stream(staying).map(i -> positions[i]).toArray());
    }
  }

  private void resize(int[] newPositions) {
    positions = newPositions;
    values = Arrays.copyOf(values, width * size());
    signs = Arrays.copyOf(signs, values.length);
    drift = Arrays.copyOf(drift, values.length);
    columns = pool.select(positions);
  }

  /** The number of labels. */
  public int width() {
    return width;
  }

  /** The number of columns. */
  public int size() {
    return positions.length;
  }

  public ThinMatrix columns() {
    return columns;
  }

  int[] positions() {
    return positions;
  }

  /** Not to be written to. */
  public double[] values() {
    return values;
  }

  /** Each column's coefficients scaled to length 1, which for one label is the sign. */
  public double[] signs() {
    return signs;
  }

  /** How fast the coefficients moved as lambda fell, when that was last worked out. */
  double[] drift() {
    return drift;
  }

  void setDrift(double[] drift) {
    this.drift = drift;
  }

  /** The coefficients by position in the pool. */
  public double[] spread() {
    double[] x = new double[width * pool.size()];
    Interleaved.scatter(values, positions, width, x);
    return x;
  }
}
