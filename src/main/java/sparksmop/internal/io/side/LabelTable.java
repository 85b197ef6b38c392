package sparksmop.internal.io.side;

import static sparksmop.internal.cell.BadValue.quote;
import static sparksmop.internal.io.table.Header.ABSENT;

import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.broadcast.Broadcast;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;
import sparksmop.internal.cell.BadValue;
import sparksmop.internal.io.names.ColumnNames;
import sparksmop.internal.io.names.EncodedNames;
import sparksmop.internal.io.source.InputOptions;
import sparksmop.internal.io.source.Location;
import sparksmop.internal.io.source.ModelColumns;
import sparksmop.internal.io.source.Reading;
import sparksmop.internal.io.source.TableOptions;
import sparksmop.internal.io.table.FittingTable;
import sparksmop.internal.io.table.Header;
import sparksmop.internal.io.table.PredictionTable;
import sparksmop.internal.io.table.Roles;
import sparksmop.internal.io.table.Table;
import sparksmop.internal.matrix.rows.RowBlock;
import sparksmop.internal.matrix.rows.RowBlockBuilder;

/**
 * The table that --labels names, matched to an input's rows: their labels, weights, fold groups and
 * covariates. The driver holds it.
 */
public final class LabelTable {
  /** The usual names of a column of ids, after any that --id gives. PLINK's come first. */
  private static final List<String> ID_NAMES = List.of("IID", "#IID", "id");

  private final int[] used;
  private final RowBlock rows;
  private final EncodedNames covariates;

  private LabelTable(int[] used, RowBlock rows, EncodedNames covariates) {
    this.used = used;
    this.rows = rows;
    this.covariates = covariates;
  }

  /**
   * Joins the table by id. Rows of the input that get no label are left out, with a note.
   *
   * @param ids of the input's rows, in order
   */
  public static LabelTable forFitting(Reading reading, List<String> ids, @Nullable String weight) {
    return forFitting(reading, open(reading, List.of()), ids, weight);
  }

  /** The same for a table that is open. */
  public static LabelTable forFitting(
      Reading reading, Table table, List<String> ids, @Nullable String weight) {
    InputOptions options = reading.options();
    int id = idField(options, table.header());
    Roles roles =
        Roles.forFitting(options, table.header(), id, weight)
            .joinedTo(distinct(ids, options.input()));
    LabelTable found = read(reading, table, roles);
    Map<String, Integer> places = places(found.rows, table.header().owner());
    int[] used =
        IntStream.range(0, ids.size()).filter(row -> places.containsKey(ids.get(row))).toArray();
    if (used.length == 0) {
      throw new InvalidInputException(
          ("%s has no label%s for any row of %s, such as %s. Its ids are taken from column %s: name another with --id."
                  + " If the input has a line for each feature, pass --transpose")
              .formatted(
                  options.labels(),
                  options.split() == null ? "" : " with a part",
                  options.input(),
                  quote(ids.get(0)),
                  quote(table.header().names().get(id))));
    }
    if (used.length < ids.size()) {
      reading.note(
          "%s of the %s rows of %s are left out, since %s lacks their label%s or a value that they need"
              .formatted(
                  ids.size() - used.length,
                  ids.size(),
                  options.input(),
                  options.labels(),
                  options.split() == null ? "" : ", their part"));
    }
    RowBlockBuilder ordered = new RowBlockBuilder(0);
    Arrays.stream(used)
        .forEach(row -> ordered.copyRow(found.rows, places.getOrDefault(ids.get(row), -1)));
    return new LabelTable(used, ordered.build(found.rows.width()), found.covariates);
  }

  /** Every record of a table, in its order. */
  public static LabelTable read(Reading reading, Table table, Roles roles) {
    TableOptions options = reading.options().table();
    List<Integer> fields =
        options.covariates().stream()
            .map(name -> table.header().require(name, "--covariates"))
            .distinct()
            .toList();
    if (Arrays.stream(roles.labelFields()).anyMatch(fields::contains)) {
      throw new InvalidInputException("--covariates names a label. Give each column one role");
    }
    FittingTable fitted = new FittingTable(reading, table, roles, fields, fields, List.of(), true);
    RowBlock rows = collect(fitted.blocks(), fitted.names().count());
    return new LabelTable(IntStream.range(0, rows.rows()).toArray(), rows, fitted.names());
  }

  /**
   * A row for each id, with its labels and the model's covariates under the model's numbers. What
   * the table lacks, or all of it where there is no table, is NaN.
   */
  public static RowBlock forPrediction(Reading reading, List<String> ids, ModelColumns model) {
    InputOptions options = reading.options();
    List<String> needed = covariatesOf(model, options);
    if (options.labels() != null) {
      return forPrediction(reading, open(reading, needed), ids, model);
    }
    if (!needed.isEmpty()) {
      throw new InvalidInputException(
          "the model uses the covariates %s. Give their table with --labels"
              .formatted(BadValue.listed(needed)));
    }
    return inOrderOf(ids, new RowBlockBuilder(0).build(0), model, options);
  }

