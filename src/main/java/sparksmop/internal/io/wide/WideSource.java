package sparksmop.internal.io.wide;

import static sparksmop.internal.cell.BadValue.quote;
import static sparksmop.internal.io.table.Header.ABSENT;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import sparksmop.InvalidInputException;
import sparksmop.internal.cell.BadValue;
import sparksmop.internal.io.side.LabelTable;
import sparksmop.internal.io.side.TableFiles;
import sparksmop.internal.io.source.Encoding;
import sparksmop.internal.io.source.Input;
import sparksmop.internal.io.source.InputOptions;
import sparksmop.internal.io.source.Location;
import sparksmop.internal.io.source.ModelColumns;
import sparksmop.internal.io.source.PredictionInput;
import sparksmop.internal.io.source.Reading;
import sparksmop.internal.io.source.Source;
import sparksmop.internal.io.table.FittingTable;
import sparksmop.internal.io.table.Header;
import sparksmop.internal.io.table.PredictionTable;
import sparksmop.internal.io.table.Roles;
import sparksmop.internal.io.table.Table;
import sparksmop.internal.matrix.rows.RowBlock;
import sparksmop.internal.spark.job.SparkFailures;

/** A table with one record for each row of A, or with --transpose for each column. */
public final class WideSource implements Source {
  private static final String VECTOR_NAME = "features";

  private final Reading reading;
  private final InputOptions options;
  private final Location location;

  /** What the file's own header has, which under --transpose are no fields of the table. */
  private Header storedHeader = new Header("", List.of());

  public WideSource(Reading reading, Location location) {
    this.reading = reading;
    this.options = reading.options();
    this.location = location;
    options.allowOnly(
        "a table of one record a row",
        "--label",
        "--labels",
        "--id",
        "--features",
        "--ignore-columns",
        "--categorical",
        "--covariates",
        "--text",
        "--missing",
        "--transpose");
  }

  @Override
  public Input forFitting() {
    if (options.labels() != null) {
      return joinedToLabels();
    }
    try {
      return withOwnLabels();
    } catch (InvalidInputException refusal) {
      throw !options.table().transpose() && hasLineNamedAsLabel()
          ? new InvalidInputException(
              "%s has no column %s, but a line that starts so. It looks transposed, with a line for each feature: pass --transpose"
                  .formatted(location.name(), quote(options.labelNames().get(0))),
              refusal)
          : refusal;
    }
  }

  @Override
  public PredictionInput forPrediction(ModelColumns model) {
    boolean joined = options.labels() != null;
    ModelColumns own = joined ? model.withoutCovariates(options) : model;
    List<String> wanted = new ArrayList<>(PredictionTable.needed(own, options.earlier()));
    wanted.addAll(options.labelNames());
    wanted.addAll(options.earlier().textNames());
    Table table = open(wanted);
    int id = idField(table);
    Roles roles =
        joined ? Roles.idOnly(id, null) : Roles.forPrediction(reading, table.header(), id);
    JavaRDD<RowBlock> blocks =
        PredictionTable.read(
            reading, table, roles, featureFields(table, roles, false, wanted), own);
    if (joined) {
      blocks =
          LabelTable.attach(
              reading, blocks, LabelTable.forPrediction(reading, ids(table, id), model), 0);
    }
    return new PredictionInput(blocks, id != ABSENT, reading);
  }

  private Input withOwnLabels() {
    Table table = open(options.labelNames());
    Header header = table.header();
    Roles roles = Roles.forFitting(options, header, idField(table), options.weight());
    options.table().categorical().forEach(name -> header.require(name, "--categorical"));
    List<Integer> covariates =
        options.table().covariates().stream()
            .map(name -> header.require(name, "--covariates"))
            .toList();
    List<Integer> fields =
        Stream.concat(
                featureFields(table, roles, true, options.table().covariates()).stream(),
                covariates.stream())
            .distinct()
            .toList();
    List<Integer> texts = TextFields.of(options, table, roles, fields);
    if ((fields.isEmpty() && texts.isEmpty())
        || Arrays.stream(roles.labelFields())
            .anyMatch(label -> fields.contains(label) || label == roles.weight())) {
      throw new InvalidInputException(
          "%s needs a label, and features and weights apart from it. Check --features, --weight and --delimiter. Its columns are %s"
              .formatted(location.name(), BadValue.listed(header.names())));
    }
    FittingTable fitted =
        new FittingTable(reading, table, roles, without(fields, texts), covariates, texts, false);
    return new Input(fitted.rows(fitted.blocks()), fitted.names(), reading);
  }

  private static List<Integer> without(List<Integer> fields, List<Integer> texts) {
    return fields.stream().filter(field -> !texts.contains(field)).toList();
  }

  private Input joinedToLabels() {
    Table table = open(options.id() == null ? options.table().texts() : List.of(options.id()));
    int id = idField(table);
    LabelTable labels = LabelTable.forFitting(reading, ids(table, id), options.weight());
    Roles roles =
        Roles.idOnly(
            id,
            LabelTable.places(labels.rows(), location.name()).keySet().stream()
                .collect(Collectors.toSet()));
    List<Integer> fields = featureFields(table, roles, true, List.of());
    List<Integer> texts = TextFields.of(options, table, roles, fields);
    FittingTable fitted =
        new FittingTable(reading, table, roles, without(fields, texts), List.of(), texts, false);
    JavaRDD<RowBlock> blocks =
        LabelTable.attach(reading, fitted.blocks(), labels.rows(), fitted.names().count());
    return new Input(fitted.rows(blocks), labels.namesAfter(fitted.names()), reading);
  }

