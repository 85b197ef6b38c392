package sparksmop.internal.io.plink;

import static sparksmop.internal.cell.BadValue.quote;
import static sparksmop.internal.io.plink.People.Person.key;
import static sparksmop.internal.io.plink.PhenotypeCodes.CASE_CONTROL;
import static sparksmop.internal.io.plink.PhenotypeCodes.QUANTITATIVE;
import static sparksmop.internal.io.table.Header.ABSENT;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import sparksmop.InvalidInputException;
import sparksmop.internal.cell.LevelName;
import sparksmop.internal.io.plink.People.Person;
import sparksmop.internal.io.side.LabelTable;
import sparksmop.internal.io.source.Encoding;
import sparksmop.internal.io.source.InputOptions;
import sparksmop.internal.io.source.Reading;
import sparksmop.internal.io.table.Feature;
import sparksmop.internal.io.table.Header;
import sparksmop.internal.io.table.ListCollector;
import sparksmop.internal.io.table.Table;
import sparksmop.internal.matrix.rows.Batches;
import sparksmop.internal.matrix.rows.RowBlockBuilder;

/**
 * The table of --labels as PLINK reads it: its codes in labels and covariates are missing cells,
 * and where ids repeat, a person is known by family and id.
 */
@SuppressWarnings("serial") // javac takes any package named internal for one of the JDK's.
final class PhenotypeTable implements Table {
  private static final List<String> FAMILY_NAMES = List.of("FID", "#FID");

  private final Reading reading;
  private final Table table;
  private final People people;
  private final int id;
  private final int family;

  /**
   * The fields of the labels, ABSENT for any that the table lacks, then of the covariates, and last
   * of what the loss reads.
   */
  private final int[] coded;

  private final List<Line> lines = new ArrayList<>();

  /** The lines of the people who are in the file set. */
  private final List<Line> joined;

  private final boolean byFamily;
  private final Map<Integer, PhenotypeCodes> codesOfField = new HashMap<>();
  private final List<String> caseControl = new ArrayList<>();

  /** A record's ids, and its numbers in the coded fields. Not a record, which Kryo cannot write. */
  private static final class Line implements Serializable {
    private final String family;
    private final String id;
    private final double[] values;

    Line(Cursor record, int family, int id, int[] fields) {
      this.family = family == ABSENT ? "" : record.text(family);
      this.id = record.text(id);
      values =
          IntStream.of(fields)
              .mapToDouble(field -> field == ABSENT ? Double.NaN : record.tryNumber(field))
              .toArray();
    }
  }

  static PhenotypeTable forFitting(Reading reading, People people) {
    PhenotypeTable table =
        new PhenotypeTable(reading, people, reading.options().table().covariates());
    int labels = reading.options().labelNames().size();
    boolean current = reading.options().earlier().rules() > Encoding.FIRST_RULES;
    for (int k = 0; k < (current ? table.coded.length : labels); k++) {
      // The joined lines may lack a class, and the whole table may hold a row of totals.
      boolean caseControl =
          (table.holdsEvents(k)
                  || (k < labels && reading.options().lossColumns().labelMayBeCaseControl()))
              && (PhenotypeCodes.forFitting(values(table.joined, k)) == CASE_CONTROL
                  || PhenotypeCodes.forFitting(values(table.lines, k)) == CASE_CONTROL);
      if (caseControl
          && table.holdsEvents(k)
          && DoubleStream.of(values(table.joined, k)).noneMatch(code -> code == 2)) {
        throw new InvalidInputException(
            "%s codes an event as 2, and the people used have no events"
                .formatted(table.header().owner()));
      }
      table.treatAsMissing(k, current && caseControl ? CASE_CONTROL : QUANTITATIVE);
    }
    return table;
  }

  /** The covariates are those that the model needs. */
  static PhenotypeTable forPrediction(Reading reading, People people, List<String> covariates) {
    Encoding model = reading.options().earlier();
    // A model of the first rules may have -9 as a level.
    List<String> coded =
        covariates.stream()
            .filter(name -> !model.levels().getOrDefault(name, List.of()).contains("-9"))
            .toList();
    PhenotypeTable table = new PhenotypeTable(reading, people, coded);
    int labels = Math.min(reading.options().labelNames().size(), model.labels().size());
    for (int k = 0; k < table.coded.length; k++) {
      table.treatAsMissing(
          k,
          k < labels
              ? PhenotypeCodes.forPrediction(values(table.joined, k), model, k)
              : table.holdsEvents(k)
                  ? PhenotypeCodes.forFitting(values(table.joined, k))
                  : QUANTITATIVE);
    }
    return table;
  }

  private PhenotypeTable(Reading reading, People people, List<String> covariates) {
    InputOptions options = reading.options();
    this.reading = reading;
    this.people = people;
    table =
        LabelTable.open(
            reading, Stream.concat(covariates.stream(), Stream.of("IID", "#IID")).toList());
    Header header = table.header();
    id = LabelTable.idField(options, header);
    family =
        FAMILY_NAMES.stream()
            .mapToInt(header::find)
            .filter(f -> f != ABSENT && f != id)
            .findFirst()
            .orElse(ABSENT);
    coded =
        Stream.of(options.labelNames().stream(), covariates.stream(), options.lossColumns().names())
            .flatMap(names -> names)
            .mapToInt(header::find)
            .toArray();
    read(table, family, id, coded).forEach(lines::addAll);
    Set<String> individuals = new HashSet<>(people.individuals());
    List<Line> known = lines.stream().filter(line -> individuals.contains(line.id)).toList();
    byFamily =
        family != ABSENT
            && (people.repeatedIndividual() != null
                || known.stream().map(line -> line.id).distinct().count() < known.size());
    Set<String> keys = byFamily ? new HashSet<>(keys(people)) : Set.of();
    joined =
        known.stream()
            .filter(line -> !byFamily || keys.contains(key(line.family, line.id)))
            .toList();
    if (family != ABSENT && !byFamily) {
      noteOtherFamilies();
    }
  }

