package sparksmop.internal.linalg;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import sparksmop.internal.linalg.coded.CodedVector;
import sparksmop.internal.linalg.coded.RoughProducts;
import sparksmop.internal.linalg.coded.SharedProducts;
import sparksmop.internal.linalg.coded.SharedVector;
import sparksmop.internal.linalg.coded.TwoBitVector;
import sparksmop.internal.linalg.panel.Panel;

/** Some columns held by the driver, as a matrix W. */
public sealed class ThinMatrix permits BlockMatrix {

  private final int rows;
  private final DesignVector[] columns;
  private final Subspace removed;
  private final double[] squaredNorms;
  private final double[] unprojectedNorms;

  /** By column, the work of a product that is not left to {@link #products}. */
  private final long[] works;

  private final int[] sharedPositions;
  private final long sharedWork;
  private final long work;
  private final long codedWork;
  private final long twoBitWork;
  private final boolean implicit;
  private final SharedProducts products;

  public ThinMatrix(int rows, DesignVector[] columns, Subspace removed) {
    this(rows, columns, removed, SharedProducts.EXACT);
  }

  private ThinMatrix(int rows, DesignVector[] columns, Subspace removed, SharedProducts products) {
    this.products = products;
    this.rows = rows;
    this.columns = columns;
    this.removed = removed;
    works = new long[columns.length];
    long total = 0;
    long coded = 0;
    long twoBit = 0;
    long ofShared = 0;
    int[] shared = new int[columns.length];
    int sharedCount = 0;
    boolean anyLeftOut = false;
    squaredNorms = new double[columns.length];
    unprojectedNorms = new double[columns.length];
    for (int j = 0; j < columns.length; j++) {
      DesignVector column = columns[j];
      squaredNorms[j] = column.squaredNorm();
      unprojectedNorms[j] = column.unprojectedNorm();
      total += column.work();
      if (column.shared == null) {
        works[j] = column.work();
      } else {
        shared[sharedCount++] = j;
        ofShared += column.work();
        coded += column.shared instanceof CodedVector ? column.work() : 0;
        twoBit += column.shared instanceof TwoBitVector ? column.work() : 0;
      }
      anyLeftOut |= column.leftOut.length > 0;
    }
    work = total;
    sharedWork = ofShared;
    sharedPositions = Arrays.copyOf(shared, sharedCount);
    codedWork = coded;
    twoBitWork = twoBit;
    implicit = anyLeftOut;
  }

  /** Vectors of a height, given the label of each, and what is removed from each label's. */
  public static ThinMatrix of(
      int height, DesignVector[] vectors, IntUnaryOperator labelOf, List<Subspace> removed) {
    return removed.size() == 1
        ? new ThinMatrix(height, vectors, removed.get(0))
        : new BlockMatrix(
            height, vectors, IntStream.range(0, vectors.length).map(labelOf).toArray(), removed);
  }

  public int rows() {
    return rows;
  }

  /** The length of a column's vector, which is all the rows unless there are several labels. */
  public final int height() {
    return rows;
  }

  public int labels() {
    return 1;
  }

  /** What is projected out of the columns of a label. */
  public Subspace removed(int label) {
    return removed;
  }

  /** The label on whose rows a column acts. Columns of different labels are orthogonal. */
  public int labelOf(int position) {
    return 0;
  }

  /** The columns of one label. */
  public ThinMatrix block(int label) {
    return this;
  }

  public int size() {
    return columns.length;
  }

  public DesignVector column(int position) {
    return columns[position];
  }

  /** The cost of a product, in dense multiply-adds. */
  public long work() {
    return work;
  }

  /** Other columns of the same length, with the same subspace removed, for one label. */
  public ThinMatrix with(DesignVector[] others) {
    return new ThinMatrix(rows, others, removed, products);
  }

  /** The same matrix, whose products may be good to only six digits where that is faster. */
  public ThinMatrix rough() {
    return labels() == 1 && twoBitWork > 0
        ? new ThinMatrix(rows, columns, removed, RoughProducts.of(rows))
        : this;
  }

  /** Whether {@link #rough} speeds up most of a product. */
  public boolean hasRoughProducts() {
    return labels() == 1 && RoughProducts.serves(rows) && 2 * twoBitWork > work;
  }

  /** Whether most of the entries are held as codes, as genotypes are. */
  public boolean isMostlyCoded() {
    return 2 * codedWork > work;
  }

  public ThinMatrix select(int[] positions) {
    return with(columnsAt(positions));
  }

  public final DesignVector[] columnsAt(int[] positions) {
    DesignVector[] chosen = new DesignVector[positions.length];
    for (int i = 0; i < chosen.length; i++) {
      chosen[i] = columns[positions[i]];
    }
    return chosen;
  }

  /** Not to be written to. */
  public double[] squaredNorms() {
    return squaredNorms;
  }

  /** The columns' lengths before projection. Not to be written to. */
  public double[] unprojectedNorms() {
    return unprojectedNorms;
  }

  /** Wx. Zeros of x cost nothing. */
  public double[] times(double[] x) {
    int[] support = Vectors.support(x);
    long used = 0;
    for (int j : support) {
      used += works[j];
    }
    int parts = Parallel.partsOfSum(used, rows);
    int[] starts = evenStarts(support, used, parts);
    double[] sum =
        Parallel.sum(
            parts,
            part -> partialSum(x, Arrays.copyOfRange(support, starts[part], starts[part + 1])));
    addShared(x, sum);
    if (implicit) {
      removed.removeFrom(sum);
    }
    return sum;
  }

