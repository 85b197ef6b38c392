package sparksmop.internal.io.plink;

import static sparksmop.internal.io.text.BadValue.quote;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;
import sparksmop.internal.io.file.Storage;
import sparksmop.internal.io.plink.People.Person;
import sparksmop.internal.io.text.BadValue;
import sparksmop.internal.io.text.NumberParser;
import sparksmop.internal.io.text.TextFile;

/** Reads the lists of people: a .fam, a .psam, a .sample, and the ids in a BGEN file. */
final class PeopleFiles {
  private static final int ABSENT = -1;
  private static final String NO_PHENOTYPE = "NA";
  private static final List<String> FAM = List.of("FID", "IID", "PAT", "MAT", "SEX", "PHENO1");
  private static final Set<String> NO_PHENOTYPES = Set.of("FID", "IID", "SID", "PAT", "MAT", "SEX");
  private static final Set<String> MALE = Set.of("1", "M", "m");

  /** How a .psam's numeric column differs from one of categories, in any of its cells. */
  private static final Pattern NUMERIC = Pattern.compile("(?is)[+-]?\\.?\\d.*|na|nan");

  private final List<Person> people = new ArrayList<>();
  private final Map<String, Long> lines = new HashMap<>();
  private List<String> header = List.of();
  private @Nullable Columns columns;

  /**
   * Where a line has its fields; ABSENT for one that the file lacks.
   *
   * @param casesAreOne whether the phenotype has 0 for a control and 1 for a case
   */
  private record Columns(
      List<String> titles,
      int family,
      int id,
      int father,
      int mother,
      int sex,
      int phenotype,
      boolean casesAreOne) {

    static Columns ofPlink(List<String> titles, int phenotype) {
      return new Columns(
          titles,
          titles.indexOf("FID"),
          titles.indexOf("IID"),
          titles.indexOf("PAT"),
          titles.indexOf("MAT"),
          titles.indexOf("SEX"),
          phenotype,
          false);
    }
  }

  private PeopleFiles() {}

  static People fam(Storage storage, TextFile file) {
    PeopleFiles read = new PeopleFiles();
    Columns columns = Columns.ofPlink(FAM, FAM.size() - 1);
    Fields.visit(storage, file, fields -> read.add(fields, columns));
    return read.people(file);
  }

  /** The phenotype is the first column of numbers that is not a predefined one. */
  static People psam(Storage storage, TextFile file) {
    PeopleFiles read = new PeopleFiles();
    Fields.visit(storage, file, read::psamLine);
    return read.people(file);
  }

  /** The second line has a type for each column. The phenotype is the first of type B or P. */
  static People sample(Storage storage, TextFile file) {
    PeopleFiles read = new PeopleFiles();
    Fields.visit(storage, file, read::sampleLine);
    return read.people(file);
  }

  /** The people that a BGEN file names itself. */
  static People named(String file, List<String> ids) {
    Set<String> seen = new HashSet<>();
    List<Person> people = new ArrayList<>();
    for (String id : ids) {
      if (id.isEmpty() || !seen.add(id)) {
        throw new InvalidInputException(
            "%s, person %s: the id %s is empty or repeated. Name the people with --sample"
                .formatted(file, people.size() + 1, quote(id)));
      }
      people.add(new Person(people.size(), Person.NO_FAMILY, id, NO_PHENOTYPE, false, true));
    }
    return new People(file, null, people);
  }

  /** Refuses a .sample that lists a BGEN file's people in another order than the file itself. */
  static void checkAgainst(People people, String bgen, List<String> ids, Consumer<String> notes) {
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
      notes.accept(
          "%s people have other ids in the BGEN file than in %s, whose ids are used"
              .formatted(unknown, people.file()));
    }
  }

  private void psamLine(Fields fields) {
    if (columns == null && fields.isComment()) {
      if (fields.text(0).matches("#[FI]ID")) {
        header = new ArrayList<>(fields.all());
        header.set(0, header.get(0).substring(1));
        if (!header.contains("IID")) {
          throw new BadValue("the header must name a column IID");
        }
      }
      return;
    }
    if (columns == null) {
      List<String> titles =
          !header.isEmpty()
              ? header
              : FAM.subList(0, FAM.size() - (fields.has(FAM.size()) ? 0 : 1));
      fields.require(titles);
      IntPredicate isPhenotype =
          k -> !NO_PHENOTYPES.contains(titles.get(k)) && NUMERIC.matcher(fields.text(k)).matches();
      columns = Columns.ofPlink(titles, first(titles, isPhenotype));
    }
    add(fields, columns);
  }

  private void sampleLine(Fields fields) {
    if (header.isEmpty()) {
      header = fields.all();
    } else if (columns != null) {
      add(fields, columns);
    } else {
      fields.require(header);
      List<String> types = fields.all().subList(0, header.size());
      if (!types.get(0).equals("0") || !types.stream().allMatch(type -> type.matches("[0DCBP]"))) {
        throw new BadValue("a .sample's second line must give each column's type, as 0 0 0 D does");
      }
      List<String> titles = header.stream().map(title -> title.toLowerCase(Locale.ROOT)).toList();
      boolean twoIds =
          types.size() > 1 && types.get(1).equals("0") && !titles.get(1).equals("missing");
      int phenotype = first(types, k -> types.get(k).matches("[BP]"));
      columns =
          new Columns(
              header,
              twoIds ? 0 : ABSENT,
              twoIds ? 1 : 0,
              titles.indexOf("father"),
              titles.indexOf("mother"),
              titles.indexOf("sex"),
              phenotype,
              phenotype != ABSENT && types.get(phenotype).equals("B"));
    }
  }

  private void add(Fields fields, Columns at) {
    fields.require(at.titles);
    String family = at.family == ABSENT ? Person.NO_FAMILY : fields.text(at.family);
    String id = fields.text(at.id);
    Long earlier = lines.put(family + " " + id, fields.lineNumber());
    if (earlier != null) {
      throw new BadValue(
          "the id %s is repeated from line %s. Give each person an id of their own",
          quote(at.family == ABSENT ? id : family + " " + id), earlier);
    }
    String phenotype = at.phenotype == ABSENT ? NO_PHENOTYPE : fields.text(at.phenotype);
    people.add(
        new Person(
            people.size(),
            family,
            id,
            at.casesAreOne ? inPlinksCodes(phenotype) : phenotype,
            at.sex != ABSENT && MALE.contains(fields.text(at.sex)),
            isUnknownParent(fields, at.father) && isUnknownParent(fields, at.mother)));
  }

  private People people(TextFile file) {
    if (people.isEmpty()) {
      throw new InvalidInputException(file.name() + " lists no people. Copy it again");
    }
    String title =
        columns == null || header.isEmpty() || columns.phenotype == ABSENT
            ? null
            : header.get(columns.phenotype);
    return new People(file.name(), title, people);
  }

  private static String inPlinksCodes(String status) {
    if (status.equals("0") || status.equals("1")) {
      return status.equals("0") ? "1" : "2";
    }
    if (!status.equals("-9") && !NumberParser.isMissing(status)) {
      throw new BadValue(
          "the phenotype is %s, but one of type B is 0 for a control, 1 for a case, or NA",
          quote(status));
    }
    return status;
  }

  private static boolean isUnknownParent(Fields fields, int field) {
    return field == ABSENT || fields.text(field).equals("0");
  }

  private static int first(List<String> columns, IntPredicate test) {
    return IntStream.range(0, columns.size()).filter(test).findFirst().orElse(ABSENT);
  }
}
