package sparksmop.internal.matrix;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import sparksmop.internal.matrix.rows.RowBlock;
import sparksmop.internal.matrix.rows.RowBlockBuilder;

/** A small matrix held in full, against which the sources are checked. */
public record TestMatrix(double[][] a, double[] b, double[] weights) {

  /** Columns from full to empty, among them a constant, a near constant, a copy and an opposite. */
  public static TestMatrix mixed(int rows, int columns, long seed) {
    Random random = new Random(seed);
    double[][] a = new double[rows][columns];
    for (double[] row : a) {
      for (int j = 0; j < columns; j++) {
        double density = j % 3 == 0 ? 0.9 : j % 3 == 1 ? 0.3 : 3.0 / (j + rows);
        row[j] = random.nextDouble() < density ? random.nextGaussian() : 0;
      }
      if (columns >= 6) {
        row[1] = 0.7;
        row[2] = row[0];
        row[4] = -row[3];
        row[5] = 1 + 1e-3 * random.nextGaussian();
      }
    }
    double[] weights = random.doubles(rows).toArray();
    weights[rows / 2] = rows > 1 ? 0 : 1;
    return new TestMatrix(a, random.doubles(rows).toArray(), weights);
  }

  /** Genotypes with one imputed value, signs, dense counts and sparse counts, in turn. */
  public static TestMatrix fewValued(int rows, int columns, long seed) {
    TestMatrix matrix = mixed(rows, columns, seed);
    Random random = new Random(seed);
    for (double[] row : matrix.a) {
      for (int j = 0; j < columns; j++) {
        row[j] =
            switch (j % 5) {
              case 0 ->
                  random.nextInt(j % 2 == 0 ? 10 : 60) == 0 ? 0.5 + j * 1e-3 : random.nextInt(3);
              case 1 -> random.nextInt(3);
              case 2 -> 2 * random.nextInt(2) - 1;
              case 3 -> Math.log1p(random.nextInt(9));
              default -> random.nextInt(8) == 0 ? Math.log1p(random.nextInt(9)) : 0;
            };
      }
    }
    return matrix;
  }

  /** The rows in blocks of at most so many. */
  public List<RowBlock> blocks(int rowsEach) {
    List<RowBlock> blocks = new ArrayList<>();
    RowBlockBuilder builder = new RowBlockBuilder(true, () -> "a test row");
    for (int i = 0; i < a.length; i++) {
      for (int j = 0; j < a[i].length; j++) {
        builder.add(j, a[i][j]);
      }
      builder.endRow(b[i], weights[i]);
      if ((i + 1) % rowsEach == 0 || i == a.length - 1) {
        blocks.add(builder.build(a[0].length));
      }
    }
    return blocks;
  }

  /** Every column after the expansion, from the definition of the order of monomials. */
  public List<double[]> columns(int degree) {
    List<double[]> columns = new ArrayList<>();
    if (degree == 0) {
      for (int j = 0; j < a[0].length; j++) {
        int column = j;
        columns.add(Arrays.stream(a).mapToDouble(row -> row[column]).toArray());
      }
      return columns;
    }
    double[] ones = new double[a.length];
    Arrays.fill(ones, 1);
    for (int order = 0; order <= degree; order++) {
      addMonomials(ones, 0, order, columns);
    }
    return columns;
  }

  public static double[] dense(Column column, int rows) {
    if (column.rows() == null) {
      return column.values();
    }
    double[] values = new double[rows];
    for (int k = 0; k < column.rows().length; k++) {
      if (k > 0 && column.rows()[k] <= column.rows()[k - 1]) {
        throw new AssertionError("the rows of column " + column.id() + " do not ascend");
      }
      values[column.rows()[k]] = column.values()[k];
    }
    return values;
  }

  public static double dot(double[] x, double[] y) {
    double sum = 0;
    for (int i = 0; i < x.length; i++) {
      sum += x[i] * y[i];
    }
    return sum;
  }

  private void addMonomials(double[] product, int first, int left, List<double[]> columns) {
    if (left == 0) {
      columns.add(product);
      return;
    }
    for (int j = first; j < a[0].length; j++) {
      int variable = j;
      double[] next =
          IntStream.range(0, a.length).mapToDouble(i -> product[i] * a[i][variable]).toArray();
      addMonomials(next, j, left - 1, columns);
    }
  }
}