  /** y − Wx, orthogonal to the removed subspace however much of it cancels. */
  public double[] subtractFrom(double[] y, double[] x) {
    double[] difference = Vectors.plus(y, -1, times(x));
    if (implicit) {
      removed.removeFrom(difference);
    }
    return difference;
  }

  /** Wᵀy, for a y that is orthogonal to the removed subspace. */
  public double[] transposeTimes(double[] y) {
    double[] z = new double[size()];
    int parts = Parallel.parts(work - sharedWork);
    int[] starts =
        parts == 1
            ? new int[] {0, size()}
            : evenStarts(IntStream.range(0, size()).toArray(), work - sharedWork, parts);
    Parallel.forEach(parts, part -> partialDots(y, z, starts[part], starts[part + 1]));
    sharedDots(y, z);
    return z;
  }

  /** Wᵀy for each of several such vectors, reading the columns once for many of them. */
  public double[][] transposeTimes(double[][] ys) {
    if (ys.length < Panel.FEWEST) {
      return Arrays.stream(ys).map(this::transposeTimes).toArray(double[][]::new);
    }
    return Products.ofStored(ys, columns);
  }

  /** Dense columns are added four at a time. */
  private double[] partialSum(double[] x, int[] positions) {
    double[] sum = new double[rows];
    double[][] batch = new double[Kernels.TILE][];
    double[] multiples = new double[Kernels.TILE];
    int waiting = 0;

    for (int j : positions) {
      DesignVector column = columns[j];
      if (column.rows != null) {
        column.addTo(x[j], sum);
      } else if (column.isDense()) {
        batch[waiting] = column.values;
        multiples[waiting++] = x[j];
        if (waiting == Kernels.TILE) {
          Kernels.BEST.axpyFour(multiples, batch, 0, sum, rows);
          waiting = 0;
        }
      }
    }
    for (int i = 0; i < waiting; i++) {
      Vectors.add(multiples[i], batch[i], sum);
    }
    return sum;
  }

  /** The rows' scales, which shared columns have in common, are applied once. */
  private void addShared(double[] x, double[] sum) {
    int[] used =
        sharedPositions.length == 0
            ? sharedPositions
            : Arrays.stream(sharedPositions).filter(j -> x[j] != 0).toArray();
    if (used.length > 0) {
      double[] multiples = new double[used.length];
      Arrays.setAll(multiples, i -> x[used[i]] * columns[used[i]].factor);
      double[] plain = products.sum(sharedAt(used), multiples);
      Vectors.addProducts(columns[used[0]].values, plain, sum);
    }
  }

  private void partialDots(double[] y, double[] z, int from, int to) {
    double[][] batch = new double[Kernels.TILE][];
    int[] positions = new int[Kernels.TILE];
    double[] dots = new double[Kernels.TILE];

    int waiting = 0;
    for (int j = from; j < to; j++) {
      if (columns[j].shared != null) {
        continue;
      }
      if (columns[j].rows != null) {
        z[j] = columns[j].dot(y);
        continue;
      }
      batch[waiting] = columns[j].values;
      positions[waiting++] = j;
      if (waiting == Kernels.TILE) {
        Kernels.BEST.dotFour(batch, 0, y, rows, dots, 0);
        Vectors.scatter(dots, positions, z);
        waiting = 0;
      }
    }
    for (int i = 0; i < waiting; i++) {
      z[positions[i]] = Vectors.dot(batch[i], y);
    }
  }

  private void sharedDots(double[] y, double[] z) {
    if (sharedPositions.length > 0) {
      double[] scaled = Vectors.times(columns[sharedPositions[0]].values, y);
      double[] dots = products.dots(sharedAt(sharedPositions), scaled);
      for (int i = 0; i < dots.length; i++) {
        z[sharedPositions[i]] = columns[sharedPositions[i]].factor * dots[i];
      }
    }
  }

  private SharedVector[] sharedAt(int[] positions) {
    SharedVector[] vectors = new SharedVector[positions.length];
    Arrays.setAll(vectors, i -> columns[positions[i]].shared);
    return vectors;
  }

  /** The rows of W, each as an array, with the subspace removed. */
  public double[][] denseRows() {
    double[][] transposed = new double[rows][size()];
    double[] dense = new double[rows];
    for (int j = 0; j < size(); j++) {
      Arrays.fill(dense, 0);
      columns[j].addTo(1, dense);
      if (columns[j].leftOut.length > 0) {
        removed.removeFrom(dense);
      }
      for (int i = 0; i < rows; i++) {
        transposed[i][j] = dense[i];
      }
    }
    return transposed;
  }

  /** Cuts a list of columns into parts of equal work. */
  private int[] evenStarts(int[] positions, long total, int parts) {
    int[] starts = new int[parts + 1];
    long sum = 0;
    for (int part = 1, i = 0; part < parts; starts[part++] = i) {
      while (sum < total * part / parts) {
        sum += works[positions[i++]];
      }
    }
    starts[parts] = positions.length;
    return starts;
  }
}
