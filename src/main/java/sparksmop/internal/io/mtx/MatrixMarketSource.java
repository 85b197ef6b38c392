package sparksmop.internal.io.mtx;

import static sparksmop.internal.io.mtx.MatrixMarketParser.NO_PLACE;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.stream.DoubleStream;
import org.apache.spark.api.java.JavaRDD;
import sparksmop.InvalidInputException;
import sparksmop.internal.io.frame.Frames;
import sparksmop.internal.io.side.RowWeights;
import sparksmop.internal.io.side.SideFiles;
import sparksmop.internal.io.side.TableFiles;
import sparksmop.internal.io.source.EntryBatcher;
import sparksmop.internal.io.source.Input;
import sparksmop.internal.io.source.InputOptions;
import sparksmop.internal.io.source.Location;
import sparksmop.internal.io.source.ModelColumns;
import sparksmop.internal.io.source.NumberedNames;
import sparksmop.internal.io.source.PredictionInput;
import sparksmop.internal.io.source.ReadJobs;
import sparksmop.internal.io.source.Reading;
import sparksmop.internal.io.source.Renumbering;
import sparksmop.internal.io.source.RowAssembly;
import sparksmop.internal.io.source.Source;
import sparksmop.internal.io.source.Splits;
import sparksmop.internal.io.table.Header;
import sparksmop.internal.io.table.Selection;
import sparksmop.internal.io.table.Table;
import sparksmop.internal.io.text.Split;
import sparksmop.internal.io.text.TextFile;
import sparksmop.internal.matrix.rows.RowBlock;
import sparksmop.internal.matrix.rows.RowFacts;
import sparksmop.internal.spark.Rows;

/** A in a Matrix Market file, and b in another file. */
@SuppressWarnings("serial") // javac takes any package named internal for one of the JDK's.
public final class MatrixMarketSource implements Source {
  private final Reading reading;
  private final InputOptions options;
  private final TextFile file;
  private final MatrixMarketHeader header;

  public MatrixMarketSource(Reading reading, Location location) {
    this.reading = reading;
    this.options = reading.options();
    options.allowOnly("Matrix Market", "--labels", "--label");
    this.file = location.onlyTextFile();
    this.header = MatrixMarketHeader.read(reading.storage(), file);
  }

  public static boolean recognises(Location location) {
    return MatrixMarketHeader.isBanner(location.firstLines().get(0))
        || location.extension().equals("mtx");
  }

  @Override
  public Input forFitting() {
    if (options.labels() == null) {
      throw new InvalidInputException(file.name() + " holds only A. Give b with --labels FILE");
    }
    String weightFile = options.weight();
    double[] weights =
        weightFile == null
            ? null
            : onePerRow(weightFile, new SideFiles(reading).rowWeights(weightFile));
    JavaRDD<RowBlock> blocks = blocks(RowFacts.of(labels(), weights));
    return new Input(new Rows(blocks, true), new NumberedNames(1, header::columns), reading);
  }

  @Override
  public PredictionInput forPrediction(ModelColumns model) {
    Renumbering renumbering = Renumbering.ofNumbered(model, 1, reading);
    if (header.columns() != model.width()) {
      reading.note(
          "%s has %s columns and the model %s. Missing columns count as 0, and extra ones not at all"
              .formatted(file.name(), header.columns(), model.width()));
    }
    JavaRDD<RowBlock> blocks = blocks(RowFacts.of(labels(), null));
    return new PredictionInput(blocks.map(renumbering::apply), false, reading);
  }

  private JavaRDD<RowBlock> blocks(RowFacts rows) {
    Splits splits = new Splits(reading, List.of(file));
    Map<Long, Long> entriesBefore = countEntries(splits);
    long count = header.entries() * (header.mirror() == 0 ? 1 : 2);
    RowAssembly assembly =
        new RowAssembly(
            reading, entries(splits, entriesBefore, NO_PLACE), count, rows, header.columns());
    OptionalLong repeat = assembly.firstRepeat();
    if (repeat.isPresent()) {
      ReadJobs.failInOrder(entries(splits, entriesBefore, repeat.getAsLong()), file.name());
    }
    return assembly.blocks();
  }

  /** The entries above each split, by its start. This is also how a cut-off file is noticed. */
  private Map<Long, Long> countEntries(Splits splits) {
    MatrixMarketHeader matrix = header;
    List<Long> counts = splits.countLines(matrix::isData);
    Map<Long, Long> before = new HashMap<>();
    long total = 0;
    for (int split = 0; split < counts.size(); split++) {
      before.put(splits.all().get(split).start(), total);
      total += counts.get(split);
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

  private double[] labels() {
    String path = options.labels();
    if (path == null) {
      return DoubleStream.generate(() -> Double.NaN).limit(header.rows()).toArray();
    }
    Location location = new Location(reading, path, null);
    boolean text = !Frames.recognises(location);
    if (text && recognises(location)) {
      return vector(location.onlyTextFile());
    }
    if (text && options.label() == null) {
      return onePerRow(path, new SideFiles(reading).labels(path));
    }
    Table table = TableFiles.open(reading, location, List.of(options.labelOrDefault()));
    int label = table.header().require(options.labelOrDefault(), "--label");
    Selection selection = Selection.of(label, Header.ABSENT, Header.ABSENT, true);
    return onePerRow(
        path,
        RowFacts.concat(selection.read(table, true).map(RowBlock::facts).collect())
            .labels()
            .get(0));
  }

  /** A Matrix Market file of one column or one row. */
  private double[] vector(TextFile source) {
    MatrixMarketHeader shape = MatrixMarketHeader.read(reading.storage(), source);
    if ((long) shape.rows() * shape.columns() != header.rows()
        || Math.min(shape.rows(), shape.columns()) > 1) {
      throw new InvalidInputException(
          "%s is %s by %s, but b must be %s by 1 to fit %s"
              .formatted(source.name(), shape.rows(), shape.columns(), header.rows(), file.name()));
    }
    Split whole = new Split(source, 0, 0, Long.MAX_VALUE);
    shape.requireEntries(whole.countLines(reading.storage(), shape::isData), source);
    double[] labels = new double[header.rows()];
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

  private double[] onePerRow(String path, double[] numbers) {
    RowWeights.requireOnePerRow(path, numbers.length, file.name(), header.rows());
    return numbers;
  }
}
