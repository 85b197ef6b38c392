package sparksmop.internal.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.linalg.coded.SharedProducts;
import sparksmop.internal.linalg.coded.SharedVector;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.matrix.ColumnSource;

/** The linear predictors of some models on a source's rows. It fetches their columns once. */
public final class Predictors {
  private final double[] offsets;
  private final long[] ids;
  private final List<Column> columns;

  public Predictors(ColumnSource source, List<LinearModel> models) {
    offsets = source.lossFacts().offsetsOrZeros(source.rows());
    ids =
        models.stream()
            .flatMapToLong(model -> Arrays.stream(model.columns()))
            .distinct()
            .sorted()
            .toArray();
    columns = ids.length == 0 ? List.of() : source.fetch(ids);
  }

  List<Column> columns() {
    return columns;
  }

  /** Where a coefficient's column is among the {@link #columns}. */
  int place(LinearModel model, long index) {
    return Arrays.binarySearch(ids, model.columnOf(index));
  }

  /** With the offsets, and one output's after another. */
  public double[] of(LinearModel model) {
    List<double[]> byOutput =
        Arrays.stream(model.intercepts())
            .mapToObj(
                intercept -> Vectors.plus(Vectors.filled(offsets.length, intercept), 1, offsets))
            .toList();
    long[] indices = model.indices();
    double[] values = model.values();
    List<List<Integer>> coded =
        Stream.<List<Integer>>generate(ArrayList::new).limit(model.outputs()).toList();
    for (int j = 0; j < values.length; j++) {
      Column column = columns.get(place(model, indices[j]));
      if (column.isCompact()) {
        coded.get(model.outputOf(indices[j])).add(j);
      } else {
        column.addTo(values[j], byOutput.get(model.outputOf(indices[j])));
      }
    }
    // Genotypes are added many at a time, with no decoding.
    for (int k = 0; k < coded.size(); k++) {
      SharedVector[] codes =
          coded.get(k).stream()
              .map(j -> columns.get(place(model, indices[j])).coded())
              .toArray(SharedVector[]::new);
      if (codes.length > 0) {
        Vectors.add(
            1,
            SharedProducts.EXACT.sum(
                codes, coded.get(k).stream().mapToDouble(j -> values[j]).toArray()),
            byOutput.get(k));
      }
    }
    return Vectors.joined(byOutput);
  }
}
