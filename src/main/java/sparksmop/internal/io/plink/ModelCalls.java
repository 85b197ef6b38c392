package sparksmop.internal.io.plink;

import static sparksmop.internal.io.text.BadValue.quote;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.broadcast.Broadcast;
import sparksmop.InvalidInputException;
import sparksmop.internal.io.source.ModelColumns;
import sparksmop.internal.io.source.Reading;
import sparksmop.internal.linalg.coded.TwoBitVector;
import sparksmop.internal.matrix.rows.RowBlock;
import sparksmop.internal.matrix.rows.RowBlockBuilder;
import sparksmop.internal.spark.wire.SerializedValue;

/**
 * The calls of a model's variants in the people to predict.
 *
 * @param columns the model's numbers for the variants, ascending
 * @param swapped whether the files count the other allele than the model
 * @param rest each person's id, label and covariates
 */
record ModelCalls(
    int[] columns, List<TwoBitVector> calls, boolean[] swapped, RowBlock rest, int width)
    implements Serializable {
  private static final int MOST_NAMED = 5;

  /** Finds the model's variants by name. A missing call is the model's mean, if it has one. */
  static ModelCalls read(Reading reading, FileSets files, ModelColumns model, RowBlock rest) {
    List<String> names = List.copyOf(model.used().values());
    int[] numbers = files.variants().find(names);
    refuseAbsent(names, numbers, reading.options().input());
    List<Variant> variants = files.variants().get(numbers);
    CallDecoder everyone = new CallDecoder(IntStream.range(0, rest.rows()).toArray());
    List<TwoBitVector> calls = new ArrayList<>(files.calls(reading.storage(), everyone, numbers));
    boolean[] swapped = new boolean[numbers.length];
    int swaps = 0;
    for (int k = 0; k < numbers.length; k++) {
      swapped[k] = isSwapped(variants.get(k), names.get(k), reading.options().input());
      swaps += swapped[k] ? 1 : 0;
      Double mean = reading.options().earlier().means().get(names.get(k));
      if (mean != null) {
        calls.set(
            k,
            new TwoBitVector(calls.get(k).words(), 0, rest.rows(), swapped[k] ? 2 - mean : mean));
      }
    }
    if (swaps > 0) {
      reading.note(
          "%s of the model's %s variants have their alleles in the other order here, and are counted accordingly"
              .formatted(swaps, numbers.length));
    }
    int[] columns = model.used().keySet().stream().mapToInt(Integer::intValue).toArray();
    return new ModelCalls(columns, calls, swapped, rest, model.width());
  }

  /** The people as rows, in their order. */
  JavaRDD<RowBlock> rows(Reading reading) {
    Broadcast<SerializedValue<ModelCalls>> shared =
        SerializedValue.broadcast(reading.spark().sparkContext(), this);
    reading.onRelease(shared::destroy);
    int each = Math.max(RowBlock.ENTRIES / (columns.length + 1), 1);
    List<Integer> firsts =
        IntStream.iterate(0, first -> first < rest.rows(), first -> first + each).boxed().toList();
    return reading
        .context()
        .parallelize(
            new ArrayList<>(firsts),
            Math.min(firsts.size(), reading.context().defaultParallelism()))
        .map(first -> shared.value().open().block(first, each));
  }

  RowBlock block(int first, int most) {
    RowBlockBuilder builder = new RowBlockBuilder(width);
    for (int person = first; person < Math.min(first + most, rest.rows()); person++) {
      for (int k = 0; k < columns.length; k++) {
        double count = calls.get(k).get(person);
        builder.add(columns[k], swapped[k] ? 2 - count : count);
      }
      builder.addAll(rest, person, 0);
      builder.facts().copy(rest.facts(), person);
      builder.endRow();
    }
    return builder.build(width);
  }

  private static boolean isSwapped(Variant variant, String name, String input) {
    if (!variant.countsFirst(name) && !variant.countsSecond(name)) {
      throw new InvalidInputException(
          "the model counts %s, but in %s that variant has the alleles %s and %s. If the strands differ, use plink --flip"
              .formatted(quote(name), input, quote(variant.counted()), quote(variant.other())));
    }
    return !variant.countsFirst(name);
  }

  private static void refuseAbsent(List<String> names, int[] numbers, String input) {
    List<String> absent =
        IntStream.range(0, numbers.length)
            .filter(k -> numbers[k] < 0)
            .mapToObj(k -> quote(names.get(k)))
            .toList();
    if (!absent.isEmpty()) {
      throw new InvalidInputException(
          "%s lacks %s of the model's %s variants: %s%s. Pass the file sets of all chromosomes, or fit to the variants that both cohorts have"
              .formatted(
                  input,
                  absent.size(),
                  names.size(),
                  String.join(", ", absent.subList(0, Math.min(absent.size(), MOST_NAMED))),
                  absent.size() > MOST_NAMED ? " and more" : ""));
    }
  }
}
