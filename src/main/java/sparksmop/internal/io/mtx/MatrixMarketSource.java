package sparksmop.internal.io.mtx;

import static sparksmop.internal.io.mtx.MatrixMarketParser.NO_PLACE;
import static sparksmop.internal.io.table.Header.ABSENT;
import static sparksmop.internal.io.text.BadValue.quote;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;
import sparksmop.internal.io.frame.Frames;
import sparksmop.internal.io.names.ColumnNames;
import sparksmop.internal.io.names.EncodedNames;
import sparksmop.internal.io.names.ListedNames;
import sparksmop.internal.io.names.NumberedNames;
import sparksmop.internal.io.side.LabelTable;
import sparksmop.internal.io.side.NameFiles;
import sparksmop.internal.io.side.RowLists;
import sparksmop.internal.io.side.SideFiles;
import sparksmop.internal.io.source.Encoding;
import sparksmop.internal.io.source.EntryBatcher;
import sparksmop.internal.io.source.Input;
import sparksmop.internal.io.source.InputOptions;
import sparksmop.internal.io.source.Label;
import sparksmop.internal.io.source.Location;
import sparksmop.internal.io.source.ModelColumns;
import sparksmop.internal.io.source.PredictionInput;
import sparksmop.internal.io.source.ReadJobs;
import sparksmop.internal.io.source.Reading;
import sparksmop.internal.io.source.Renumbering;
import sparksmop.internal.io.source.RowAssembly;
import sparksmop.internal.io.source.Source;
import sparksmop.internal.io.source.Splits;
import sparksmop.internal.io.table.Roles;
import sparksmop.internal.io.table.Table;
import sparksmop.internal.io.text.Split;
import sparksmop.internal.io.text.TextFile;
import sparksmop.internal.matrix.rows.RowBlock;
import sparksmop.internal.matrix.rows.RowBlockBuilder;
import sparksmop.internal.matrix.rows.RowFacts;
import sparksmop.internal.spark.Rows;

/** A or its transpose in a Matrix Market file, and b in another file or in a named column. */
@SuppressWarnings("serial") // javac takes any package named internal for one of the JDK's.
public final class MatrixMarketSource implements Source {
  private final Reading reading;
  private final InputOptions options;
  private final TextFile file;
  private final MatrixMarketHeader header;
  private final boolean transposed;
  private final int rows;
  private final int columns;
  private final ColumnNames names;
  private final List<String> ids;

  public MatrixMarketSource(Reading reading, Location location) {
    this.reading = reading;
    this.options = reading.options();
    options.allowOnly(
        "Matrix Market",
        "--labels",
        "--label",
        "--id",
        "--transpose",
        "--column-names",
        "--row-names",
        "--covariates",
        "--categorical",
        "--missing");
    this.file = location.onlyTextFile();
    this.header = MatrixMarketHeader.read(reading.storage(), file);
    this.transposed = options.table().transpose() || options.earlier().transposed();
    this.rows = transposed ? header.columns() : header.rows();
    this.columns = transposed ? header.rows() : header.columns();
    String columnNames = options.columnNames();
    this.names =
        columnNames == null
            ? new NumberedNames(1, () -> columns)
            : new ListedNames(names(columnNames, columns, "columns"));
    String rowNames = options.rowNames();
    this.ids =
        rowNames == null
            ? IntStream.rangeClosed(1, rows).mapToObj(Integer::toString).toList()
            : names(rowNames, rows, "rows");
  }

  public static boolean recognises(Location location) {
    return MatrixMarketHeader.isBanner(location.firstLines().get(0))
        || location.extension().equals("mtx");
  }

  @Override
  public Input forFitting() {
    double[] weights = RowLists.weights(reading, rows);
    if (hasLabelTable()) {
      LabelTable table =
          options.rowNames() == null
              ? inOrder()
              : LabelTable.forFitting(reading, ids, Double.NaN, null);
      JavaRDD<RowBlock> blocks =
          LabelTable.attach(
              reading, blocks(facts(unlabelled(), weights, null)), withIds(table.rows()), columns);
      return new Input(new Rows(blocks, true), table.namesAfter(described(List.of())), reading);
    }
    options.allowOnly(
        "Matrix Market with no table of labels",
        "--labels",
        "--label",
        "--transpose",
        "--column-names",
        "--row-names");
    if (options.labels() == null && (options.label() == null || options.columnNames() == null)) {
      throw new InvalidInputException(
          file.name()
              + " holds only A. Give b with --labels FILE, or name its column with --column-names FILE and --label");
    }
    JavaRDD<RowBlock> blocks =
        blocks(facts(listedLabels(), weights, RowLists.foldGroups(reading, rows)));
    if (options.labels() == null) {
      int[] labels = names.indices(options.labelNames());
      for (int which = 0; which < labels.length; which++) {
        if (labels[which] < 0) {
          throw new InvalidInputException(
              "%s has no name %s. Give --label one of its names"
                  .formatted(options.columnNames(), quote(options.labelNames().get(which))));
        }
      }
      blocks = blocks.map(block -> withColumnsAsLabels(block, labels));
    }
    return new Input(new Rows(blocks, true), described(options.labelNames()), reading);
  }

