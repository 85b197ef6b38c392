package sparksmop.internal.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import sparksmop.InvalidInputException;
import sparksmop.internal.cell.FoldColumn;
import sparksmop.internal.io.Inputs;
import sparksmop.internal.io.source.Encoding;
import sparksmop.internal.io.source.InputOptions;
import sparksmop.internal.io.source.InputOptions.GenotypeOptions;
import sparksmop.internal.io.source.Missing;
import sparksmop.internal.io.source.PositiveClasses;
import sparksmop.internal.io.source.TableOptions;
import sparksmop.internal.io.text.TextOptions;
import sparksmop.internal.options.LossColumns;

/** The flags that say what to read, for every command that reads data. */
public final class InputFlags {
  /** Commas part names, except within double quotes. */
  private static final String LIST = ",(?=(?:[^\"]*\"[^\"]*\")*[^\"]*$)";

  @Option(
      names = "--input",
      required = true,
      paramLabel = "PATH",
      description = "A file, folder or glob on any Hadoop file system, or a catalog table.")
  private String input = "";

  @Option(
      names = "--format",
      paramLabel = "NAME",
      description =
          "libsvm, csv, tsv, parquet, orc, table, mtx, plink, pgen or bgen. Recognised when not given.")
  private @Nullable String format;

  @Option(
      names = "--label",
      paramLabel = "COLUMN",
      description = "The column that holds b. Repeat it for several. Default: label.")
  private List<String> label = new ArrayList<>();

  @Option(
      names = "--positive-class",
      paramLabel = "CLASS",
      description = "The class that a fit counts as 1. Repeat it for several labels.")
  private List<String> positiveClass = new ArrayList<>();

  @Option(
      names = "--weight",
      paramLabel = "COLUMN",
      description = "The column of row weights. For LIBSVM and mtx, a file of one a line.")
  private @Nullable String weight;

  @Option(
      names = "--fold-by",
      paramLabel = "COLUMN",
      description =
          "Rows with one value here share a fold, or a half. For LIBSVM, a file of one a line.")
  private @Nullable String foldBy;

  @Option(
      names = "--time-by",
      paramLabel = "COLUMN",
      description =
          "Each fold is trained on the rows that come earlier here. For LIBSVM, a file of one a line.")
  private @Nullable String timeBy;

  @Option(
      names = "--split",
      paramLabel = "COLUMN",
      description =
          "For path: marks rows train, validation or test. For LIBSVM, a file of one a line.")
  private @Nullable String split;

  @Option(
      names = "--offset",
      paramLabel = "COLUMN",
      description = "A known term of the linear predictor, such as the log of an exposure.")
  private @Nullable String offset;

  @Option(
      names = "--event",
      paramLabel = "COLUMN",
      description = "For cox: whether a time ends in the event. 0/1, false/true or 1/2.")
  private @Nullable String event;

  @Option(
      names = "--strata",
      paramLabel = "COLUMN",
      description = "For cox: rows with one value here share a baseline hazard.")
  private @Nullable String strata;

  @Option(
      names = "--id",
      paramLabel = "COLUMN",
      description = "A column that identifies rows: no feature, and copied to predictions.")
  private @Nullable String id;

  @Option(
      names = "--features",
      paramLabel = "A,B",
      description = "The columns of A. Default: a vector named features, or else all the rest.")
  private List<String> features = new ArrayList<>();

  @Option(names = "--ignore-columns", paramLabel = "A,B", description = "Columns to leave out.")
  private List<String> ignoredColumns = new ArrayList<>();

  @Option(
      names = "--categorical",
      paramLabel = "A,B",
      description = "Columns of numbers to take as categories. Columns of words are anyway.")
  private List<String> categorical = new ArrayList<>();

  @Option(
      names = "--text",
      paramLabel = "COLUMN",
      description =
          "A column of free text, each of whose phrases becomes a column. Repeat it for several.")
  private List<String> text = new ArrayList<>();

  @Option(
      names = "--covariates",
      paramLabel = "A,B",
      description = "Columns not to penalise. With --labels, they come from that table.")
  private List<String> covariates = new ArrayList<>();

  @Option(
      names = "--missing",
      paramLabel = "RULE",
      description = "For missing numbers: refuse (default), drop the row, or use the mean.")
  private @Nullable String missing;

  @Option(names = "--transpose", description = "The file has a line for each feature.")
  private boolean transpose;

