package sparksmop.internal.io.plink.calls;

import java.util.List;
import java.util.stream.IntStream;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.matrix.rows.RowBlock;
import sparksmop.internal.spark.genotype.ColumnRanges;

/**
 * The columns of a fit: the variants, over the people who are used, and then any covariates.
 *
 * @param fitted those of the people whose mean fills a missing call
 */
public record VariantColumns(
    CallFiles files,
    PeopleSubset people,
    PeopleSubset fitted,
    VariantSubset variants,
    List<Column> covariates)
    implements ColumnRanges.Readers {

  /** The entries of these rows, as columns that are numbered from the first on. */
  public static List<Column> byColumn(RowBlock rows, int first) {
    int[] counts = new int[rows.width()];
    for (int column : rows.columns()) {
      counts[column]++;
    }
    int[][] places = IntStream.of(counts).mapToObj(int[]::new).toArray(int[][]::new);
    double[][] values = IntStream.of(counts).mapToObj(double[]::new).toArray(double[][]::new);
    for (int row = rows.rows() - 1; row >= 0; row--) {
      for (int k = rows.starts()[row]; k < rows.starts()[row + 1]; k++) {
        int column = rows.columns()[k];
        places[column][--counts[column]] = row;
        values[column][counts[column]] = rows.values()[k];
      }
    }
    return IntStream.range(0, counts.length)
        .mapToObj(j -> new Column((long) first + j, places[j], values[j]))
        .toList();
  }

  @Override
  public ColumnRanges.Reader open() {
    CallFiles.Reader reader = files.open();
    return new ColumnRanges.Reader() {
      @Override
      public Column read(int id) {
        if (id >= variants.count()) {
          return covariates.get(id - variants.count());
        }
        Calls calls = reader.read(variants.numberOf(id));
        return calls.column(id, people, calls.tally(fitted).mean());
      }

      @Override
      public void close() {
        reader.close();
      }
    };
  }
}
