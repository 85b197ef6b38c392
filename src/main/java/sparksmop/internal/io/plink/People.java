package sparksmop.internal.io.plink;

import static sparksmop.internal.cell.BadValue.quote;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;
import sparksmop.internal.cell.BadValue;
import sparksmop.internal.io.text.NumberParser;
import sparksmop.internal.io.text.TextOptions;

/**
 * The people of a file set, or some of them, in the order of their calls.
 *
 * @param phenotypeTitle that of the column which was taken for the phenotype, if it has one
 */
record People(String file, @Nullable String phenotypeTitle, Coding coding, List<Person> all) {

  /** What the file declares about its phenotype. */
  enum Coding {
    /** Nothing, so the values show whether they are controls and cases. */
    PLINK,
    /** A .sample's type B: 0 is a control and 1 a case. */
    BINARY,
    /** A .sample's type P: 0 is a value like any other. */
    CONTINUOUS
  }

  /**
   * A line of a .fam or the like.
   *
   * @param place among all the people of the file
   * @param phenotype as it is written
   * @param isFounder whether neither parent is named
   */
  record Person(
      int place, String family, String id, String phenotype, boolean isMale, boolean isFounder) {
    /** The family of everybody in a file that has no families. */
    static final String NO_FAMILY = "0";

    static final String NO_PHENOTYPE = "NA";

    /** No family holds a blank. */
    static String key(String family, String id) {
      return family + " " + id;
    }

    String key() {
      return key(family, id);
    }

    String fullId() {
      return family + "_" + id;
    }
  }

  int count() {
    return all.size();
  }

  People only(Predicate<Person> test) {
    return new People(file, phenotypeTitle, coding, all.stream().filter(test).toList());
  }

  int[] places() {
    return all.stream().mapToInt(Person::place).toArray();
  }

  List<String> individuals() {
    return all.stream().map(Person::id).toList();
  }

  /** Refuses those of another chromosome unless they are the same people in the same order. */
  void checkSameAs(People first) {
    int same = 0;
    while (same < Math.min(count(), first.count())
        && all.get(same).fullId().equals(first.all.get(same).fullId())) {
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
    return repeatedIndividual() == null ? individuals() : all.stream().map(Person::fullId).toList();
  }

  /** The phenotypes in PLINK's codes, with NaN for NA and the like. */
  double[] labels() {
    NumberParser parser = new NumberParser(TextOptions.DEFAULTS);
    double[] labels = new double[count()];
    for (int i = 0; i < labels.length; i++) {
      Person person = all.get(i);
      try {
        labels[i] =
            NumberParser.isMissing(person.phenotype)
                ? Double.NaN
                : parser.parse(
                    coding == Coding.BINARY ? inPlinksCodes(person.phenotype) : person.phenotype,
                    "the phenotype",
                    "Write -9 or NA for a missing one, or pass --labels");
      } catch (BadValue fault) {
        throw fault.at("%s, person %s (%s)".formatted(file, person.place + 1, quote(person.id)));
      }
    }
    return labels;
  }

  private static String inPlinksCodes(String status) {
    return switch (status) {
      case "0" -> "1";
      case "1" -> "2";
      case "-9" -> status;
      default ->
          throw new BadValue(
              "the phenotype is %s, but one of type B is 0 for a control, 1 for a case, or NA. Correct it, or pass --labels",
              quote(status));
    };
  }

  @Nullable String repeatedIndividual() {
    Set<String> seen = new HashSet<>();
    return all.stream().map(Person::id).filter(id -> !seen.add(id)).findFirst().orElse(null);
  }
}