  @Option(
      names = "--long",
      paramLabel = "ROW,COLUMN,VALUE",
      description = "Reads a table of one entry a row, from these three columns.")
  private List<String> longColumns = new ArrayList<>();

  @Option(
      names = "--labels",
      paramLabel = "PATH",
      description = "Where b is, if not in the input: a table to join by id, or a list.")
  private @Nullable String labels;

  @Option(
      names = "--column-names",
      paramLabel = "FILE",
      description = "One name a line, for the columns of LIBSVM or mtx.")
  private @Nullable String columnNames;

  @Option(
      names = "--row-names",
      paramLabel = "FILE",
      description = "One id a line, for the rows of mtx.")
  private @Nullable String rowNames;

  @Option(
      names = "--sample",
      paramLabel = "FILE",
      description = "The people of BGEN files. Default: the .sample beside each.")
  private @Nullable String sample;

  @Option(
      names = "--keep",
      paramLabel = "FILE",
      description = "Of genotypes, uses only these people: a family and an id on each line.")
  private @Nullable String keep;

  @Option(
      names = "--extract",
      paramLabel = "FILE",
      description = "Of genotypes, fits only the variants with these ids.")
  private @Nullable String extract;

  @Option(
      names = "--maf",
      paramLabel = "SHARE",
      description = "Leaves out variants whose rarer allele is less frequent than this.")
  private @Nullable Double maf;

  @Option(
      names = "--geno",
      paramLabel = "SHARE",
      description = "Leaves out variants that lack more than this share of their hard calls.")
  private @Nullable Double geno;

  @Option(names = "--zero-based", description = "LIBSVM indices count from 0.")
  private boolean zeroBased;

  @Option(
      names = "--encoding",
      paramLabel = "NAME",
      description = "The encoding of text files, such as windows-1251. Recognised when not given.")
  private @Nullable String encoding;

  @Option(
      names = "--delimiter",
      paramLabel = "MARK",
      description = "What parts CSV cells: a character, tab or space. Recognised when not given.")
  private @Nullable String delimiter;

  @Option(
      names = "--decimal",
      paramLabel = "MARK",
      description = "The decimal mark: point or comma. The other may then group thousands.")
  private @Nullable String decimal;

  @Option(
      names = "--header-line",
      paramLabel = "N",
      description = "The line of the CSV header. With 0 there is none: columns are 1, 2, ...")
  private @Nullable Integer headerLine;

  @Option(
      names = "--max-line-length",
      paramLabel = "BYTES",
      description = "The longest line to read. Default: 1/32 of the heap.")
  private @Nullable Integer maxLineLength;

  @Option(
      names = "--multiline",
      description = "Quoted CSV cells may hold line breaks, so each file is read by one task.")
  private boolean multiline;

  public InputOptions options() {
    String formatName = format == null ? null : format.toLowerCase(Locale.ROOT);
    if (formatName != null) {
      Inputs.checkFormat(formatName);
    }
    return new InputOptions(
        input,
        formatName,
        List.copyOf(label),
        new PositiveClasses(List.copyOf(positiveClass)),
        weight,
        FoldColumn.either(foldBy, timeBy),
        split,
        new LossColumns(offset, event, strata),
        id,
        labels,
        columnNames,
        rowNames,
        zeroBased,
        new TableOptions(
            names(features),
            names(ignoredColumns),
            names(categorical),
            names(covariates),
            names(longColumns),
            missing == null ? null : Missing.named(missing),
            transpose,
            List.copyOf(text),
            null),
        new TextOptions(
            encoding,
            mark("--delimiter", delimiter),
            mark("--decimal", decimal),
            headerLine,
            maxLineLength,
            multiline),
        new GenotypeOptions(sample, keep, extract, maf, geno),
        Encoding.PLAIN);
  }

  private static List<String> names(List<String> lists) {
    return lists.stream()
        .flatMap(list -> List.of(list.split(LIST, -1)).stream())
        .map(name -> name.strip().replaceFirst("^\"(.*)\"$", "$1"))
        .toList();
  }

  private static @Nullable Character mark(String flag, @Nullable String text) {
    if (text == null) {
      return null;
    }
    return switch (text.toLowerCase(Locale.ROOT)) {
      case "tab", "\\t" -> '\t';
      case "space" -> ' ';
      case "comma" -> ',';
      case "semicolon" -> ';';
      case "point", "dot" -> '.';
      default -> {
        if (text.length() != 1) {
          throw new InvalidInputException(flag + " must be one character, but is '" + text + "'");
        }
        yield text.charAt(0);
      }
    };
  }
}
