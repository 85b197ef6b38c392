package sparksmop.internal.io.plink;

import static sparksmop.internal.cell.BadValue.quote;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;
import sparksmop.internal.cell.BadValue;
import sparksmop.internal.io.file.Storage;
import sparksmop.internal.io.plink.People.Coding;
import sparksmop.internal.io.plink.People.Person;
import sparksmop.internal.io.text.TextFile;

/** Reads a .fam or a .psam, and gathers the people of any file that has a line for each. */
final class PeopleFiles {
  static final int ABSENT = -1;
  private static final List<String> FAM = List.of("FID", "IID", "PAT", "MAT", "SEX", "PHENO1");
  private static final Set<String> PREDEFINED_COLUMNS =
      Set.of("FID", "IID", "SID", "PAT", "MAT", "SEX");
  private static final Set<String> MALE = Set.of("1", "M", "m");

  /** A column of a .psam holds numbers if its first cell matches this, and otherwise categories. */
  private static final Pattern NUMERIC = Pattern.compile("(?is)[+-]?\\.?\\d.*|na|nan");

  private final List<Person> people = new ArrayList<>();
  private final Map<String, Long> lines = new HashMap<>();
  private List<String> header = List.of();
  private @Nullable Columns columns;

  /** Where a line has its fields; ABSENT for one that the file lacks. */
  record Columns(
      List<String> titles, int family, int id, int father, int mother, int sex, int phenotype) {

    static Columns ofPlink(List<String> titles, int phenotype) {
      return new Columns(
          titles,
          titles.indexOf("FID"),
          titles.indexOf("IID"),
          titles.indexOf("PAT"),
          titles.indexOf("MAT"),
          titles.indexOf("SEX"),
          phenotype);
    }

    @Nullable String phenotypeTitle() {
      return phenotype == ABSENT ? null : titles.get(phenotype);
    }
  }

  static People fam(Storage storage, TextFile file) {
    PeopleFiles read = new PeopleFiles();
    Columns columns = Columns.ofPlink(FAM, FAM.size() - 1);
    Fields.visit(storage, file, fields -> read.add(fields, columns));
    return read.people(file, null, Coding.PLINK);
  }

  /** The phenotype is the first column of numbers that is not a predefined one. */
  static People psam(Storage storage, TextFile file) {
    PeopleFiles read = new PeopleFiles();
    Fields.visit(storage, file, read::psamLine);
    String title =
        read.columns == null || read.header.isEmpty() ? null : read.columns.phenotypeTitle();
    return read.people(file, title, Coding.PLINK);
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
          k ->
              !PREDEFINED_COLUMNS.contains(titles.get(k))
                  && NUMERIC.matcher(fields.text(k)).matches();
      columns = Columns.ofPlink(titles, first(titles, isPhenotype));
    }
    add(fields, columns);
  }

  void add(Fields fields, Columns at) {
    fields.require(at.titles);
    String family = at.family == ABSENT ? Person.NO_FAMILY : fields.text(at.family);
    String id = fields.text(at.id);
    Long earlier = lines.put(Person.key(family, id), fields.lineNumber());
    if (earlier != null) {
      throw new BadValue(
          "the id %s is repeated from line %s. Give each person an id of their own",
          quote(at.family == ABSENT ? id : Person.key(family, id)), earlier);
    }
    String phenotype = at.phenotype == ABSENT ? Person.NO_PHENOTYPE : fields.text(at.phenotype);
    people.add(
        new Person(
            people.size(),
            family,
            id,
            phenotype,
            at.sex != ABSENT && MALE.contains(fields.text(at.sex)),
            isUnknownParent(fields, at.father) && isUnknownParent(fields, at.mother)));
  }

  People people(TextFile file, @Nullable String phenotypeTitle, Coding coding) {
    if (people.isEmpty()) {
      throw new InvalidInputException(file.name() + " lists no people. Copy it again");
    }
    return new People(file.name(), phenotypeTitle, coding, people);
  }

  private static boolean isUnknownParent(Fields fields, int field) {
    return field == ABSENT || fields.text(field).equals("0");
  }

  static int first(List<String> columns, IntPredicate test) {
    return IntStream.range(0, columns.size()).filter(test).findFirst().orElse(ABSENT);
  }
}
