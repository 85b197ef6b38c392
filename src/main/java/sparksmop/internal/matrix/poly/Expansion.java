package sparksmop.internal.matrix.poly;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.linalg.panel.Panel;
import sparksmop.internal.matrix.Layout;
import sparksmop.internal.matrix.Limits;
import sparksmop.internal.matrix.Shape;
import sparksmop.internal.matrix.block.ScanKernels;
import sparksmop.internal.matrix.rows.RowBlock;

/**
 * Polynomial columns that are never stored. With the constant as variable 0, every monomial has
 * exactly D variables, and their lexicographic order is the order of the columns.
 */
public final class Expansion implements Serializable {
  private static final long serialVersionUID = 1L;

  /** A stored sparse entry costs a scan about as much as this many cells of a matrix product. */
  private static final int CELLS_PER_ENTRY = 30;

  /** A tile holds a whole group, with several numbers for each column. */
  private static final int LONGEST_GROUP = 1 << 20;

  private final double[][] variables;
  private final Monomials monomials;
  private final int suffixDegree;
  private transient @Nullable MonomialProducts products;
  private transient @Nullable MonomialProducts squares;

  private Expansion(double[][] variables, Monomials monomials, int suffixDegree) {
    this.variables = variables;
    this.monomials = monomials;
    this.suffixDegree = suffixDegree;
  }

  /**
   * Whether to scan this way: it must fit in each process, and a very sparse input be too large.
   */
  public static boolean suits(Shape shape, Layout layout, Limits limits) {
    boolean possible =
        layout.polyDegree() > 1
            && !layout.explicit()
            && !layout.listsGroups()
            && layout.run() <= LONGEST_GROUP
            && bytes(shape, 1) <= limits.implicitBytes().value();
    boolean sparse = shape.entries() * CELLS_PER_ENTRY < (double) shape.rows() * shape.columns();
    return possible && !(sparse && shape.canStoreExpansion(limits));
  }

  public static Expansion of(List<RowBlock> blocks, Shape shape, int degree, Limits limits) {
    double[][] variables = new double[shape.inputColumns() + 1][shape.rows()];
    Arrays.fill(variables[0], 1);
    int row = 0;
    for (RowBlock block : blocks) {
      for (int i = 0; i < block.rows(); i++, row++) {
        for (int k = block.starts()[i]; k < block.starts()[i + 1]; k++) {
          variables[block.columns()[k] + 1][row] = block.values()[k];
        }
      }
    }
    int suffix = 1;
    while (suffix < degree - 1
        && shape.columns() / Monomials.exactDegree(variables.length, degree - suffix)
            < MonomialProducts.GOOD_RUN
        && bytes(shape, suffix + 1) <= limits.implicitBytes().value()) {
      suffix++;
    }
    return new Expansion(variables, new Monomials(shape.inputColumns(), degree), suffix);
  }

  Monomials monomials() {
    return monomials;
  }

  int rows() {
    return variables[0].length;
  }

  /** How many suffixes each prefix is multiplied with at most. */
  int suffixes() {
    return (int) Monomials.exactDegree(variables.length, suffixDegree);
  }

  double[] column(long id) {
    double[] column = variables[0].clone();
    for (int variable : monomials.variables(id)) {
      ScanKernels.best().times(column, variables[variable + 1], column, 0);
    }
    return column;
  }

  /** Correlates with the columns. Built once in each process that scans. */
  synchronized MonomialProducts products() {
    if (products == null) {
      products = new MonomialProducts(variables, monomials, suffixDegree);
    }
    return products;
  }

  /** Correlates with the columns' squares, which are the monomials of the squared variables. */
  synchronized MonomialProducts squares() {
    if (squares == null) {
      double[][] squared = new double[variables.length][rows()];
      for (int j = 0; j < variables.length; j++) {
        ScanKernels.best().times(variables[j], variables[j], squared[j], 0);
      }
      squares = new MonomialProducts(squared, monomials, suffixDegree);
    }
    return squares;
  }

  /** The variables, whole and in slabs, and the table of suffixes with its padding. */
  private static double bytes(Shape shape, int suffixDegree) {
    int variables = shape.inputColumns() + 1;
    double suffixes = (double) Monomials.exactDegree(variables, suffixDegree);
    return (2.0 * variables + suffixes + Panel.WIDEST) * shape.rows() * Double.BYTES;
  }
}
