package sparksmop.internal.io.plink;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.spark.HashPartitioner;
import org.apache.spark.SparkContext;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.util.TaskCompletionListener;
import scala.Tuple2;
import sparksmop.internal.io.plink.calls.CallFiles;
import sparksmop.internal.io.plink.calls.Calls;
import sparksmop.internal.io.plink.calls.PeopleSubset;
import sparksmop.internal.io.source.Reading;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.matrix.rows.RowBlock;
import sparksmop.internal.matrix.rows.RowBlockBuilder;
import sparksmop.internal.spark.SparkSources;
import sparksmop.internal.spark.genotype.RangeTasks;
import sparksmop.internal.spark.genotype.RangeTasks.Range;
import sparksmop.internal.spark.wire.ColumnWire;
import sparksmop.internal.spark.wire.Packer;
import sparksmop.internal.spark.wire.SerializedValue;
import sparksmop.internal.spark.wire.Unpacker;

/**
 * The calls of a model's variants in the people to predict. Each task reads a range of the variants
 * and cuts them into slices of people. A shuffle brings each slice together, to be made into rows.
 *
 * @param variants in the files' order
 * @param rest each person's id, label and covariates
 */
record ModelCalls(
    CallFiles files,
    List<ModelVariant> variants,
    PeopleSubset everyone,
    List<PeopleSubset> slices,
    RowBlock rest,
    int width)
    implements Serializable {

  /** The people at these places as rows, in their order. */
  static JavaRDD<RowBlock> rows(
      Reading reading,
      CallFiles files,
      List<ModelVariant> variants,
      int[] people,
      RowBlock rest,
      int width) {
    SparkContext context = reading.spark().sparkContext();
    double bytes = files.callBytes() * people.length * variants.size();
    int parts = Math.min(SparkSources.partitions(context, bytes), people.length);
    List<PeopleSubset> slices =
        IntStream.range(0, parts)
            .mapToObj(part -> new Range(part, parts))
            .map(
                range ->
                    Arrays.copyOfRange(
                        people, range.start(people.length), range.end(people.length)))
            .map(PeopleSubset::new)
            .toList();
    List<ModelVariant> inOrder =
        variants.stream().sorted(Comparator.comparingInt(ModelVariant::number)).toList();
    RangeTasks<ModelCalls> tasks =
        RangeTasks.of(
            context,
            new ModelCalls(files, inOrder, new PeopleSubset(people), slices, rest, width),
            parts);
    reading.onRelease(tasks::close);
    Broadcast<SerializedValue<ModelCalls>> shared = tasks.plan();
    return JavaPairRDD.fromJavaRDD(tasks.map(ModelCalls::pieces))
        .partitionBy(new HashPartitioner(parts))
        .values()
        .mapPartitionsWithIndex(
            (slice, pieces) -> shared.value().open().blocks(slice, pieces), false);
  }

  /** Each slice of one range of the variants, by the slice's number. */
  private Iterator<Tuple2<Integer, byte[]>> pieces(Range range) {
    CallFiles.Reader reader = files.open();
    TaskContext.get().addTaskCompletionListener((TaskCompletionListener) ended -> reader.close());
    int parts = slices.size();
    return IntStream.range(range.start(variants.size()), range.end(variants.size()))
        .boxed()
        .flatMap(
            k -> {
              Calls calls = reader.read(variants.get(k).number());
              double forMissing = variants.get(k).forMissing(() -> calls.tally(everyone).mean());
              return IntStream.range(0, parts)
                  .mapToObj(slice -> piece(slice, calls.column(k, slices.get(slice), forMissing)));
            })
        .iterator();
  }

  private static Tuple2<Integer, byte[]> piece(int slice, Column column) {
    return new Tuple2<>(slice, ColumnWire.put(new Packer(), List.of(column)).toBytes());
  }

  private Iterator<RowBlock> blocks(int slice, Iterator<byte[]> pieces) {
    TreeMap<Integer, IntToDoubleFunction> byColumn = new TreeMap<>();
    pieces.forEachRemaining(
        piece -> {
          for (Column column : ColumnWire.columns(new Unpacker(piece)).values()) {
            ModelVariant variant = variants.get((int) column.id());
            byColumn.put(variant.column(), counts(column, variant.swapped()));
          }
        });
    int[] columns = byColumn.keySet().stream().mapToInt(Integer::intValue).toArray();
    List<IntToDoubleFunction> counts = List.copyOf(byColumn.values());
    Range range = new Range(slice, slices.size());
    int top = range.start(rest.rows());
    int end = range.end(rest.rows());
    int each = Math.max(RowBlock.ENTRIES / (columns.length + 1), 1);
    return IntStream.iterate(top, first -> first < end, first -> first + each)
        .mapToObj(
            first -> {
              RowBlockBuilder builder = new RowBlockBuilder(width);
              for (int person = first; person < Math.min(first + each, end); person++) {
                for (int k = 0; k < columns.length; k++) {
                  builder.add(columns[k], counts.get(k).applyAsDouble(person - top));
                }
                builder.addAll(rest, person, 0);
                builder.facts().copy(rest.facts(), person);
                builder.endRow();
              }
              return builder.build(width);
            })
        .iterator();
  }

  /** The copies of the model's allele, by the place in the slice. */
  private static IntToDoubleFunction counts(Column column, boolean swapped) {
    IntToDoubleFunction own = Objects.requireNonNull(column.coded())::get;
    return swapped ? person -> 2 - own.applyAsDouble(person) : own;
  }
}