  @Override
  public PredictionInput forPrediction(ModelColumns model) {
    ModelColumns own = model.withoutCovariates(options);
    boolean named = options.columnNames() != null;
    Renumbering renumbering =
        named ? Renumbering.ofNamed(own, names, reading) : Renumbering.ofNumbered(own, 1, reading);
    if (!named && columns != model.width() && options.earlier().covariates().isEmpty()) {
      reading.note(
          "%s has %s columns and the model %s. Missing columns count as 0, and extra ones not at all"
              .formatted(file.name(), columns, model.width()));
    }
    boolean joined = hasLabelTable() || !options.earlier().covariates().isEmpty();
    JavaRDD<RowBlock> blocks = blocks(facts(joined ? unlabelled() : listedLabels(), null, null));
    if (named && options.labels() == null) {
      int[] labels = names.indices(options.labelNames());
      blocks = blocks.map(block -> withColumnsAsLabels(block, labels));
    }
    blocks = blocks.map(renumbering::apply);
    if (joined) {
      boolean byId = options.rowNames() != null || options.labels() == null;
      blocks =
          LabelTable.attach(
              reading,
              blocks,
              byId ? LabelTable.forPrediction(reading, ids, model) : withIds(inOrder(model)),
              0);
    }
    return new PredictionInput(blocks, options.rowNames() != null, reading);
  }

  private ColumnNames described(List<String> labels) {
    return new EncodedNames(
        List.of(names),
        Encoding.of(labels.stream().map(Label::numeric).toList(), transposed),
        Map.of());
  }

  private List<String> names(String path, int count, String what) {
    List<String> listed = NameFiles.read(reading, path);
    if (listed.size() != count) {
      String remedy =
          listed.size() == rows + columns - count
              ? "It looks transposed: " + (transposed ? "leave out" : "pass") + " --transpose"
              : "Give one for each";
      throw new InvalidInputException(
          "%s has %s names, but A has %s %s. %s"
              .formatted(path, listed.size(), count, what, remedy));
    }
    return listed;
  }

  /** Takes columns out of A, which keeps their places empty. A column of -1 is a missing label. */
  private static RowBlock withColumnsAsLabels(RowBlock block, int[] labels) {
    RowBlockBuilder moved = new RowBlockBuilder(block.width());
    List<Integer> taken = Arrays.stream(labels).boxed().toList();
    for (int row = 0; row < block.rows(); row++) {
      moved.facts().copy(block.facts(), row);
      for (int which = 0; which < labels.length; which++) {
        moved.facts().label(which, labels[which] < 0 ? Double.NaN : 0);
      }
      for (int entry = block.starts()[row]; entry < block.starts()[row + 1]; entry++) {
        int which = taken.indexOf(block.columns()[entry]);
        if (which < 0) {
          moved.add(block.columns()[entry], block.values()[entry]);
        } else {
          moved.facts().label(which, block.values()[entry]);
        }
      }
      moved.endRow();
    }
    return moved.build(block.width());
  }

  private RowFacts facts(
      double[] labels, double @Nullable [] weights, long @Nullable [] foldGroups) {
    return new RowFacts(new double[][] {labels}, weights, foldGroups, ids.toArray(String[]::new));
  }

  private JavaRDD<RowBlock> blocks(RowFacts facts) {
    Splits splits = new Splits(reading, List.of(file));
    Map<Long, Long> entriesBefore = countEntries(splits);
    long count = header.entries() * (header.mirror() == 0 ? 1 : 2);
    JavaRDD<long[]> entries = entries(splits, entriesBefore, NO_PLACE);
    RowAssembly assembly =
        new RowAssembly(
            reading,
            transposed ? entries.map(EntryBatcher::transposed) : entries,
            count,
            facts,
            columns);
    OptionalLong repeat = assembly.firstRepeat();
    if (repeat.isPresent()) {
      long place = transposed ? EntryBatcher.mirrored(repeat.getAsLong()) : repeat.getAsLong();
      ReadJobs.failInOrder(entries(splits, entriesBefore, place), file.name());
    }
    return assembly.blocks();
  }

