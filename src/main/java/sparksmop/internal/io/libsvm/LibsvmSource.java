package sparksmop.internal.io.libsvm;

import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;
import sparksmop.internal.io.names.ColumnNames;
import sparksmop.internal.io.names.ListedNames;
import sparksmop.internal.io.names.NumberedNames;
import sparksmop.internal.io.side.NameFiles;
import sparksmop.internal.io.side.RowLists;
import sparksmop.internal.io.source.Input;
import sparksmop.internal.io.source.InputOptions;
import sparksmop.internal.io.source.Location;
import sparksmop.internal.io.source.ModelColumns;
import sparksmop.internal.io.source.PredictionInput;
import sparksmop.internal.io.source.Reading;
import sparksmop.internal.io.source.Renumbering;
import sparksmop.internal.io.source.Source;
import sparksmop.internal.io.source.Splits;
import sparksmop.internal.io.text.TextFile;
import sparksmop.internal.matrix.rows.RowBlock;
import sparksmop.internal.spark.Rows;
import sparksmop.internal.spark.job.SparkFailures;

/** LIBSVM files, read in one pass. */
public final class LibsvmSource implements Source {
  private static final Predicate<String> ROW =
      Pattern.compile("\\h*([^\\h:;\"]+\\h+)?(qid|\\d+):[^\\h:]*(\\h.*)?", Pattern.DOTALL)
          .asMatchPredicate();
  private static final Predicate<String> LABEL_ONLY =
      Pattern.compile("\\h*[-+.\\deE]+\\h*(#.*)?").asMatchPredicate();

  private final Reading reading;
  private final InputOptions options;
  private final Splits splits;
  private final @Nullable ColumnNames listed;

  public LibsvmSource(Reading reading, Location location) {
    this.reading = reading;
    this.options = reading.options();
    options.allowOnly("LIBSVM", "--zero-based", "--column-names");
    List<TextFile> files = location.textFiles();
    if (files.stream().noneMatch(this::hasRows)) {
      throw location.noRows();
    }
    this.splits = new Splits(reading, files);
    String names = options.columnNames();
    this.listed = names == null ? null : new ListedNames(NameFiles.read(reading, names));
  }

  public static boolean recognises(Location location) {
    List<String> lines = location.firstLines();
    // A time of day in a CSV row can look like an entry, but the header above it does not.
    boolean header = lines.get(0).matches("[^:]*[,;|][^:]*");
    return switch (location.extension()) {
      case "svm", "libsvm", "svmlight" -> true;
      case "csv", "tsv", "tab" -> lines.stream().allMatch(ROW);
      default -> (!header && lines.stream().anyMatch(ROW)) || lines.stream().allMatch(LABEL_ONLY);
    };
  }

  @Override
  public Input forFitting() {
    int first = options.zeroBased() ? 0 : 1;
    JavaRDD<RowBlock> blocks = blocks(first, true);
    ColumnNames names = listed;
    if (names == null) {
      names =
          new NumberedNames(
              first,
              () -> SparkFailures.unwrapping(() -> blocks.map(RowBlock::width).fold(0, Math::max)));
    }
    return new Input(new Rows(RowLists.attach(reading, blocks), true), names, reading);
  }

  @Override
  public PredictionInput forPrediction(ModelColumns model) {
    // Otherwise a file that happens to lack index 0 would be shifted by a column, unnoticed.
    boolean fittedFromZero = !model.used().isEmpty() && model.isNumberedFrom(0);
    if (fittedFromZero && !options.zeroBased()) {
      reading.note("indices count from 0, as they did in the data that the model was fitted to");
    }
    int first = options.zeroBased() || fittedFromZero ? 0 : 1;
    Renumbering renumbering =
        listed == null
            ? Renumbering.ofNumbered(model, first, reading)
            : Renumbering.ofNamed(model, listed, reading);
    return new PredictionInput(blocks(first, false).map(renumbering::apply), false, reading);
  }

  private JavaRDD<RowBlock> blocks(int first, boolean labelRequired) {
    JavaRDD<RowBlock> blocks =
        splits.parse(split -> new LibsvmParser(first, labelRequired, split.file().options()));
    if (listed == null) {
      return blocks;
    }
    int width = listed.count();
    String input = options.input();
    return blocks.map(
        block -> {
          if (block.width() > width) {
            throw new InvalidInputException(
                "%s has the index %s, but --column-names lists %s names. Give one for each column"
                    .formatted(input, block.width() - 1 + first, width));
          }
          return new RowBlock(
              block.facts(), block.starts(), block.columns(), block.values(), width);
        });
  }

  private boolean hasRows(TextFile file) {
    return !file.firstLines(reading.storage(), 1).isEmpty();
  }
}
