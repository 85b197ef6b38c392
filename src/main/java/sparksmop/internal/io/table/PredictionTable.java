package sparksmop.internal.io.table;

import static sparksmop.internal.cell.BadValue.quote;
import static sparksmop.internal.io.table.Header.ABSENT;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import sparksmop.InvalidInputException;
import sparksmop.internal.cell.BadValue;
import sparksmop.internal.io.source.Encoding;
import sparksmop.internal.io.source.InputOptions;
import sparksmop.internal.io.source.Missing;
import sparksmop.internal.io.source.ModelColumns;
import sparksmop.internal.io.source.Reading;
import sparksmop.internal.io.source.Renumbering;
import sparksmop.internal.matrix.rows.RowBlock;
import sparksmop.internal.phrase.Documents;
import sparksmop.internal.phrase.ModelPhrases;
import sparksmop.internal.phrase.TextColumns;

/** A table's rows under a model's column numbers, read as the model's own data was. */
public final class PredictionTable {
  /** So many unknown cells are looked at for the note that names new levels. */
  private static final int NEW_LEVELS_SAMPLED = 1000;

  private final Reading reading;
  private final InputOptions options;
  private final Encoding encoding;
  private final Table table;
  private final Header header;

  private PredictionTable(Reading reading, Table table) {
    this.reading = reading;
    this.options = reading.options();
    this.encoding = options.earlier();
    this.table = table;
    this.header = table.header();
  }

  /**
   * The rows in the table's order. Under --missing drop, a missing number is NaN.
   *
   * @param fields those that may be features
   */
  public static JavaRDD<RowBlock> read(
      Reading reading, Table table, Roles roles, List<Integer> fields, ModelColumns model) {
    return new PredictionTable(reading, table).read(roles, fields, model);
  }

  /** The names of the table's columns that a model needs. */
  public static List<String> needed(ModelColumns model, Encoding encoding) {
    return model.used().values().stream().map(encoding::sourceOf).distinct().toList();
  }

  private JavaRDD<RowBlock> read(Roles roles, List<Integer> fields, ModelColumns model) {
    ModelColumns numbers = model.only(name -> encoding.sourceOf(name).equals(name));
    ModelColumns phrases = model.only(name -> encoding.textOf(name) != null);
    ModelColumns indicators =
        model.only(name -> encoding.textOf(name) == null && encoding.categoryOf(name) != null);
    List<String> categoryNames = needed(indicators, encoding);
    // A text whose phrases were not chosen still says how the file is to be read.
    List<String> textNames =
        Stream.concat(
                needed(phrases, encoding).stream(),
                encoding.textNames().stream().filter(name -> header.find(name) != ABSENT))
            .distinct()
            .toList();
    List<String> absent =
        Stream.concat(categoryNames.stream(), textNames.stream())
            .filter(name -> header.find(name) == ABSENT)
            .toList();
    if (!absent.isEmpty()) {
      throw lacking(absent);
    }
    Set<Integer> byName =
        numbers.used().values().stream().map(header::find).collect(Collectors.toSet());
    FeatureNames names =
        new FeatureNames(
            header.owner(),
            fields.stream()
                .filter(field -> table.isNumeric(field) || byName.contains(field))
                .map(table::feature)
                .toList());
    int[] sources = numbers.used().isEmpty() ? new int[0] : match(numbers, names);
    Map<Integer, Integer> targets = new HashMap<>();
    Map<Integer, Selection.Numeric> numerics = new TreeMap<>();
    int position = 0;
    for (Map.Entry<Integer, String> column : numbers.used().entrySet()) {
      int source = sources[position++];
      if (targets.put(source, column.getKey()) != null) {
        throw lacking(List.of(column.getValue()));
      }
      numerics.put(
          names.featureOf(source), numeric(names, names.featureOf(source), column.getValue()));
    }
    List<Selection.Category> categories =
        categoryNames.stream()
            .map(name -> new Selection.Category(header.find(name), name))
            .toList();
    noteNewLevels(
        new Selection(Roles.idOnly(roles.id(), roles.onlyIds()), List.of(), categories, 0));

    Renumbering renumbering = Renumbering.of(targets, model.width());
    Map<String, Integer> columns = new HashMap<>();
    indicators.used().forEach((index, name) -> columns.put(name, index));
    TextColumns texts =
        encoding.texts() == null || textNames.isEmpty()
            ? null
            : new TextColumns(textNames, encoding.texts().phrasing());
    Selection.Texts textFields =
        texts == null
            ? null
            : new Selection.Texts(textNames.stream().map(header::find).toList(), texts.phrasing());
    JavaRDD<Documents> rows =
        new Selection(roles, List.copyOf(numerics.values()), categories, names.count(), textFields)
            .read(table, true)
            .map(
                block ->
                    new RowsWithLevels(
                            renumbering.apply(block.rows()), block.indicators(), block.texts())
                        .encoded(columns, renumbering.width()));
    return texts == null
        ? rows.map(Documents::rows)
        : rows.map(new ModelPhrases(texts, phrases.used())::addTo);
  }

