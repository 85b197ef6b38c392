package sparksmop.internal.io.source;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;

/** What is known of each row apart from its entries. Not a record, which Kryo could not carry. */
public final class RowFacts implements Serializable {
  private static final long serialVersionUID = 1L;

  public final int count;
  public final double @Nullable [] labels;
  public final double @Nullable [] weights;
  public final String @Nullable [] ids;

  public RowFacts(
      int count, double @Nullable [] labels, double @Nullable [] weights, String @Nullable [] ids) {
    this.count = count;
    this.labels = labels;
    this.weights = weights;
    this.ids = ids;
  }

  /** Brings the labels, weights and ids of some blocks to the driver. */
  public static RowFacts collect(JavaRDD<KeyedBlock> blocks) {
    List<RowFacts> parts =
        blocks
            .map(b -> new RowFacts(b.rows().rows(), b.rows().labels(), b.rows().weights(), b.ids()))
            .collect();
    double[] labels = join(parts.stream().map(part -> part.labels).toList());
    double[] weights = join(parts.stream().map(part -> part.weights).toList());
    String[] ids =
        parts.stream()
            .map(part -> part.ids)
            .filter(Objects::nonNull)
            .flatMap(Arrays::stream)
            .toArray(String[]::new);
    return new RowFacts(
        labels.length, labels, weights.length == 0 ? null : weights, ids.length == 0 ? null : ids);
  }

  /** Closes a row with these facts; see {@link BlockBuilder#endRow}. */
  int endRow(BlockBuilder builder, int row) {
    return builder.endRow(
        labels == null ? Double.NaN : labels[row],
        weights == null ? 1 : weights[row],
        ids == null ? null : ids[row]);
  }

  private static double[] join(List<double @Nullable []> parts) {
    return parts.stream().filter(Objects::nonNull).flatMapToDouble(Arrays::stream).toArray();
  }
}