  /**
   * A model of a transposed file takes another for transposed, unless its header says otherwise.
   */
  private Table open(List<String> wanted) {
    if (!options.table().transpose() && !options.earlier().transposed()) {
      return TableFiles.open(reading, location, wanted);
    }
    Table stored = TableFiles.open(reading, location, List.of());
    if (!options.table().transpose()
        && wanted.stream().anyMatch(name -> stored.header().find(name) > 0)) {
      return stored;
    }
    storedHeader = stored.header();
    return new TransposedTable(reading, stored);
  }

  /** Looks only where the header lacks the label, and only at the first task's lines. */
  private boolean hasLineNamedAsLabel() {
    String label = options.labelNames().get(0);
    try {
      Table stored = TableFiles.open(reading, location, List.of());
      return stored.header().find(label) == ABSENT
          && stored.mayHoldText(0)
          && SparkFailures.unwrapping(
              () ->
                  !stored
                      .texts(0)
                      .filter(names -> names.stream().anyMatch(label::equalsIgnoreCase))
                      .collectPartitions(new int[] {0})[0]
                      .isEmpty());
    } catch (InvalidInputException unreadable) {
      return false;
    }
  }

  /** Under --transpose, --id names a column of the labels' table alone. */
  private int idField(Table table) {
    if (table.isTransposed() || (options.labels() != null && options.id() == null)) {
      return 0;
    }
    return table.header().optional(options.id(), "--id");
  }

  private static List<String> ids(Table table, int id) {
    return table.texts(id).collect().stream().flatMap(List::stream).toList();
  }

  /**
   * The fields that hold A, with any index that is wanted. Any that is left out unasked is noted.
   */
  private List<Integer> featureFields(
      Table table, Roles roles, boolean fitting, List<String> wanted) {
    Header header = table.header();
    Set<Integer> taken = roles.fields().boxed().collect(Collectors.toSet());
    for (String name : options.table().ignoredColumns()) {
      boolean required = fitting && storedHeader.find(name) == ABSENT;
      taken.add(required ? header.require(name, "--ignore-columns") : header.find(name));
    }
    Stream.concat(
            Stream.of(options.weight(), options.foldByName(), options.split()),
            options.lossColumns().names())
        .filter(Objects::nonNull)
        .map(header::find)
        .forEach(taken::add);
    options.table().texts().stream().map(header::find).forEach(taken::add);
    if (!options.table().features().isEmpty()) {
      List<String> names = options.table().features();
      List<Integer> fields =
          names.stream().map(name -> header.require(name, "--features")).toList();
      if (Set.copyOf(fields).size() < fields.size()) {
        throw new InvalidInputException(
            "--features names a column twice: " + BadValue.listed(names));
      }
      return fields;
    }
    List<Integer> rest = new ArrayList<>();
    IntStream.range(0, header.names().size()).filter(f -> !taken.contains(f)).forEach(rest::add);
    if (rest.contains(0) && header.names().get(0).isEmpty()) {
      rest.remove(0);
      reading.note(
          location.name() + ": the first column has no name, and is left out as the rows' names");
    }
    if (!table.isTransposed() && (!fitting || options.earlier().rules() > Encoding.FIRST_RULES)) {
      leaveOutIndex(table, rest, wanted);
    }
    // pandas' reset_index gives these names, but so may a user to a real feature.
    if (fitting
        && rest.contains(0)
        && List.of("index", "level_0").contains(header.names().get(0))) {
      reading.note(
          "%s: column %s is a feature. If it numbers the rows, leave it out with --ignore-columns"
              .formatted(location.name(), quote(header.names().get(0))));
    }
    List<Integer> vectors =
        rest.stream()
            .filter(f -> table.isVector(f) && header.names().get(f).equalsIgnoreCase(VECTOR_NAME))
            .toList();
    if (!vectors.isEmpty() && rest.size() > vectors.size()) {
      rest.removeAll(vectors);
      reading.note(
          "%s: A is the vector 'features'. To add any of %s, list it in --features"
              .formatted(
                  location.name(),
                  BadValue.listed(rest.stream().map(header.names()::get).toList())));
    }
    return vectors.isEmpty() ? rest : vectors;
  }

  private void leaveOutIndex(Table table, List<Integer> fields, List<String> wanted) {
    List<String> names = table.header().names();
    Set<String> asked =
        Stream.concat(wanted.stream(), options.table().categorical().stream())
            .map(Header::fold)
            .collect(Collectors.toSet());
    List<Integer> index =
        table.indexFields().stream()
            .filter(
                field -> fields.contains(field) && !asked.contains(Header.fold(names.get(field))))
            .toList();
    if (!index.isEmpty()) {
      fields.removeAll(index);
      reading.note(
          "%s: the rows' index is left out: %s. To keep it, list it in --features"
              .formatted(
                  location.name(), BadValue.listed(index.stream().map(names::get).toList())));
    }
  }
}
