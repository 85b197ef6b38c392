package sparksmop.internal.io.table;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import sparksmop.internal.io.source.BlockBuilder;
import sparksmop.internal.io.source.KeyedBlock;
import sparksmop.internal.io.text.Batches;

/**
 * The fields of a table that make a row of A. A role that no field plays is Header.ABSENT.
 *
 * @param fields the features, with the first column and the width of each
 * @param labelRequired if not, a missing label is NaN
 */
public record Selection(
    int label,
    int weight,
    int id,
    boolean labelRequired,
    int[] fields,
    int[] offsets,
    int[] widths,
    int width)
    implements Table.Collector.Factory<KeyedBlock> {

  /** Labels, weights and ids alone. */
  public static Selection of(int label, int weight, int id, boolean labelRequired) {
    int[] none = {};
    return new Selection(label, weight, id, labelRequired, none, none, none, 0);
  }

  /** This with the features at these places among the names. */
  public Selection with(FeatureNames names, int[] chosen) {
    List<Feature> features = names.features();
    return new Selection(
        label,
        weight,
        id,
        labelRequired,
        Arrays.stream(chosen).map(index -> features.get(index).field()).toArray(),
        Arrays.stream(chosen).map(names::offset).toArray(),
        Arrays.stream(chosen).map(index -> features.get(index).width()).toArray(),
        names.count());
  }

  public JavaRDD<KeyedBlock> read(Table table, boolean inOrder) {
    IntStream roles = IntStream.of(label, weight, id).filter(field -> field != Header.ABSENT);
    return table.collect(
        IntStream.concat(roles, Arrays.stream(fields)).distinct().toArray(), inOrder, this);
  }

  @Override
  public Table.Collector<KeyedBlock> open() {
    BlockBuilder rows = new BlockBuilder(width, weight != Header.ABSENT);
    return new Table.Collector<>() {
      @Override
      public void add(Table.Cursor record) {
        boolean unlabelled = label == Header.ABSENT || (!labelRequired && record.isMissing(label));
        double b = unlabelled ? Double.NaN : record.number(label);
        for (int feature = 0; feature < fields.length; feature++) {
          record.addTo(rows, fields[feature], offsets[feature], widths[feature]);
        }
        rows.endRow(
            b,
            weight == Header.ABSENT ? 1 : BlockBuilder.checkedWeight(record.number(weight)),
            id == Header.ABSENT ? null : record.text(id));
      }

      @Override
      public Batches<KeyedBlock> batches() {
        return rows;
      }
    };
  }
}
