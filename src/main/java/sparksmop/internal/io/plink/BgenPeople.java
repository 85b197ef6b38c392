package sparksmop.internal.io.plink;

import static sparksmop.internal.cell.BadValue.quote;
import static sparksmop.internal.io.plink.PeopleFiles.ABSENT;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;
import sparksmop.internal.cell.BadValue;
import sparksmop.internal.io.plink.People.Coding;
import sparksmop.internal.io.plink.People.Person;
import sparksmop.internal.io.plink.PeopleFiles.Columns;
import sparksmop.internal.io.plink.calls.BgenHeader;
import sparksmop.internal.io.source.Reading;
import sparksmop.internal.io.text.TextFile;

/** Reads the people of a BGEN file: those of its .sample, or else the ids in its own header. */
final class BgenPeople {
  private final PeopleFiles listed = new PeopleFiles();
  private List<String> titles = List.of();
  private @Nullable Columns columns;
  private Coding coding = Coding.PLINK;

  private BgenPeople() {}

  static People read(Reading reading, String bgen, BgenHeader header, @Nullable TextFile sample) {
    if (sample == null) {
      return named(bgen, header.ids());
    }
    BgenPeople read = new BgenPeople();
    Fields.visit(reading.storage(), sample, read::sampleLine);
    String title = read.columns == null ? null : read.columns.phenotypeTitle();
    People people = read.listed.people(sample, title, read.coding);
    if (people.count() != header.people()) {
      throw new InvalidInputException(
          "%s holds %s people, but %s lists %s. Use the .sample that came with it"
              .formatted(bgen, header.people(), sample.name(), people.count()));
    }
    checkAgainst(people, bgen, header.ids(), reading::note);
    return people;
  }

  /** The people that a BGEN file names itself. */
  private static People named(String file, List<String> ids) {
    Set<String> seen = new HashSet<>();
    List<Person> people = new ArrayList<>();
    for (String id : ids) {
      if (id.isEmpty() || !seen.add(id)) {
        throw new InvalidInputException(
            "%s, person %s: the id %s is empty or repeated. Name the people with --sample"
                .formatted(file, people.size() + 1, quote(id)));
      }
      people.add(new Person(people.size(), Person.NO_FAMILY, id, Person.NO_PHENOTYPE, false, true));
    }
    return new People(file, null, Coding.PLINK, people);
  }

  /** Refuses a .sample that lists a BGEN file's people in another order than the file itself. */
  private static void checkAgainst(
      People people, String bgen, List<String> ids, Consumer<String> notes) {
    Set<String> named = new HashSet<>(ids);
    int unknown = 0;
    for (int place = 0; place < ids.size(); place++) {
      Person person = people.all().get(place);
      List<String> spellings = List.of(person.id(), person.fullId());
      if (spellings.contains(ids.get(place))) {
        continue;
      }
      if (spellings.stream().anyMatch(named::contains)) {
        throw new InvalidInputException(
            "person %s is %s in %s, but %s in %s. Use the .sample that came with it"
                .formatted(
                    place + 1, quote(person.id()), people.file(), quote(ids.get(place)), bgen));
      }
      unknown++;
    }
    if (unknown > 0) {
      // Names no file, so that the files of all chromosomes make one note.
      notes.accept(
          unknown
              + " people have other ids in the BGEN file than in its .sample, whose ids are used");
    }
  }

  private void sampleLine(Fields fields) {
    if (titles.isEmpty()) {
      titles = fields.all();
    } else if (columns == null) {
      readTypes(fields);
    } else {
      listed.add(fields, columns);
    }
  }

  /** The second line has a type for each column. The phenotype is the first of type B or P. */
  private void readTypes(Fields fields) {
    fields.require(titles);
    List<String> types = fields.all().subList(0, titles.size());
    if (!types.get(0).equals("0") || !types.stream().allMatch(type -> type.matches("[0DCBP]"))) {
      throw new BadValue("a .sample's second line must give each column's type, as 0 0 0 D does");
    }
    List<String> names = titles.stream().map(title -> title.toLowerCase(Locale.ROOT)).toList();
    boolean twoIds =
        types.size() > 1 && types.get(1).equals("0") && !names.get(1).equals("missing");
    int phenotype = PeopleFiles.first(types, k -> types.get(k).matches("[BP]"));
    if (phenotype != ABSENT) {
      coding = types.get(phenotype).equals("B") ? Coding.BINARY : Coding.CONTINUOUS;
    }
    columns =
        new Columns(
            titles,
            twoIds ? 0 : ABSENT,
            twoIds ? 1 : 0,
            names.indexOf("father"),
            names.indexOf("mother"),
            names.indexOf("sex"),
            phenotype);
  }
}
