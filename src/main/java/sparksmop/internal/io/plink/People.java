package sparksmop.internal.io.plink;

import static sparksmop.internal.io.text.BadValue.quote;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;
import sparksmop.internal.io.file.Storage;
import sparksmop.internal.io.text.BadValue;
import sparksmop.internal.io.text.NumberParser;
import sparksmop.internal.io.text.TextFile;
import sparksmop.internal.io.text.TextOptions;

/**
 * A .fam file, which lists the people in the order of their calls.
 *
 * @param phenotypes the sixth field, as it is written
 */
record People(
    String file, List<String> families, List<String> individuals, List<String> phenotypes) {
  private static final String MEANING = "family, person, father, mother, sex, phenotype";

  static People read(Storage storage, TextFile fam) {
    People people = new People(fam.name(), new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
    Map<String, Long> lines = new HashMap<>();
    Fields.visit(
        storage,
        fam,
        MEANING,
        (fields, index) -> {
          String id = fields.text(0) + " " + fields.text(1);
          Long earlier = lines.put(id, fields.lineNumber());
          if (earlier != null) {
            throw new BadValue(
                "the id %s is repeated from line %s. Give each person an id of their own",
                quote(id), earlier);
          }
          people.families.add(fields.text(0));
          people.individuals.add(fields.text(1));
          people.phenotypes.add(fields.text(5));
        });
    if (people.count() == 0) {
      throw new InvalidInputException(fam.name() + " lists no people. Copy it again");
    }
    return people;
  }

  int count() {
    return individuals.size();
  }

  /** Refuses the .fam of another chromosome unless it lists the same people in the same order. */
  void checkSameAs(People first) {
    int same = 0;
    while (same < Math.min(count(), first.count()) && fullId(same).equals(first.fullId(same))) {
      same++;
    }
    if (same < Math.max(count(), first.count())) {
      throw new InvalidInputException(
          "%s and %s differ at person %s. File sets that are read together must list the same people in the same order"
              .formatted(first.file, file, same + 1));
    }
  }

  /** The ids to show: each person's own, or family_person where those repeat. */
  List<String> idsToShow() {
    return repeatedIndividual() == null
        ? individuals
        : IntStream.range(0, count()).mapToObj(this::fullId).toList();
  }

  /** The phenotypes, with NaN for NA and the like, and with PLINK's codes as they are. */
  double[] labels() {
    NumberParser parser = new NumberParser(TextOptions.DEFAULTS);
    double[] labels = new double[count()];
    for (int i = 0; i < labels.length; i++) {
      String text = phenotypes.get(i);
      try {
        labels[i] =
            NumberParser.isMissing(text)
                ? Double.NaN
                : parser.parse(
                    text, "the phenotype", "Write -9 or NA for a missing one, or pass --labels");
      } catch (BadValue fault) {
        throw fault.at("%s, person %s (%s)".formatted(file, i + 1, quote(individuals.get(i))));
      }
    }
    return labels;
  }

  private String fullId(int person) {
    return families.get(person) + "_" + individuals.get(person);
  }

  @Nullable String repeatedIndividual() {
    Set<String> seen = new HashSet<>();
    return individuals.stream().filter(id -> !seen.add(id)).findFirst().orElse(null);
  }
}