  /** The people's ids, as this table's column of ids gives them. */
  List<String> idsToJoin() {
    if (byFamily) {
      return keys(people);
    }
    String repeated = people.repeatedIndividual();
    if (repeated != null) {
      throw new InvalidInputException(
          "%s: the id %s is repeated in two families, so %s cannot be joined by it alone. Give that table a column FID"
              .formatted(people.file(), quote(repeated), header().owner()));
    }
    return people.individuals();
  }

  /** The names of the labels that are controls and cases. */
  List<String> caseControl() {
    return caseControl;
  }

  @Override
  public Header header() {
    return table.header();
  }

  @Override
  public boolean isVector(int field) {
    return table.isVector(field);
  }

  @Override
  public boolean isNumeric(int field) {
    return table.isNumeric(field);
  }

  @Override
  public boolean mayHoldText(int field) {
    return table.mayHoldText(field);
  }

  @Override
  public Feature feature(int field) {
    return table.feature(field);
  }

  @Override
  public boolean stableOrder() {
    return table.stableOrder();
  }

  @Override
  public <T> JavaRDD<T> collect(int[] fields, boolean inOrder, Collector.Factory<T> collectors) {
    View view = new View(codesOfField, id, byFamily ? family : ABSENT);
    int[] needed =
        byFamily
            ? IntStream.concat(IntStream.of(fields), IntStream.of(family)).distinct().toArray()
            : fields;
    return table.collect(needed, inOrder, () -> view.feeding(collectors.open()));
  }

  private static List<List<Line>> read(Table table, int family, int id, int[] coded) {
    int[] fields =
        IntStream.concat(IntStream.of(family, id), IntStream.of(coded))
            .filter(field -> field != ABSENT)
            .distinct()
            .toArray();
    return table
        .collect(
            fields, false, () -> new ListCollector<>(record -> new Line(record, family, id, coded)))
        .collect();
  }

  private boolean holdsEvents(int k) {
    String event = reading.options().lossColumns().event();
    return event != null && coded[k] == header().find(event);
  }

  private static double[] values(List<Line> lines, int k) {
    return lines.stream().mapToDouble(line -> line.values[k]).toArray();
  }

  private void treatAsMissing(int k, PhenotypeCodes codes) {
    if (coded[k] == ABSENT) {
      return;
    }
    String name = header().names().get(coded[k]);
    codes.note(header().owner() + ", column " + quote(name), values(joined, k), reading::note);
    codesOfField.put(coded[k], codes);
    if (codes == CASE_CONTROL) {
      caseControl.add(name);
    }
  }

  /**
   * PLINK would not join these. Tables often have a made-up FID, so they are joined all the same.
   */
  private void noteOtherFamilies() {
    Map<String, String> families = new HashMap<>();
    joined.forEach(line -> families.put(line.id, line.family));
    long others =
        people.all().stream()
            .filter(
                person ->
                    !families.getOrDefault(person.id(), person.family()).equals(person.family()))
            .count();
    if (others > 0) {
      reading.note(
          "%s people have another family in %s than in %s, and are joined by their own ids alone"
              .formatted(others, header().owner(), people.file()));
    }
  }

  private static List<String> keys(People people) {
    return people.all().stream().map(Person::key).toList();
  }

  /** What an executor changes in each record. */
  private record View(Map<Integer, PhenotypeCodes> codesOfField, int id, int family)
      implements Serializable {
    <T> Collector<T> feeding(Collector<T> collector) {
      return new Collector<>() {
        @Override
        public void add(Cursor record) {
          collector.add(new Viewed(View.this, record));
        }

        @Override
        public Batches<T> batches() {
          return collector.batches();
        }
      };
    }
  }

  private record Viewed(View view, Cursor record) implements Cursor {
    @Override
    public double tryNumber(int field) {
      return isCode(field) ? Double.NaN : record.tryNumber(field);
    }

    @Override
    public String text(int field) {
      if (field == view.id && view.family != ABSENT) {
        return key(record.text(view.family), record.text(field));
      }
      return isCode(field) ? LevelName.MISSING_LEVEL : record.text(field);
    }

    @Override
    public String subject(int field) {
      return record.subject(field);
    }

    @Override
    public String shown(int field) {
      return record.shown(field) + (isCode(field) ? ", which PLINK takes for missing" : "");
    }

    @Override
    public boolean isMissing(int field) {
      return isCode(field) || record.isMissing(field);
    }

    @Override
    public void addTo(RowBlockBuilder row, int field, int offset, int width) {
      record.addTo(row, field, offset, width);
    }

    private boolean isCode(int field) {
      PhenotypeCodes codes = view.codesOfField.get(field);
      return codes != null && codes.isMissing(record.tryNumber(field));
    }
  }
}
