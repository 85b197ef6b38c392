package sparksmop.internal.io.plink;

import static sparksmop.internal.io.text.BadValue.quote;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.broadcast.Broadcast;
import sparksmop.InvalidInputException;
import sparksmop.internal.io.plink.Variant.Order;
import sparksmop.internal.io.plink.Variants.Candidates;
import sparksmop.internal.io.source.InputOptions;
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

  private record Match(int number, boolean swapped) {}

  /** Finds the model's variants by name. A missing call is the model's mean, if it has one. */
  static ModelCalls read(Reading reading, FileSets files, ModelColumns model, RowBlock rest) {
    List<String> names = List.copyOf(model.used().values());
    List<Candidates> candidates = files.variants().find(names);
    refuseAbsent(names, candidates, reading.options().input());
    List<Match> matches =
        IntStream.range(0, names.size())
            .mapToObj(
                k -> match(names.get(k), candidates.get(k), files.variants(), reading.options()))
            .toList();
    int[] numbers = matches.stream().mapToInt(Match::number).toArray();
    CallDecoder everyone = new CallDecoder(IntStream.range(0, rest.rows()).toArray());
    List<TwoBitVector> calls = new ArrayList<>(files.calls(reading.storage(), everyone, numbers));
    boolean[] swapped = new boolean[numbers.length];
    int swaps = 0;
    for (int k = 0; k < numbers.length; k++) {
      swapped[k] = matches.get(k).swapped;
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

  /** The one variant of this id that has the model's alleles. */
  private static Match match(
      String name, Candidates candidates, Variants variants, InputOptions options) {
    String other = options.earlier().genotypes().otherAlleles().getOrDefault(name, Variant.UNSEEN);
    int[] numbers = candidates.numbers().stream().mapToInt(Integer::intValue).toArray();
    List<Variant> found = variants.get(numbers);
    List<Match> matches = new ArrayList<>();
    for (int k = 0; k < numbers.length; k++) {
      Order order = found.get(k).orderFor(candidates.allele(), other);
      if (order != Order.OTHER_ALLELES) {
        matches.add(new Match(numbers[k], order == Order.SWAPPED));
      }
    }
    if (matches.isEmpty()) {
      throw new InvalidInputException(
          "the model counts %s%s, but in %s that variant has the alleles %s and %s. If the strands differ, use plink --flip. Otherwise fit to the variants that both cohorts have"
              .formatted(
                  quote(name),
                  Variant.isUnseen(other)
                      ? ""
                      : " of the alleles " + candidates.allele() + "/" + other,
                  options.input(),
                  quote(found.get(0).counted()),
                  quote(found.get(0).other())));
    }
    if (matches.size() > 1) {
      throw new InvalidInputException(
          "the model counts %s, but that variant is repeated in %s, as numbers %s and %s. Keep one, as plink2 --rm-dup does"
              .formatted(
                  quote(name),
                  options.input(),
                  matches.get(0).number + 1,
                  matches.get(1).number + 1));
    }
    return matches.get(0);
  }

  private static void refuseAbsent(List<String> names, List<Candidates> candidates, String input) {
    List<String> absent =
        IntStream.range(0, names.size())
            .filter(k -> candidates.get(k).numbers().isEmpty())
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
