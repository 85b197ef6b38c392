package sparksmop.internal.io.plink;

import static sparksmop.internal.io.text.BadValue.quote;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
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
  /** PLINK's phenotype for a person who has none. */
  static final int MISSING = -9;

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

  /** The ids to join a table by: each person's own, which then must not repeat across families. */
  List<String> idsToJoin() {
    String repeated = repeatedIndividual();
    if (repeated != null) {
      throw new InvalidInputException(
          "%s: the id %s is repeated in two families, so --labels cannot be joined by it. Rename people with plink --update-ids"
              .formatted(file, quote(repeated)));
    }
    return individuals;
  }

  /** The ids to show: each person's own, or family_person where those repeat. */
  List<String> idsToShow() {
    return repeatedIndividual() == null
        ? individuals
        : IntStream.range(0, count()).mapToObj(this::fullId).toList();
  }

  /** The phenotypes, with NaN where one is missing. */
  double[] labels(Consumer<String> notes) {
    NumberParser parser = new NumberParser(TextOptions.DEFAULTS);
    double[] labels = new double[count()];
    for (int i = 0; i < labels.length; i++) {
      String text = phenotypes.get(i);
      try {
        double label =
            NumberParser.isMissing(text)
                ? Double.NaN
                : parser.parse(
                    text, "the phenotype", "Write -9 or NA for a missing one, or pass --labels");
        labels[i] = label == MISSING ? Double.NaN : label;
      } catch (BadValue fault) {
        throw fault.at("%s, person %s (%s)".formatted(file, i + 1, quote(individuals.get(i))));
      }
    }
    if (Arrays.equals(
        Arrays.stream(labels).filter(Double::isFinite).distinct().sorted().toArray(),
        new double[] {0, 1, 2})) {
      notes.accept(
          "the phenotypes in "
              + file
              + " are read as PLINK reads them: 1 is a control, 2 a case, and 0 is missing");
      Arrays.setAll(labels, i -> labels[i] == 0 ? Double.NaN : labels[i]);
    }
    return labels;
  }

  private String fullId(int person) {
    return families.get(person) + "_" + individuals.get(person);
  }

  private @Nullable String repeatedIndividual() {
    Set<String> seen = new HashSet<>();
    return individuals.stream().filter(id -> !seen.add(id)).findFirst().orElse(null);
  }
}
