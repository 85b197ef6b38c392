package sparksmop.internal.io.plink;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import sparksmop.Groups;
import sparksmop.InvalidInputException;
import sparksmop.internal.io.Inputs;
import sparksmop.internal.io.plink.calls.CallFiles;
import sparksmop.internal.io.plink.calls.PeopleSubset;
import sparksmop.internal.io.source.Input;
import sparksmop.internal.io.source.InputOptions;
import sparksmop.internal.io.source.Location;
import sparksmop.internal.io.source.Reading;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.Layout;
import sparksmop.internal.matrix.SourceContract;
import sparksmop.testing.TestSpark;

class PlinkSourceTest {
  private static final Layout PLAIN = new Layout(null, 0, false);

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({"1, 0", "32, 0", "131, 0", "131, 3", "131, -1"})
  void readsTheCountsOfThePeopleWhoHaveATrait(int people, int groupSize) throws IOException {
    TestCohort cohort = TestCohort.random(people, 23, people);
    cohort.write(folder, "chr2", IntStream.range(0, 10).toArray(), false);
    cohort.write(folder, "chr10", IntStream.range(10, 23).toArray(), false);
    for (String extension : List.of("bed", "bim", "fam")) {
      gzip(folder.resolve("chr10." + extension));
    }
    Groups listed = Groups.of(IntStream.range(0, 23).map(j -> j % 5).toArray());
    Groups groups = groupSize == 0 ? null : groupSize < 0 ? listed : Groups.ofSize(groupSize);
    TestSpark.session().conf().set("spark.smop.partitions", 3);
    try (Input input = read(folder.resolve("chr*"));
        ColumnSource source = input.open(new Layout(groups, 0, false))) {
      assertArrayEquals(Vectors.gather(cohort.trait(), cohort.used()), source.labels());
      List<double[]> expected =
          IntStream.range(0, 23).mapToObj(j -> cohort.values(j, cohort.used())).toList();
      for (Column column : source.fetch(LongStream.range(0, 23).toArray())) {
        assertNotNull(column.coded());
        assertArrayEquals(expected.get((int) column.id()), column.values());
      }
      SourceContract.checkScans(source, expected, groups, Vectors.filled(source.rows(), 1));
      assertEquals(List.of("rs22_A", "rs3_A"), input.names().names(new int[] {22, 3}));
      assertArrayEquals(
          new int[] {12, -1, -1}, input.names().indices(List.of("rs12_A", "rs12_G", "rs12")));
      assertEquals(people > 4, input.notes().toString().contains("left out"));
    } finally {
      TestSpark.session().conf().unset("spark.smop.partitions");
    }
  }

  @Test
  void zeroIsMissingAmongCasesAndControls() throws IOException {
    TestCohort cohort = new TestCohort(new int[][] {{0, 1, 2, 1}}, new double[] {1, 0, 2, -9});
    try (Input input = read(cohort.write(folder, "c"));
        ColumnSource source = input.open(PLAIN)) {
      assertArrayEquals(new double[] {1, 2}, source.labels());
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "bim | 1\\trs149.*\\n | '' | the 149 variants of",
        "bim | \\tA\\tG\\n$ | '' | c.bim, line 150: the line has 4 of its 6 fields",
        "bim | (?s).* | '' | lists no variants",
        "fam | f3 p9 .*\\n | '' | has calls for more people than the 9 of",
        "fam | \\z | f p 0 0 0 1 | has only padding for the last of the 11 people",
        "fam | (?s)f2 p6.* | '' | the 6 people of",
        "fam | f0 p2 | f0 p0 | c.fam, line 3: the id 'f0 p0' is repeated from line 1",
        "fam | -9.0 | tall | person 5 ('p4'): the phenotype is 'tall'",
        "fam | (?m)\\S+$ | NA | Pass a table of them with --labels",
        "bed | (?s).\\z | '' | The .bed may be cut off",
        "bed | ^l | c | does not begin as a PLINK 1 .bed",
        "bed | ^(..). | $1x | not stored variant by variant",
      })
  void refusesFilesThatAreCutOffOrMismatched(
      String extension, String pattern, String replacement, String words) throws IOException {
    Path bed = TestCohort.random(10, 150, 1).write(folder, "c");
    Path file = folder.resolve("c." + extension);
    Files.writeString(
        file, Files.readString(file, ISO_8859_1).replaceAll(pattern, replacement), ISO_8859_1);
    SourceContract.assertRefused(words, () -> read(bed));
  }

