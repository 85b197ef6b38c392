package sparksmop.internal.io.plink;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Pattern;
import sparksmop.InvalidInputException;
import sparksmop.internal.io.file.Storage;
import sparksmop.internal.io.file.StoredFile;
import sparksmop.internal.io.plink.FileSet.Contents;
import sparksmop.internal.io.plink.calls.CallFile;
import sparksmop.internal.io.plink.calls.CallFiles;
import sparksmop.internal.io.source.Location;
import sparksmop.internal.io.source.ReadJobs;
import sparksmop.internal.io.source.Reading;

/** One file set, or one for each chromosome, found and checked against each other. */
record FileSets(People people, Variants variants, CallFiles calls) {
  private static final Pattern DIGITS = Pattern.compile("\\d+");

  /** Sets whose people have been read and compared, which is quick, but not yet their variants. */
  record Found(Storage storage, List<FileSet> sets, People people) {
    FileSets open() {
      List<Contents> contents = ReadJobs.inThreads(sets, set -> set.contents().get());
      Variants variants = new Variants(contents.stream().map(Contents::variants).toList());
      List<CallFile> calls = new ArrayList<>();
      for (int f = 0; f < contents.size(); f++) {
        calls.add(contents.get(f).calls().open(people.count(), variants.countIn(f)));
      }
      return new FileSets(people, variants, new CallFiles(storage, calls));
    }
  }

  static Found find(Reading reading, Location location) {
    List<FileSet> sets =
        ReadJobs.inThreads(callFiles(reading, location), file -> FileSet.find(reading, file));
    People people = sets.get(0).people().get();
    sets.stream().skip(1).forEach(set -> set.people().get().checkSameAs(people));
    return new Found(reading.storage(), sets, people);
  }

  /** Those of one format, since others beside them are most likely copies. */
  private static List<StoredFile> callFiles(Reading reading, Location location) {
    String stated = String.valueOf(location.format());
    List<String> present =
        FileSet.FORMATS.stream()
            .filter(format -> !FileSet.FORMATS.contains(stated) || format.equals(stated))
            .filter(format -> !withExtension(location, format).isEmpty())
            .toList();
    if (present.isEmpty()) {
      throw new InvalidInputException(
          "%s is no .%s file. Name the file that holds the calls, or a glob of several"
              .formatted(
                  location.name(),
                  FileSet.FORMATS.contains(stated) ? stated : "bed, .pgen or .bgen"));
    }
    if (present.size() > 1) {
      reading.note(
          "the .%s files of %s are read, and not its .%3$s files. To read those, pass --format %3$s"
              .formatted(present.get(0), location.name(), present.get(1)));
    }
    if (reading.options().genotypes().sample() != null && !present.get(0).equals("bgen")) {
      throw new InvalidInputException(
          "--sample applies to BGEN files, but %s is read as .%s. Leave it out"
              .formatted(location.name(), present.get(0)));
    }
    return withExtension(location, present.get(0));
  }

  private static List<StoredFile> withExtension(Location location, String extension) {
    return location.files().stream()
        .filter(file -> StoredFile.extension(file.name()).equals(extension))
        .sorted(Comparator.comparing(FileSets::sortKey))
        .toList();
  }

  /** Puts chr2 before chr10. */
  private static String sortKey(StoredFile file) {
    return DIGITS
        .matcher(file.name())
        .replaceAll(
            digits -> "0".repeat(Math.max(20 - digits.group().length(), 0)) + digits.group());
  }
}