  /** The same for a table that is open. */
  public static RowBlock forPrediction(
      Reading reading, Table table, List<String> ids, ModelColumns model) {
    Roles roles =
        Roles.forPrediction(reading, table.header(), idField(reading.options(), table.header()))
            .joinedTo(new HashSet<>(ids));
    return inOrderOf(ids, read(reading, table, roles, model), model, reading.options());
  }

  /** The names of the table's columns that a model needs. */
  public static List<String> covariatesOf(ModelColumns model, InputOptions options) {
    return PredictionTable.needed(model.only(options.earlier()::isCovariate), options.earlier());
  }

  private static RowBlock inOrderOf(
      List<String> ids, RowBlock found, ModelColumns model, InputOptions options) {
    ModelColumns covariates = model.only(options.earlier()::isCovariate);
    Map<String, Integer> places = places(found, String.valueOf(options.labels()));
    RowBlockBuilder ordered = new RowBlockBuilder(0);
    for (String id : ids) {
      Integer place = places.get(id);
      if (place != null) {
        ordered.copyRow(found, place);
      } else {
        covariates.used().keySet().forEach(column -> ordered.add(column, Double.NaN));
        ordered.facts().label(options.earlier().labels().size() - 1, Double.NaN).id(id);
        if (found.facts().forLoss().offsets() != null) {
          ordered.facts().offset(Double.NaN);
        }
        ordered.endRow();
      }
    }
    return ordered.build(model.width());
  }

  /** Every record of a table, in its order, with the model's covariates. */
  public static RowBlock read(Reading reading, Table table, Roles roles, ModelColumns model) {
    ModelColumns covariates = model.only(reading.options().earlier()::isCovariate);
    List<Integer> fields =
        PredictionTable.needed(covariates, reading.options().earlier()).stream()
            .map(table.header()::find)
            .filter(field -> field != ABSENT)
            .toList();
    return collect(PredictionTable.read(reading, table, roles, fields, covariates), model.width());
  }

  /** Opens the table, whose header should hold a label or one of these names. */
  public static Table open(Reading reading, List<String> others) {
    List<String> wanted =
        Stream.concat(reading.options().labelNames().stream(), others.stream()).toList();
    String path = Objects.requireNonNull(reading.options().labels());
    return TableFiles.open(reading, new Location(reading, path, null), wanted);
  }

  /**
   * Gives an input's rows the facts and entries of the row of {@code extra} that has their id, and
   * leaves out the others.
   *
   * @param offset the column at which those entries start
   */
  public static JavaRDD<RowBlock> attach(
      Reading reading, JavaRDD<RowBlock> blocks, RowBlock extra, int offset) {
    Broadcast<RowBlock> sharedRows = reading.share(extra);
    Broadcast<Map<String, Integer>> sharedPlaces =
        reading.share(places(extra, reading.options().input()));
    int width = offset + extra.width();
    return blocks
        .map(
            block -> {
              RowBlockBuilder joined = new RowBlockBuilder(width);
              String[] ids = Objects.requireNonNull(block.facts().ids());
              for (int row = 0; row < ids.length; row++) {
                Integer place = sharedPlaces.value().get(ids[row]);
                if (place != null) {
                  joined.addAll(block, row, 0);
                  joined.addAll(sharedRows.value(), place, offset);
                  joined.facts().copy(block.facts(), row).copy(sharedRows.value().facts(), place);
                  joined.endRow();
                }
              }
              return joined.build(width);
            })
        .filter(block -> block.rows() > 0);
  }

  /** The places among the input's ids of the rows that are kept, ascending. */
  public int[] used() {
    return used;
  }

  /** A row for each of those, whose entries are the covariates. */
  public RowBlock rows() {
    return rows;
  }

  /** The input's own columns, and then the covariates. */
  public ColumnNames namesAfter(ColumnNames first) {
    return covariates.after(first);
  }

  /** The row of each id, which must be neither empty nor repeated. */
  public static Map<String, Integer> places(RowBlock rows, String owner) {
    String[] ids = Objects.requireNonNullElse(rows.facts().ids(), new String[0]);
    distinct(Arrays.asList(ids), owner);
    Map<String, Integer> places = new HashMap<>();
    Arrays.stream(ids).forEach(id -> places.put(id, places.size()));
    return places;
  }

  private static Set<String> distinct(List<String> ids, String owner) {
    Set<String> seen = new HashSet<>();
    for (String id : ids) {
      if (id.isEmpty() || !seen.add(id)) {
        throw new InvalidInputException(
            "%s: the id %s is empty or repeated. Give each row an id of its own"
                .formatted(owner, quote(id)));
      }
    }
    return seen;
  }

  /** The column that --id names, or one with a usual name, or the first. */
  public static int idField(InputOptions options, Header header) {
    if (options.id() != null) {
      return header.require(options.id(), "--id");
    }
    return ID_NAMES.stream().mapToInt(header::find).filter(f -> f != ABSENT).findFirst().orElse(0);
  }

  private static RowBlock collect(JavaRDD<RowBlock> blocks, int width) {
    RowBlockBuilder all = new RowBlockBuilder(width);
    for (RowBlock block : blocks.collect()) {
      IntStream.range(0, block.rows()).forEach(row -> all.copyRow(block, row));
    }
    return all.build(width);
  }
}
