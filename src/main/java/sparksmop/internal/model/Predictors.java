package sparksmop.internal.model;

import java.util.Arrays;
import java.util.List;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.matrix.ColumnSource;

/** The linear predictors of some models on a source's rows. It fetches their columns once. */
final class Predictors {
  private final double[] offsets;
  private final long[] ids;
  private final List<Column> columns;

  Predictors(ColumnSource source, List<LinearModel> models) {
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
  double[] of(LinearModel model) {
    List<double[]> byOutput =
        Arrays.stream(model.intercepts())
            .mapToObj(
                intercept -> Vectors.plus(Vectors.filled(offsets.length, intercept), 1, offsets))
            .toList();
    long[] indices = model.indices();
    double[] values = model.values();
    for (int j = 0; j < values.length; j++) {
      columns
          .get(place(model, indices[j]))
          .addTo(values[j], byOutput.get(model.outputOf(indices[j])));
    }
    return Vectors.joined(byOutput);
  }
}
