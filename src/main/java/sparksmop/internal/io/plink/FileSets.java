package sparksmop.internal.io.plink;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.Path;
import sparksmop.InvalidInputException;
import sparksmop.internal.io.file.Storage;
import sparksmop.internal.io.file.StoredFile;
import sparksmop.internal.io.source.Location;
import sparksmop.internal.io.source.Reading;
import sparksmop.internal.io.text.TextFile;
import sparksmop.internal.linalg.coded.TwoBitVector;
import sparksmop.internal.matrix.rows.RowSummary;

/** One PLINK file set, or one for each chromosome, found and checked against each other. */
record FileSets(People people, Variants variants, List<BedFile> beds) {
  private static final Pattern DIGITS = Pattern.compile("\\d+");

  static FileSets open(Reading reading, Location location) {
    Storage storage = reading.storage();
    List<StoredFile> files =
        location.files().stream()
            .filter(FileSets::isBed)
            .sorted(Comparator.comparing(FileSets::sortKey))
            .toList();
    if (files.isEmpty()) {
      throw new InvalidInputException(
          location.name()
              + " is no .bed file. Name the .bed of a PLINK file set, or a glob of several");
    }
    List<TextFile> bims = files.stream().map(bed -> companion(reading, bed, "bim")).toList();
    List<TextFile> fams = files.stream().map(bed -> companion(reading, bed, "fam")).toList();
    People people = People.read(storage, fams.get(0));
    fams.stream().skip(1).forEach(fam -> People.read(storage, fam).checkSameAs(people));
    Variants variants = new Variants(storage, bims);
    List<BedFile> beds = new ArrayList<>();
    for (int f = 0; f < files.size(); f++) {
      beds.add(new BedFile(files.get(f), people.count(), variants.countIn(f)));
      beds.get(f).check(storage, bims.get(f).name(), fams.get(f).name());
    }
    return new FileSets(people, variants, beds);
  }

  /** The calls of some variants, each read once and in the files' order. */
  List<TwoBitVector> calls(Storage storage, CallDecoder decoder, int[] numbers) {
    Map<Integer, TwoBitVector> calls = new HashMap<>();
    try (BedReader reader = new BedReader(storage, beds, decoder)) {
      IntStream.of(numbers)
          .sorted()
          .distinct()
          .forEach(number -> calls.put(number, reader.read(number)));
    }
    return IntStream.of(numbers)
        .mapToObj(number -> Objects.requireNonNull(calls.get(number)))
        .toList();
  }

  /** Stands for the calls, which would have to be read twice to be hashed before loading. */
  long fingerprint() {
    long hash = variants.count();
    for (BedFile bed : beds) {
      hash = RowSummary.mix(RowSummary.mix(hash + bed.file().length()) + bed.file().modified());
    }
    return hash;
  }

  private static boolean isBed(StoredFile file) {
    return StoredFile.extension(file.name()).equals("bed");
  }

  /** Puts chr2 before chr10. */
  private static String sortKey(StoredFile file) {
    return DIGITS
        .matcher(file.name())
        .replaceAll(
            digits -> "0".repeat(Math.max(20 - digits.group().length(), 0)) + digits.group());
  }

  /** The .bim or .fam beside a .bed, plain or gzipped. */
  private static TextFile companion(Reading reading, StoredFile bed, String extension) {
    String name = bed.path().getName().replaceFirst("(?i)\\.bed(\\.\\w+)?$", "." + extension);
    for (String candidate : List.of(name, name + ".gz")) {
      Path path = new Path(bed.path().getParent(), new Path(null, null, candidate));
      if (reading.storage().exists(path)) {
        StoredFile file = StoredFile.of(reading.storage().find(path.toString()).get(0));
        return TextFile.of(reading.storage(), file, reading.options().text(), reading::note);
      }
    }
    throw new InvalidInputException(
        "%s has no %s beside it. A PLINK file set is a .bed, a .bim and a .fam of one name"
            .formatted(bed.name(), name));
  }
}
