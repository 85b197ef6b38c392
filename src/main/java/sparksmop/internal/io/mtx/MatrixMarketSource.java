package sparksmop.internal.io.mtx;

import static sparksmop.internal.cell.BadValue.quote;

import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;
import sparksmop.internal.io.names.ColumnNames;
import sparksmop.internal.io.names.EncodedNames;
import sparksmop.internal.io.names.ListedNames;
import sparksmop.internal.io.names.NumberedNames;
import sparksmop.internal.io.side.LabelTable;
import sparksmop.internal.io.side.NameFiles;
import sparksmop.internal.io.side.RowLists;
import sparksmop.internal.io.source.Encoding;
import sparksmop.internal.io.source.Input;
import sparksmop.internal.io.source.InputOptions;
import sparksmop.internal.io.source.Label;
import sparksmop.internal.io.source.Location;
import sparksmop.internal.io.source.ModelColumns;
import sparksmop.internal.io.source.PredictionInput;
import sparksmop.internal.io.source.Reading;
import sparksmop.internal.io.source.Renumbering;
import sparksmop.internal.io.source.Source;
import sparksmop.internal.matrix.rows.RowBlock;
import sparksmop.internal.matrix.rows.RowFacts;
import sparksmop.internal.spark.Rows;

/** A or its transpose in a Matrix Market file, and b in another file or in a named column. */
@SuppressWarnings("serial") // javac takes any package named internal for one of the JDK's.
public final class MatrixMarketSource implements Source {
  private final Reading reading;
  private final InputOptions options;
  private final MatrixMarketFile matrix;
  private final MatrixMarketLabels labelFile;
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
    this.matrix = MatrixMarketFile.open(reading, location.onlyTextFile());
    this.labelFile = new MatrixMarketLabels(matrix);
    this.rows = matrix.rows();
    this.columns = matrix.columns();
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
    if (labelFile.isTable()) {
      LabelTable table =
          options.rowNames() == null
              ? labelFile.inOrder()
              : LabelTable.forFitting(reading, ids, null);
      JavaRDD<RowBlock> blocks =
          LabelTable.attach(
              reading, blocks(labelFile.missing(), weights, null), withIds(table.rows()), columns);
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
          matrix.file().name()
              + " holds only A. Give b with --labels FILE, or name its column with --column-names FILE and --label");
    }
    JavaRDD<RowBlock> blocks =
        blocks(labelFile.listed(), weights, RowLists.foldGroups(reading, rows));
    if (options.labels() == null) {
      int[] labels = names.indices(options.labelNames());
      for (int which = 0; which < labels.length; which++) {
        if (labels[which] < 0) {
          throw new InvalidInputException(
              "%s has no name %s. Give --label one of its names"
                  .formatted(options.columnNames(), quote(options.labelNames().get(which))));
        }
      }
      blocks = blocks.map(block -> MatrixMarketLabels.fromColumns(block, labels));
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
              .formatted(matrix.file().name(), columns, model.width()));
    }
    boolean joined = labelFile.isTable() || !options.earlier().covariates().isEmpty();
    JavaRDD<RowBlock> blocks =
        blocks(joined ? labelFile.missing() : labelFile.listed(), null, null);
    if (named && options.labels() == null) {
      int[] labels = names.indices(options.labelNames());
      blocks = blocks.map(block -> MatrixMarketLabels.fromColumns(block, labels));
    }
    blocks = blocks.map(renumbering::apply);
    if (joined) {
      boolean byId = options.rowNames() != null || options.labels() == null;
      blocks =
          LabelTable.attach(
              reading,
              blocks,
              byId
                  ? LabelTable.forPrediction(reading, ids, model)
                  : withIds(labelFile.inOrder(model)),
              0);
    }
    return new PredictionInput(blocks, options.rowNames() != null, reading);
  }

  private ColumnNames described(List<String> labels) {
    return new EncodedNames(
        List.of(names),
        Encoding.of(labels.stream().map(Label::numeric).toList(), matrix.transposed()),
        Map.of());
  }

  private List<String> names(String path, int count, String what) {
    List<String> listed = NameFiles.read(reading, path);
    if (listed.size() != count) {
      String remedy =
          listed.size() == rows + columns - count
              ? "It looks transposed: "
                  + (matrix.transposed() ? "leave out" : "pass")
                  + " --transpose"
              : "Give one for each";
      throw new InvalidInputException(
          "%s has %s names, but A has %s %s. %s"
              .formatted(path, listed.size(), count, what, remedy));
    }
    return listed;
  }

  private JavaRDD<RowBlock> blocks(
      double[] labels, double @Nullable [] weights, long @Nullable [] foldGroups) {
    return matrix.blocks(
        new RowFacts(new double[][] {labels}, weights, foldGroups, ids.toArray(String[]::new)));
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
                ids.toArray(String[]::new),
                facts.forLoss()));
  }
}
