package sparksmop.internal.io.mtx;

import static sparksmop.internal.io.mtx.MatrixMarketParser.NO_PLACE;
import static sparksmop.internal.io.table.Header.ABSENT;

import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import sparksmop.InvalidInputException;
import sparksmop.internal.io.frame.Frames;
import sparksmop.internal.io.side.LabelTable;
import sparksmop.internal.io.side.RowLists;
import sparksmop.internal.io.side.SideFiles;
import sparksmop.internal.io.source.EntryBatcher;
import sparksmop.internal.io.source.InputOptions;
import sparksmop.internal.io.source.Label;
import sparksmop.internal.io.source.Location;
import sparksmop.internal.io.source.ModelColumns;
import sparksmop.internal.io.source.Reading;
import sparksmop.internal.io.table.Roles;
import sparksmop.internal.io.table.Table;
import sparksmop.internal.io.text.Split;
import sparksmop.internal.io.text.TextFile;
import sparksmop.internal.matrix.rows.RowBlock;
import sparksmop.internal.matrix.rows.RowBlockBuilder;

/** The labels of a Matrix Market input: a list, a vector or a table, or some of A's own columns. */
@SuppressWarnings("serial") // javac takes any package named internal for one of the JDK's.
final class MatrixMarketLabels {
  private final MatrixMarketFile matrix;
  private final Reading reading;
  private final InputOptions options;
  private final int rows;

  MatrixMarketLabels(MatrixMarketFile matrix) {
    this.matrix = matrix;
    reading = matrix.reading();
    options = reading.options();
    rows = matrix.rows();
  }

  /** Takes columns out of A, which keeps their places empty. A column of -1 is a missing label. */
  static RowBlock fromColumns(RowBlock block, int[] labels) {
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

  /** Whether --labels is a table with named columns, and not a list or a vector. */
  boolean isTable() {
    if (options.labels() == null) {
      return false;
    }
    Location location = new Location(reading, options.labels(), null);
    boolean named =
        !options.labelNames().equals(List.of(Label.DEFAULT_NAME)) || options.label() != null;
    return Frames.recognises(location)
        || (named
            && !MatrixMarketSource.recognises(location)
            && (options.label() != null
                || location.firstLines().get(0).matches(".*\\p{L}{2}.*|.*[,;\\t].*")));
  }

  LabelTable inOrder() {
    Table table = LabelTable.open(reading, List.of());
    LabelTable all =
        LabelTable.read(reading, table, Roles.forFitting(options, table.header(), ABSENT, null));
    requireOnePerRow(all.rows().rows());
    return all;
  }

  RowBlock inOrder(ModelColumns model) {
    Table table = LabelTable.open(reading, options.earlier().covariates());
    RowBlock all =
        LabelTable.read(
            reading, table, Roles.forPrediction(reading, table.header(), ABSENT), model);
    requireOnePerRow(all.rows());
    return all;
  }

  double[] missing() {
    return DoubleStream.generate(() -> Double.NaN).limit(rows).toArray();
  }

  /** The labels of a list or a vector; all missing without --labels. */
  double[] listed() {
    String path = options.labels();
    if (path == null) {
      return missing();
    }
    Location location = new Location(reading, path, null);
    if (MatrixMarketSource.recognises(location)) {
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
              .formatted(source.name(), shape.rows(), shape.columns(), rows, matrix.file().name()));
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
    if (labels != rows && labels == matrix.columns() && !matrix.transposed()) {
      throw new InvalidInputException(
          "%s has %s labels, one for each column of %s, which has %s rows. It looks transposed: pass --transpose"
              .formatted(options.labels(), labels, matrix.file().name(), rows));
    }
    RowLists.requireOnePerRow(String.valueOf(options.labels()), labels, matrix.file().name(), rows);
  }
}