  /** The entries above each split, by its start. This is also how a cut-off file is noticed. */
  private Map<Long, Long> countEntries(Splits splits) {
    MatrixMarketHeader matrix = header;

    Map<Long, Long> before = new HashMap<>();
    long total = 0;
    for (Map.Entry<Long, Long> split : splits.countLines(matrix::isData).entrySet()) {
      before.put(split.getKey(), total);
      total += split.getValue();
    }
    header.requireEntries(total, file);
    return before;
  }

  private JavaRDD<long[]> entries(Splits splits, Map<Long, Long> before, long repeated) {
    MatrixMarketHeader matrix = header;
    return splits.parse(
        split ->
            new MatrixMarketParser(
                matrix, split.file().options(), before.getOrDefault(split.start(), 0L), repeated));
  }

  /** Whether --labels is a table with named columns, and not a list or a vector. */
  private boolean hasLabelTable() {
    if (options.labels() == null) {
      return false;
    }
    Location location = new Location(reading, options.labels(), null);
    boolean named =
        !options.labelNames().equals(List.of(Label.DEFAULT_NAME)) || options.label() != null;
    return Frames.recognises(location)
        || (named
            && !recognises(location)
            && (options.label() != null
                || location.firstLines().get(0).matches(".*\\p{L}{2}.*|.*[,;\\t].*")));
  }

  private LabelTable inOrder() {
    Table table = LabelTable.open(reading, List.of());
    LabelTable all =
        LabelTable.read(reading, table, Roles.forFitting(options, table.header(), ABSENT, null));
    requireOnePerRow(all.rows().rows());
    return all;
  }

  private RowBlock inOrder(ModelColumns model) {
    Table table = LabelTable.open(reading, options.earlier().covariates());
    RowBlock all =
        LabelTable.read(
            reading, table, Roles.forPrediction(reading, table.header(), ABSENT), model);
    requireOnePerRow(all.rows());
    return all;
  }

  /** Rows that were read without ids take the input's, in order. */
  private RowBlock withIds(RowBlock block) {
    RowFacts facts = block.facts();
    return facts.ids() != null
        ? block
        : block.withFacts(
            new RowFacts(
                facts.labels().toArray(double[][]::new),
                facts.weights(),
                facts.foldGroups(),
                ids.toArray(String[]::new)));
  }

  private double[] unlabelled() {
    return DoubleStream.generate(() -> Double.NaN).limit(rows).toArray();
  }

  private double[] listedLabels() {
    String path = options.labels();
    if (path == null) {
      return unlabelled();
    }
    Location location = new Location(reading, path, null);
    if (recognises(location)) {
      return vector(location.onlyTextFile());
    }
    double[] labels = new SideFiles(reading).labels(path);
    requireOnePerRow(labels.length);
    return labels;
  }

  /** A Matrix Market file of one column or one row. */
  private double[] vector(TextFile source) {
    MatrixMarketHeader shape = MatrixMarketHeader.read(reading.storage(), source);
    if ((long) shape.rows() * shape.columns() != rows
        || Math.min(shape.rows(), shape.columns()) > 1) {
      throw new InvalidInputException(
          "%s is %s by %s, but b must be %s by 1 to fit %s"
              .formatted(source.name(), shape.rows(), shape.columns(), rows, file.name()));
    }
    Split whole = new Split(source, 0, 0, Long.MAX_VALUE);
    shape.requireEntries(whole.countLines(reading.storage(), shape::isData), source);
    double[] labels = new double[rows];
    boolean[] given = new boolean[labels.length];
    EntryBatcher.Visitor store =
        (row, column, value) -> {
          if (given[row + column]) {
            throw new InvalidInputException(
                "%s gives label %s twice. Keep one".formatted(source.name(), row + column + 1));
          }
          given[row + column] = true;
          labels[row + column] = value;
        };
    whole
        .read(reading.storage(), s -> new MatrixMarketParser(shape, source.options(), 0, NO_PLACE))
        .forEachRemaining(batch -> EntryBatcher.visit(batch, store));
    return labels;
  }

  private void requireOnePerRow(int labels) {
    if (labels != rows && labels == columns && !transposed) {
      throw new InvalidInputException(
          "%s has %s labels, one for each column of %s, which has %s rows. It looks transposed: pass --transpose"
              .formatted(options.labels(), labels, file.name(), rows));
    }
    RowLists.requireOnePerRow(String.valueOf(options.labels()), labels, file.name(), rows);
  }
}