  private Selection.Numeric numeric(FeatureNames names, int place, String modelName) {
    Feature feature = names.features().get(place);
    boolean vector = table.isVector(feature.field());
    Double mean =
        options.missing() == Missing.MEAN && !vector ? encoding.means().get(modelName) : null;
    Selection.OnGap onGap =
        mean != null || options.missing() == Missing.DROP
            ? Selection.OnGap.FILL
            : vector ? Selection.OnGap.REFUSE : Selection.OnGap.REFUSE_TO_PREDICT;
    return new Selection.Numeric(
        feature.field(),
        names.offset(place),
        feature.width(),
        vector,
        onGap,
        mean == null ? Double.NaN : mean);
  }

  private void noteNewLevels(Selection selection) {
    Set<String> known = new HashSet<>();
    List<Selection.Category> remembered = new ArrayList<>();
    for (Selection.Category category : selection.categories()) {
      List<String> levels = encoding.levels().getOrDefault(category.name(), List.of());
      levels.forEach(level -> known.add(Encoding.prefix(category.name()) + level));
      if (levels.isEmpty()) {
        reading.note(
            "%s had too many levels for the model to list. Any that is new counts as none"
                .formatted(quote(category.name())));
      } else {
        remembered.add(category);
      }
    }
    if (remembered.isEmpty()) {
      return;
    }
    List<String> unknown =
        new Selection(selection.roles(), List.of(), remembered, 0)
            .read(table, false)
            .flatMap(
                block ->
                    block.indicators().stream()
                        .filter(name -> !known.contains(name))
                        .distinct()
                        .iterator())
            .take(NEW_LEVELS_SAMPLED);
    if (!unknown.isEmpty()) {
      reading.note(
          "%s: levels that are new to the model count as none: %s"
              .formatted(header.owner(), BadValue.listed(unknown.stream().distinct().toList())));
    }
  }

  /** The input's column for each that the model uses. */
  private int[] match(ModelColumns model, FeatureNames names) {
    List<String> needed = List.copyOf(model.used().values());
    int[] byName = names.indices(needed);
    List<String> absent =
        IntStream.range(0, byName.length).filter(i -> byName[i] < 0).mapToObj(needed::get).toList();
    boolean headerless = Integer.valueOf(0).equals(options.text().headerLine());
    boolean sameWidth = names.count() == model.width();
    boolean encoded = !encoding.levels().isEmpty() || encoding.texts() != null;
    if (absent.isEmpty()
        && (encoded || (names.hasNames() && !(headerless && model.isPositional() && sameWidth)))) {
      return byName;
    }
    boolean nameless = model.isPositional() || headerless || !names.hasNames();
    if (!nameless || encoded) {
      throw lacking(absent);
    }
    if (!sameWidth) {
      throw new InvalidInputException(
          ("%s has %s features and the model %s, so they cannot be matched by position, and their"
                  + " names differ. Say which are features with --label, --features or --ignore-columns")
              .formatted(header.owner(), names.count(), model.width()));
    }
    if (absent.isEmpty() && !headerless) {
      return byName;
    }
    reading.note("the columns of " + header.owner() + " are matched to the model's by position");
    return model.used().keySet().stream().mapToInt(Integer::intValue).toArray();
  }

  private InvalidInputException lacking(List<String> absent) {
    return new InvalidInputException(
        "%s lacks columns that the model uses: %s. Add or rename them"
            .formatted(header.owner(), BadValue.listed(absent)));
  }
}