  @Test
  void refusesSetsThatDoNotBelongTogether() throws IOException {
    TestCohort.random(10, 5, 1).write(folder, "a");
    Path second = TestCohort.random(10, 5, 1).write(folder, "b");
    SourceContract.assertRefused("b.bim, line 1: the variant id 'rs0'", () -> read(folder));
    TestCohort.random(9, 5, 1).write(folder, "b");
    SourceContract.assertRefused("differ at person 10", () -> read(folder));
    SourceContract.assertRefused(
        "is no .bed, .pgen or .bgen file", () -> read(folder.resolve("b.bim")));
    Files.delete(folder.resolve("b.fam"));
    SourceContract.assertRefused("has no b.fam beside it", () -> read(second));
  }

  /** Whatever is done to a file, it is refused as bad input or read as calls that are in range. */
  @Test
  void survivesDamageToAnyFile() throws IOException {
    Random random = new Random(1);
    TestCohort cohort = TestCohort.random(13, 9, 1);
    int refused = 0;
    for (int trial = 0; trial < 400; trial++) {
      Path own = Files.createDirectory(folder.resolve("t" + trial));
      cohort.write(own, "c");
      Path file = own.resolve("c." + List.of("bed", "bim", "fam").get(trial % 3));
      file = trial % 5 == 0 ? gzip(file) : file;
      Files.write(file, damaged(Files.readAllBytes(file), random));
      try {
        readAllCalls(own);
      } catch (InvalidInputException refusal) {
        assertTrue(refusal.getMessage().contains(own.toString()), refusal.getMessage());
        refused++;
      }
    }
    assertTrue(refused > 100 && refused < 380, refused + " were refused");
  }

  static void readAllCalls(Path place) {
    Reading reading = new Reading(TestSpark.session(), InputOptions.of(place.toString()));
    FileSets files = FileSets.find(reading, new Location(reading, place.toString(), null)).open();
    int[] people = IntStream.range(0, files.people().labels().length).toArray();
    int[] all = IntStream.range(0, files.variants().count()).toArray();
    List<Variants.Candidates> found =
        files.variants().find(files.variants().get(all).stream().map(Variant::name).toList());
    IntStream.of(all).forEach(number -> assertTrue(found.get(number).numbers().contains(number)));
    try (CallFiles.Reader reader = files.calls().open()) {
      for (int number : IntStream.of(all).filter(files.variants()::hasTwoAlleles).toArray()) {
        double[] counts = reader.read(number).column(0, new PeopleSubset(people), 1).values();
        assertTrue(Arrays.stream(counts).allMatch(count -> count >= 0 && count <= 2));
      }
    }
  }

  private static byte[] damaged(byte[] bytes, Random random) {
    String text = new String(bytes, ISO_8859_1);
    int at = random.nextInt(bytes.length);
    String noise =
        List.of("", " ", "\n", "\r", "\0", "_", "\u00ff", "e999", "-").get(random.nextInt(9));
    int end = List.of(at, at + 1, bytes.length).get(random.nextInt(3));
    return (text.substring(0, at) + noise + text.substring(end)).getBytes(ISO_8859_1);
  }

  private static Path gzip(Path file) throws IOException {
    Path packed = Path.of(file + ".gz");
    try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(packed))) {
      Files.copy(file, out);
    }
    Files.delete(file);
    return packed;
  }

  private static Input read(Path place) {
    return Inputs.read(TestSpark.session(), InputOptions.of(place.toString()));
  }
}
