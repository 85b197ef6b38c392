package sparksmop.internal.io.table;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import sparksmop.internal.io.text.NumberParser;
import sparksmop.internal.matrix.rows.Batches;
import sparksmop.internal.matrix.rows.RowBlock;
import sparksmop.internal.matrix.rows.RowBlockBuilder;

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
    implements Table.Collector.Factory<RowBlock> {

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

  public JavaRDD<RowBlock> read(Table table, boolean inOrder) {
    IntStream roles = IntStream.of(label, weight, id).filter(field -> field != Header.ABSENT);
    return table.collect(
        IntStream.concat(roles, Arrays.stream(fields)).distinct().toArray(), inOrder, this);
  }

  @Override
  public Table.Collector<RowBlock> open() {
    RowBlockBuilder rows = new RowBlockBuilder(width);
    return new Table.Collector<>() {
      @Override
      public void add(Table.Cursor record) {
        boolean unlabelled = label == Header.ABSENT || (!labelRequired && record.isMissing(label));
        double b = unlabelled ? Double.NaN : record.number(label);
        for (int feature = 0; feature < fields.length; feature++) {
          record.addTo(rows, fields[feature], offsets[feature], widths[feature]);
        }
        rows.facts().label(0, b);
        if (weight != Header.ABSENT) {
          rows.facts().weight(NumberParser.checkedWeight(record.number(weight)));
        }
        if (id != Header.ABSENT) {
          rows.facts().id(record.text(id));
        }
        rows.endRow();
      }

      @Override
      public Batches<RowBlock> batches() {
        return rows;
      }
    };
  }
}
