package sparksmop.internal.io.plink;

import static sparksmop.internal.cell.BadValue.quote;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;
import sparksmop.internal.io.plink.Variant.Order;
import sparksmop.internal.io.plink.Variants.Candidates;
import sparksmop.internal.io.source.InputOptions;
import sparksmop.internal.io.source.ModelColumns;
import sparksmop.internal.io.source.Reading;

/**
 * A variant of a model, as it is found in the files to predict.
 *
 * @param column the model's number for it
 * @param number its number in the files
 * @param swapped whether the files count the other allele than the model
 * @param mean of the model's allele, in the people that it was fitted to
 */
record ModelVariant(int column, int number, boolean swapped, @Nullable Double mean)
    implements Serializable {
  private static final int MOST_NAMED = 5;

  private record Match(int number, boolean swapped) {}

  /** Finds the model's variants by name. */
  static List<ModelVariant> find(Reading reading, Variants variants, ModelColumns model) {
    InputOptions options = reading.options();
    List<String> names = List.copyOf(model.used().values());
    List<Integer> columns = List.copyOf(model.used().keySet());
    List<Candidates> candidates = variants.find(names);
    refuseAbsent(names, candidates, options.input());
    List<ModelVariant> found = new ArrayList<>();
    for (int k = 0; k < names.size(); k++) {
      Match match = match(names.get(k), candidates.get(k), variants, options);
      Double mean = options.earlier().means().get(names.get(k));
      found.add(new ModelVariant(columns.get(k), match.number, match.swapped, mean));
    }
    long swaps = found.stream().filter(ModelVariant::swapped).count();
    if (swaps > 0) {
      reading.note(
          "%s of the model's %s variants have their alleles in the other order here, and are counted accordingly"
              .formatted(swaps, found.size()));
    }
    return found;
  }

  /** What a missing call counts of the files' allele: by the model's mean, if it has one. */
  double forMissing(DoubleSupplier ownMean) {
    return mean == null ? ownMean.getAsDouble() : swapped ? 2 - mean : mean;
  }

  /** The one variant of this id that has the model's alleles. */
  private static Match match(
      String name, Candidates candidates, Variants variants, InputOptions options) {
    String other = options.earlier().genotypes().otherAlleles().getOrDefault(name, Variant.UNSEEN);
    int[] numbers =
        candidates.numbers().stream()
            .mapToInt(Integer::intValue)
            .filter(variants::hasTwoAlleles)
            .toArray();
    if (numbers.length == 0) {
      throw new InvalidInputException(
          "the model counts %s, but in %s that variant does not have exactly two alleles. Split it, as bcftools norm -m- does, or fit without it"
              .formatted(quote(name), options.input()));
    }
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
