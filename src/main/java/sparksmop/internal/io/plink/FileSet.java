package sparksmop.internal.io.plink;

import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;
import sparksmop.internal.io.file.Storage;
import sparksmop.internal.io.file.StoredFile;
import sparksmop.internal.io.plink.calls.BedFile;
import sparksmop.internal.io.plink.calls.BgenHeader;
import sparksmop.internal.io.plink.calls.CallFile;
import sparksmop.internal.io.plink.calls.PgenFile;
import sparksmop.internal.io.source.Location;
import sparksmop.internal.io.source.Reading;
import sparksmop.internal.io.text.TextFile;

/**
 * A file of calls with the lists of its people and variants. Nothing above this knows the format.
 *
 * @param people reads them anew, so that the sets of all chromosomes need not hold a copy each
 * @param contents takes long for a BGEN file, which it walks
 */
record FileSet(Supplier<People> people, Supplier<Contents> contents) {
  /** In the order of preference, where a folder holds several. */
  static final List<String> FORMATS = List.of("bed", "pgen", "bgen");

  record Contents(VariantList variants, Opener calls) {}

  /** Checks the file of calls against the lengths of the two lists. */
  interface Opener {
    CallFile open(int people, int variants);
  }

  static FileSet find(Reading reading, StoredFile calls) {
    return switch (StoredFile.extension(calls.name())) {
      case "bed" -> bed(reading, calls);
      case "pgen" -> pgen(reading, calls);
      default -> bgen(reading, calls);
    };
  }

  private static FileSet bed(Reading reading, StoredFile bed) {
    Storage storage = reading.storage();
    String rule = "A PLINK file set is a .bed, a .bim and a .fam of one name";
    TextFile bim = required(reading, bed, rule, "bim");
    TextFile fam = required(reading, bed, rule, "fam");
    return new FileSet(
        () -> PeopleFiles.fam(storage, fam),
        () ->
            new Contents(
                new VariantText(storage, bim, false),
                (people, variants) ->
                    BedFile.open(storage, bed, people, variants, bim.name(), fam.name())));
  }

  private static FileSet pgen(Reading reading, StoredFile pgen) {
    Storage storage = reading.storage();
    String rule = "A PLINK 2 file set is a .pgen, a .pvar and a .psam of one name";
    TextFile pvar = required(reading, pgen, rule, "pvar", "bim");
    TextFile psam = required(reading, pgen, rule, "psam", "fam");
    return new FileSet(
        () -> PeopleFiles.psam(storage, psam),
        () ->
            new Contents(
                new VariantText(storage, pvar, true),
                (people, variants) ->
                    PgenFile.open(storage, pgen, people, variants, pvar.name(), psam.name())));
  }

  private static FileSet bgen(Reading reading, StoredFile bgen) {
    return new FileSet(
        () -> bgenPeople(reading, bgen),
        () -> {
          BgenVariants listed = BgenVariants.read(reading.storage(), bgen);
          return new Contents(listed, (people, variants) -> listed.file());
        });
  }

  private static People bgenPeople(Reading reading, StoredFile bgen) {
    BgenHeader header = BgenHeader.read(reading.storage(), bgen);
    String given = reading.options().genotypes().sample();
    TextFile sample =
        given != null
            ? new Location(reading, given, "text").onlyTextFile()
            : beside(reading, bgen, "sample");
    if (sample == null && header.ids().isEmpty()) {
      throw new InvalidInputException(
          "%s does not name its people, and has no %s beside it. Give that file with --sample"
              .formatted(bgen.name(), nameBeside(bgen, "sample")));
    }
    return BgenPeople.read(reading, bgen.name(), header, sample);
  }

  private static TextFile required(
      Reading reading, StoredFile calls, String rule, String... extensions) {
    TextFile file = beside(reading, calls, extensions);
    if (file == null) {
      throw new InvalidInputException(
          "%s has no %s beside it. %s"
              .formatted(calls.name(), nameBeside(calls, extensions[0]), rule));
    }
    return file;
  }

  /** The file of the same name with the first of these extensions that exists, plain or packed. */
  private static @Nullable TextFile beside(
      Reading reading, StoredFile calls, String... extensions) {
    Storage storage = reading.storage();
    return Stream.of(extensions)
        .map(extension -> nameBeside(calls, extension))
        .flatMap(name -> Stream.of(name, name + ".gz", name + ".zst"))
        .map(name -> new Path(calls.path().getParent(), new Path(null, null, name)))
        .filter(storage::exists)
        .findFirst()
        .map(path -> StoredFile.of(storage.find(path.toString()).get(0)))
        .map(file -> TextFile.of(storage, file, reading.options().text(), reading::note))
        .orElse(null);
  }

  private static String nameBeside(StoredFile calls, String extension) {
    return calls.path().getName().replaceFirst("(?i)\\.(bed|[pb]gen)(\\.\\w+)?$", "." + extension);
  }
}
