package sparksmop.internal.io.wide;

import static sparksmop.internal.io.table.Header.ABSENT;
import static sparksmop.internal.io.text.BadValue.quote;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;
import sparksmop.internal.io.side.TableFiles;
import sparksmop.internal.io.source.Input;
import sparksmop.internal.io.source.InputOptions;
import sparksmop.internal.io.source.Location;
import sparksmop.internal.io.source.ModelColumns;
import sparksmop.internal.io.source.PredictionInput;
import sparksmop.internal.io.source.Reading;
import sparksmop.internal.io.source.Renumbering;
import sparksmop.internal.io.source.Source;
import sparksmop.internal.io.table.FeatureNames;
import sparksmop.internal.io.table.Header;
import sparksmop.internal.io.table.Selection;
import sparksmop.internal.io.table.Table;
import sparksmop.internal.spark.Rows;

/** A table with one record for each row of A. */
public final class WideSource implements Source {
  private static final String VECTOR_NAME = "features";

  private final Reading reading;
  private final InputOptions options;
  private final Location location;

  public WideSource(Reading reading, Location location) {
    this.reading = reading;
    this.options = reading.options();
    this.location = location;
    options.allowOnly(
        "a table of one record a row", "--label", "--id", "--features", "--ignore-columns");
  }

  @Override
  public Input forFitting() {
    Table table = TableFiles.open(reading, location, List.of(options.labelOrDefault()));
    Header header = table.header();
    int label = header.require(options.labelOrDefault(), "--label");
    int weight = optional(header, options.weight(), "--weight");
    List<Integer> fields = featureFields(table, label, true);
    if (fields.isEmpty() || fields.contains(label) || label == weight) {
      throw new InvalidInputException(
          "%s needs a label, and features and weights apart from it. Check --features, --weight and --delimiter. Its columns are %s"
              .formatted(location.name(), Header.listed(header.names())));
    }
    FeatureNames names = names(table, fields);
    names.requireDistinct();
    Selection selection =
        Selection.of(label, weight, ABSENT, true)
            .with(names, IntStream.range(0, fields.size()).toArray());
    Rows rows = new Rows(selection.read(table, false), table.stableOrder());
    return new Input(rows, names, reading);
  }

  @Override
  public PredictionInput forPrediction(ModelColumns model) {
    List<String> needed = List.copyOf(model.used().values());
    List<String> wanted = new ArrayList<>(needed);
    wanted.add(options.labelOrDefault());
    Table table = TableFiles.open(reading, location, wanted);
    Header header = table.header();
    int label = header.find(options.labelOrDefault());
    if (label == ABSENT && options.label() != null) {
      reading.note(location.name() + " has no label column " + quote(options.labelOrDefault()));
    }
    List<Integer> fields = featureFields(table, label, false);
    FeatureNames names = names(table, fields);
    int[] sources = match(model, names);
    Map<Integer, Integer> targets = new HashMap<>();
    int position = 0;
    for (int index : model.used().keySet()) {
      if (targets.put(sources[position], index) != null) {
        throw lacking(List.of(needed.get(position)));
      }
      position++;
    }
    int id = optional(header, options.id(), "--id");
    int[] chosen = Arrays.stream(sources).map(names::featureOf).distinct().sorted().toArray();
    Selection selection = Selection.of(label, ABSENT, id, false).with(names, chosen);
    Renumbering renumbering = Renumbering.of(targets, model.width());
    return new PredictionInput(
        selection.read(table, true).map(renumbering::apply), id != ABSENT, reading);
  }

  /** The input's column for each that the model uses. */
  private int[] match(ModelColumns model, FeatureNames names) {
    List<String> needed = List.copyOf(model.used().values());
    int[] byName = names.indices(needed);
    List<String> absent =
        IntStream.range(0, byName.length).filter(i -> byName[i] < 0).mapToObj(needed::get).toList();
    boolean headerless = Integer.valueOf(0).equals(options.text().headerLine());
    boolean sameWidth = names.count() == model.width();
    if (absent.isEmpty()
        && names.hasNames()
        && !(headerless && model.isPositional() && sameWidth)) {
      return byName;
    }
    boolean nameless = model.isPositional() || headerless || !names.hasNames();
    if (!nameless) {
      throw lacking(absent);
    }
    if (!sameWidth) {
      throw new InvalidInputException(
          ("%s has %s features and the model %s, so they cannot be matched by position, and their"
                  + " names differ. Say which are features with --label, --features or --ignore-columns")
              .formatted(location.name(), names.count(), model.width()));
    }
    if (absent.isEmpty() && !headerless) {
      return byName;
    }
    reading.note("the columns of " + location.name() + " are matched to the model's by position");
    return model.used().keySet().stream().mapToInt(Integer::intValue).toArray();
  }

  private InvalidInputException lacking(List<String> absent) {
    return new InvalidInputException(
        "%s lacks columns that the model uses: %s. Add or rename them"
            .formatted(location.name(), Header.listed(absent)));
  }

  /** The fields that hold A. In fitting, any that is left out unasked is noted. */
  private List<Integer> featureFields(Table table, int label, boolean fitting) {
    Header header = table.header();
    Set<Integer> taken = new HashSet<>(List.of(label, optional(header, options.id(), "--id")));
    List<String> leftOut = new ArrayList<>(options.ignoredColumns());
    if (options.weight() != null) {
      leftOut.add(options.weight());
    }
    for (String name : leftOut) {
      taken.add(fitting ? header.require(name, "--ignore-columns") : header.find(name));
    }
    if (!options.features().isEmpty()) {
      return options.features().stream().map(name -> header.require(name, "--features")).toList();
    }
    List<Integer> rest = new ArrayList<>();
    IntStream.range(0, header.names().size()).filter(f -> !taken.contains(f)).forEach(rest::add);
    if (rest.contains(0) && header.names().get(0).isEmpty()) {
      rest.remove(0);
      reading.note(
          location.name() + ": the first column has no name, and is left out as the rows' names");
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
                  location.name(), Header.listed(rest.stream().map(header.names()::get).toList())));
    }
    if (!vectors.isEmpty()) {
      return vectors;
    }
    return fitting ? rest : rest.stream().filter(table::isNumeric).toList();
  }

  private FeatureNames names(Table table, List<Integer> fields) {
    return new FeatureNames(location.name(), fields.stream().map(table::feature).toList());
  }

  private static int optional(Header header, @Nullable String name, String flag) {
    return name == null ? ABSENT : header.require(name, flag);
  }
}
