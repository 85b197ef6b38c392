package sparksmop.internal.io.file;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.apache.hadoop.fs.FileStatus;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;
import sparksmop.internal.io.frame.Frames;
import sparksmop.internal.io.mtx.MatrixMarketHeader;
import sparksmop.internal.io.source.ReadJobs;
import sparksmop.internal.io.source.Reading;
import sparksmop.internal.io.text.Compression;
import sparksmop.internal.io.text.Lines;
import sparksmop.internal.io.text.TextFile;

/** What a user's path or table name refers to, and its format. */
public final class Location {
  private static final int SAMPLE_LINES = 20;
  private static final int SAMPLE_BYTES = 200;
  private static final Pattern LIBSVM_ROW =
      Pattern.compile("\\h*([^\\h:;\"]+\\h+)?(qid|\\d+):[^\\h:]*(\\h.*)?", Pattern.DOTALL);
  private static final Pattern LABEL_ONLY = Pattern.compile("\\h*[-+.\\deE]+\\h*(#.*)?");
  private static final Set<String> FILE_EXTENSIONS =
      Set.of("csv", "tsv", "tab", "txt", "dat", "svm", "libsvm", "mtx", "parquet", "orc");

  private final Reading reading;
  private final String name;
  private final List<FileStatus> places;
  private final List<StoredFile> files;
  private final Format format;

  /** The format is recognised where it is null. */
  public Location(Reading reading, String name, @Nullable Format format) {
    this.reading = reading;
    this.name = name;
    this.places = format == Format.TABLE ? List.of() : reading.storage().find(name);
    this.files = reading.storage().files(places);
    if (format == Format.TABLE || (format == null && places.isEmpty() && isTable())) {
      this.format = Format.TABLE;
    } else if (places.isEmpty()) {
      throw new InvalidInputException(name + " does not exist. Check the path or the table's name");
    } else {
      this.format = format == null ? recognise() : format;
    }
  }

  public String name() {
    return name;
  }

  public Format format() {
    return format;
  }

  /** The files and folders that the name matched. */
  public List<FileStatus> places() {
    return places;
  }

  public List<StoredFile> files() {
    return files;
  }

  public List<TextFile> textFiles() {
    files.stream()
        .filter(file -> file.length() == 0)
        .forEach(file -> reading.note(file.name() + " is empty"));
    return ReadJobs.inThreads(files, this::asText);
  }

  public TextFile onlyTextFile() {
    if (files.size() != 1) {
      throw new InvalidInputException(
          "%s must be one file, but is %s. Name the file itself".formatted(name, files.size()));
    }
    return asText(files.get(0));
  }

  /** Whether folders named key=value hold columns, as Spark and Hive lay them out. */
  public boolean isPartitioned() {
    return files.stream().allMatch(file -> file.path().getParent().getName().contains("="));
  }

  public InvalidInputException noRows() {
    return new InvalidInputException(name + " has no rows of data. Check what wrote it");
  }

  /** The starts of a file's first lines, but for blank ones and comments. */
  public static List<String> firstLines(Storage storage, TextFile file, int count) {
    List<String> found = new ArrayList<>();
    Lines.visit(
        storage,
        file,
        line -> {
          if (!line.isBlankOr('#')) {
            found.add(line.text(SAMPLE_BYTES));
          }
          return found.size() < count && (found.isEmpty() || line.offset() < TextFile.SAMPLE_BYTES);
        });
    return found;
  }

  private TextFile asText(StoredFile file) {
    return TextFile.of(reading.storage(), file, reading.options().text(), reading::note);
  }

  /** Asks the catalog, which is slow to start, only about a name that could be a table's. */
  private boolean isTable() {
    return name.matches("(\\w+|`[^`]+`)(\\.(\\w+|`[^`]+`)){0,2}")
        && !FILE_EXTENSIONS.contains(StoredFile.extension(name))
        && Frames.isTable(reading, name);
  }

  private Format recognise() {
    for (StoredFile file : files) {
      String extension = StoredFile.extension(file.name());
      String head = TextFile.head(reading.storage(), file, Compression.NONE);
      boolean binary = head.chars().anyMatch(letter -> letter < '\t');
      if (head.startsWith("PAR1") && (binary || extension.equals("parquet"))) {
        return Format.PARQUET;
      }
      if (head.startsWith("ORC") && (binary || extension.equals("orc"))) {
        return Format.ORC;
      }
      List<String> lines = firstLines(reading.storage(), asText(file), SAMPLE_LINES);
      if (!lines.isEmpty()) {
        return recogniseText(lines, extension);
      }
    }
    throw noRows();
  }

  private static Format recogniseText(List<String> lines, String extension) {
    if (MatrixMarketHeader.isBanner(lines.get(0)) || extension.equals("mtx")) {
      return Format.MTX;
    }
    // A time of day in a CSV row can look like an entry, but the header above it does not.
    boolean header = lines.get(0).matches("[^:]*[,;|][^:]*");
    boolean libsvm =
        switch (extension) {
          case "svm", "libsvm", "svmlight" -> true;
          case "csv", "tsv", "tab" -> lines.stream().allMatch(LIBSVM_ROW.asMatchPredicate());
          default ->
              (!header && lines.stream().anyMatch(LIBSVM_ROW.asMatchPredicate()))
                  || lines.stream().allMatch(LABEL_ONLY.asMatchPredicate());
        };
    return libsvm ? Format.LIBSVM : Format.CSV;
  }
}
