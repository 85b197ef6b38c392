package sparksmop.internal.io.source;

import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.apache.hadoop.fs.FileStatus;
import org.apache.spark.sql.AnalysisException;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;
import sparksmop.internal.io.file.StoredFile;
import sparksmop.internal.io.text.Compression;
import sparksmop.internal.io.text.TextFile;

/** What a user's path or table name refers to. */
public final class Location {
  /** The format of a table in the catalog. */
  public static final String CATALOG = "table";

  private static final int SAMPLE_LINES = 20;

  /** The temporary names of Chrome, WinSCP, rclone and gsutil. */
  private static final Pattern UNFINISHED_TRANSFER =
      Pattern.compile(".*\\.(crdownload|filepart|partial|gstmp)");

  private static final Set<String> FILE_EXTENSIONS =
      Set.of("csv", "tsv", "tab", "txt", "dat", "svm", "libsvm", "mtx", "parquet", "orc");

  private final Reading reading;
  private final String name;
  private final List<FileStatus> places;
  private final List<StoredFile> files;
  private final @Nullable String format;
  private @Nullable List<String> firstLines;

  /** The format is the name that the user gave, if any. */
  public Location(Reading reading, String name, @Nullable String format) {
    this.reading = reading;
    this.name = name;
    this.places = CATALOG.equals(format) ? List.of() : find(format == null);
    this.files = reading.storage().files(places).stream().filter(this::isUploaded).toList();
    if (places.isEmpty() && !CATALOG.equals(format) && !(format == null && isTable())) {
      throw new InvalidInputException(name + " does not exist. Check the path or the table's name");
    }
    this.format = places.isEmpty() ? CATALOG : format;
  }

  public String name() {
    return name;
  }

  /** The format's name, or null where it must be recognised from the files. */
  public @Nullable String format() {
    return format;
  }

  /**
   * The extension of the first file that is not empty, in lower case, after any of a compressor.
   */
  public String extension() {
    return StoredFile.extension(firstFile().name());
  }

  /** That file's first bytes, as Latin-1 characters. */
  public String head() {
    return TextFile.head(reading.storage(), firstFile(), Compression.NONE);
  }

  /** The same after any unpacking. */
  public String unpackedHead() {
    return TextFile.head(reading.storage(), firstFile(), Compression.of(head()));
  }

  /** The starts of the first lines of text, of which there is at least one. */
  public List<String> firstLines() {
    if (firstLines == null) {
      firstLines =
          files.stream()
              .map(file -> asText(file).firstLines(reading.storage(), SAMPLE_LINES))
              .filter(lines -> !lines.isEmpty())
              .findFirst()
              .orElseThrow(this::noRows);
    }
    return firstLines;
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

  private StoredFile firstFile() {
    return files.stream().filter(file -> file.length() > 0).findFirst().orElseThrow(this::noRows);
  }

  private List<FileStatus> find(boolean mayBeTable) {
    try {
      List<FileStatus> found = reading.storage().find(name);
      return found.stream().filter(place -> isUploaded(StoredFile.of(place))).toList();
    } catch (RuntimeException failure) {
      // A table's name is a relative path too, and Databricks refuses to look those up.
      if (mayBeTable && isTable()) {
        return List.of();
      }
      throw failure;
    }
  }

  /** Leaves out what Hadoop is still uploading, as Spark does. A file named outright is read. */
  private boolean isUploaded(StoredFile file) {
    String fileName = file.path().getName();
    if (name.endsWith(fileName)) {
      return true;
    }
    if (UNFINISHED_TRANSFER.matcher(fileName).matches()) {
      // Spark would read it, so it cannot be left out of every format alike.
      throw new InvalidInputException(
          file.name() + " is named as an unfinished transfer. Wait for it, or move or rename it");
    }
    boolean uploading = fileName.endsWith("._COPYING_");
    if (uploading) {
      reading.note(file.name() + " is still being uploaded, and is left out");
    }
    return !uploading;
  }

  private TextFile asText(StoredFile file) {
    return TextFile.of(reading.storage(), file, reading.options().text(), reading::note);
  }

  /** Asks the catalog, which is slow to start, only about a name that could be a table's. */
  private boolean isTable() {
    return name.matches("(\\w+|`[^`]+`)(\\.(\\w+|`[^`]+`)){0,2}")
        && !FILE_EXTENSIONS.contains(StoredFile.extension(name))
        && isInCatalog();
  }

  private boolean isInCatalog() {
    try {
      return reading.spark().catalog().tableExists(name);
    } catch (Exception failure) {
      if (failure instanceof AnalysisException) {
        return false;
      }
      throw failure;
    }
  }
}
