package sparksmop.internal.io.plink;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static sparksmop.internal.io.plink.PlinkPrograms.shell;
import static sparksmop.internal.matrix.SourceContract.assertRefused;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeoutException;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.spark.SparkContext;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerJobStart;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine;
import sparksmop.Groups;
import sparksmop.InvalidInputException;
import sparksmop.internal.cli.InputFlags;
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

/** PLINK 2's files and BGEN, against what plink2 makes of them. */
class GenotypeFormatsTest {
  private static final Layout PLAIN = new Layout(null, 0, false);
  private static final double STEP = 0x1p-14;
  private static final double MISSING = -1;

  /**
   * Has a small cohort as c.pgen, and as zlib.bgen, zstd.bgen and plain.bgen. Also has large.pgen.
   */
  @TempDir static Path small;

  @TempDir Path folder;

  @BeforeAll
  static void writeASmallCohort() throws Exception {
    ImputedCohort.write(small, "c", 90, 1);
    ImputedCohort.write(small, "large", 701, 701);
    shell(
        small,
        """
        plink2 --pfile c --export bgen-1.2 --out zlib
        plink2 --pfile c --export bgen-1.3 --out zstd
        """);
    PlainBgen.write(small, "plain", 1, 2, List.of("A", "G"));
  }

  /** The places in a list of people take a second byte from 256 people on. */
  @ParameterizedTest
  @ValueSource(ints = {255, 256, 701})
  void readsAPgenAsPlinkDoes(int people) throws Exception {
    assertSameCalls("--pfile c", ImputedCohort.write(folder, "c", people, people));
  }

  @ParameterizedTest
  @CsvSource({
    "'--make-pgen vzs pvar-cols=+qual,+filter,+cm erase-dosage erase-phase', --pfile d vzs, d.pgen",
    "--make-pgen format=2 erase-dosage erase-phase, --pfile d, d.pgen",
    "--make-bpgen, --bpfile d, d.pgen",
    "--export bgen-1.2, --bgen d.bgen ref-last --sample d.sample, d.bgen",
    "--export bgen-1.2 bits=8 sample-v2, --bgen d.bgen ref-last --sample d.sample, d.bgen",
    "--export bgen-1.3 bits=11 ref-first, --bgen d.bgen ref-last --sample d.sample, d.bgen",
  })
  void readsWhatPlinkWrites(String write, String read, String file) throws Exception {
    shell(folder, "plink2 --pfile %s/c %s --out d".formatted(small, write));
    respellMissingPhenotypes();
    assertSameCalls(read, folder.resolve(file));
  }

  @Test
  void readsAPgenOfSeveralBlocksAndOneOfManyPeople() throws Exception {
    shell(
        folder,
        "plink2 --dummy 9 66000 0.05 --seed 1 --out long; plink2 --dummy 66000 9 0.001 dosage-freq=0.002 --seed 1 --out tall");
    assertSameCalls("--pfile long", folder.resolve("long.pgen"));
    assertSameCalls("--pfile tall", folder.resolve("tall.pgen"));
  }

  /** plink2 writes neither, so they are put together from the specification. */
  @ParameterizedTest
  @ValueSource(ints = {3, 4})
  void readsTheFixedWidthModesWithDosages(int mode) throws IOException {
    ByteBuffer pgen =
        ByteBuffer.allocate(13 + 2 * (1 + 6 * (mode - 2))).order(ByteOrder.LITTLE_ENDIAN);
    pgen.putShort((short) 0x1b6c)
        .put((byte) mode)
        .putInt(2)
        .putInt(3)
        .put((byte) 0xc0)
        .put((byte) 1);
    for (int dosage : new int[] {8192, 4096}) {
      pgen.put((byte) 0b11_10_11)
          .putChar((char) dosage)
          .putChar((char) 32768)
          .putChar((char) 65535);
      pgen.put(new byte[6 * (mode - 3)]);
    }
    Files.writeString(folder.resolve("c.pvar"), "1 a 5 A G\n1 b 6 A G\n");
    Files.writeString(folder.resolve("c.psam"), "f p 0 0 1\nf q 0 0 1\nf r 0 0 1\n");
    assertArrayEquals(
        new double[][] {{0.5, 2, MISSING}, {0.25, 2, MISSING}},
        calls(Files.write(folder.resolve("c.pgen"), pgen.array()), 0, 1));
  }

  /** Mode 0x11 may have more bytes between the index and the records, and after the records. */
  @Test
  void readsAPgenWithExtensions() throws IOException {
    copy("c.pvar", "c.psam");
    byte[] plain = Files.readAllBytes(small.resolve("c.pgen"));
    int records = (int) ByteBuffer.wrap(plain).order(ByteOrder.LITTLE_ENDIAN).getLong(12);
    ByteBuffer pgen = ByteBuffer.allocate(plain.length + 15).order(ByteOrder.LITTLE_ENDIAN);
    pgen.put(0, plain, 0, records).put(records + 10, plain, records, plain.length - records);
    pgen.putLong(12, records + 10);
    Path file = Files.write(folder.resolve("c.pgen"), pgen.array());
    assertRefused("cut off or damaged", () -> open(file));
    Files.write(file, pgen.put(2, (byte) 0x11).array());
    int[] all = IntStream.range(0, ImputedCohort.VARIANTS).toArray();
    assertArrayEquals(calls(small.resolve("c.pgen"), all), calls(file, all));
  }

  @Test
  void readsBgenOfAnyPrecisionAndMixedPloidy() throws Exception {
    assertSameCalls(
        "--bgen %1$s/plain.bgen ref-last --sample %1$s/plain.sample".formatted(small),
        small.resolve("plain.bgen"));
    // plink2 stops short of 32 bits.
    double[][] found =
        calls(
            PlainBgen.write(folder, "c", 13, 2, List.of("A", "G")),
            IntStream.range(0, 20).toArray());
    List<String> written = Files.readAllLines(folder.resolve("c.dosages"));
    for (int j = 0; j < found.length; j++) {
      double[] expected =
          Stream.of(written.get(j).split(" ")).mapToDouble(Double::parseDouble).toArray();
      assertArrayEquals(expected, found[j], STEP / 2, (13 + j) + " bits");
    }
  }

  @ParameterizedTest
  @CsvSource({"c.pgen, 0", "zstd.bgen, 3"})
  void dosagesTakeTwoBytesAndHardCallsTwoBits(String file, int groupSize) {
    Groups groups = groupSize == 0 ? null : Groups.ofSize(groupSize);
    int[] used = IntStream.range(0, 90).filter(i -> i % 9 != 4).toArray();
    List<double[]> expected = new ArrayList<>();
    for (double[] all : calls(small.resolve(file), IntStream.range(0, 140).toArray())) {
      double[] own = Vectors.gather(all, used);
      double mean = Arrays.stream(own).filter(call -> call != MISSING).average().orElse(0);
      expected.add(Arrays.stream(own).map(call -> call == MISSING ? mean : call).toArray());
    }
    TestSpark.session().conf().set("spark.smop.partitions", 3);
    TestSpark.session()
        .conf()
        .set("spark.smop.maxCollectedBytes", groupSize == 0 ? "0" : "1000000");
    try (Input input = read(small.resolve(file));
        ColumnSource source = input.open(new Layout(groups, 0, false))) {
      List<Column> columns = source.fetch(LongStream.range(0, 140).toArray());
      columns.forEach(
          column -> assertArrayEquals(expected.get((int) column.id()), column.values()));
      assertEquals(List.of(24L, 160L), Stream.of(0, 3).map(j -> columns.get(j).bytes()).toList());
      assertTrue(columns.stream().allMatch(Column::isCompact));
      SourceContract.checkScans(source, expected, groups, Vectors.filled(source.rows(), 1));
      assertTrue(input.notes().toString().contains("the label is column 'height'"));
    } finally {
      TestSpark.session().conf().unset("spark.smop.partitions");
      TestSpark.session().conf().unset("spark.smop.maxCollectedBytes");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "c.pgen, --maf 0.1",
    "c.pgen, --geno 0.1",
    "c.pgen, --keep people --extract ids --maf 0.09 --geno 0.2",
    "d.bed, --keep people --maf 0.0125 --geno 0.025",
    "d.bed, --maf 0.1",
    "d.bgen, --keep people --extract ids --maf 0.09 --geno 0.1",
  })
  void filtersAsPlinkDoes(String file, String flags) throws Exception {
    ImputedCohort.write(folder, "c", 100, 2);
    Files.write(
        folder.resolve("people"),
        IntStream.range(0, 100)
            .mapToObj(i -> (i < 20 ? "other" : "f" + i / 3) + "\tp" + i + " x")
            .toList());
    Files.write(
        folder.resolve("ids"),
        IntStream.range(0, 50).mapToObj(j -> "rs" + 3 * j + " rs" + (3 * j + 1)).toList());
    String reference =
        file.endsWith("pgen")
            ? "--pfile c"
            : file.endsWith("bed") ? "--bfile d" : "--bgen d.bgen ref-last --sample d.sample";
    shell(
        folder,
        "plink2 --pfile c --pheno c.psam --no-psam-pheno --pheno-name height --make-bed --export bgen-1.2 --out d");
    respellMissingPhenotypes();
    shell(folder, "plink2 %s %s --make-pgen --out filtered".formatted(reference, flags));
    String[] own = flags.replaceAll("people|ids", folder + "/$0").split(" ");
    try (Input ours = read(folder.resolve(file), own);
        Input theirs = read(folder.resolve("filtered.pgen"));
        ColumnSource ourSource = ours.open(PLAIN);
        ColumnSource theirSource = theirs.open(PLAIN)) {
      List<String> names = names(theirs);
      assertEquals(names, names(ours));
      assertTrue(names.size() > 20 && names.size() < 120, names.size() + " are left");
      assertArrayEquals(IntStream.range(0, names.size()).toArray(), ours.names().indices(names));
      assertArrayEquals(theirSource.labels(), ourSource.labels());
      long[] all = LongStream.range(0, names.size()).toArray();
      assertArrayEquals(values(theirSource.fetch(all)), values(ourSource.fetch(all)));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "c.pgen, #FID IID;f0 p1;f1 p3, 90",
    "plain.bgen, #IID SEX;p1 1;p3 2, 11",
    "plain.bgen, p1;p3, 11"
  })
  void keepTakesAHeaderOrIdsAlone(String file, String lines, int people) throws IOException {
    Path keep = Files.writeString(folder.resolve("keep"), lines.replace(';', '\n'));
    try (Input input = read(small.resolve(file), "--keep", keep.toString())) {
      assertEquals("--keep leaves 2 of the %s people".formatted(people), input.notes().get(0));
    }
  }

  @Test
  void anIdAloneKeepsNobodyWhoHasAFamily() throws IOException {
    Path keep = Files.writeString(folder.resolve("keep"), "p1\np3\n");
    assertRefused("names nobody", () -> read(small.resolve("c.pgen"), "--keep", keep.toString()));
  }

  @Test
  void mafCountsEverybodyIfNobodyIsAFounder() throws Exception {
    copy("c.pgen", "c.pvar");
    Files.writeString(
        folder.resolve("c.psam"),
        Files.readString(small.resolve("c.psam")).replace("\t0\t0\t", "\tdad\tmum\t"));
    shell(folder, "plink2 --pfile c --nonfounders --maf 0.1 --make-pgen --out filtered");
    try (Input ours = read(folder.resolve("c.pgen"), "--maf", "0.1");
        Input theirs = read(folder.resolve("filtered.pgen"))) {
      assertEquals(names(theirs), names(ours));
      assertTrue(ours.notes().contains("--maf counts all people, since none is a founder"));
    }
  }

  @Test
  void leavesOutVariantsWithMoreAlleles() throws Exception {
    Files.writeString(
        folder.resolve("c.vcf"),
        Files.readString(small.resolve("c.vcf"))
            .replaceAll(":[^\\t\\n]*", "")
            .replaceFirst("(\trs7\tG\tA)(\t.*?GT\t)...", "$1,T$21/2"));
    shell(
        folder,
        "plink2 --vcf c.vcf --id-delim _ --psam %s/c.psam --make-pgen --out c".formatted(small));
    Path bgen = PlainBgen.write(folder, "d", 1, 2, List.of("A", "G", "T"));
    try (Input pgen = read(folder.resolve("c.pgen"));
        Input other = read(bgen)) {
      assertEquals(List.of("rs6_A", "rs8_A"), names(pgen).subList(6, 8));
      assertTrue(pgen.notes().toString().contains("1 of 140 variants do not have exactly two"));
      assertEquals(19, other.names().count());
    }
    // The next variant is stored as its differences from the one that is left out.
    double[] after = calls(folder.resolve("c.pgen"), 8)[0];
    assertArrayEquals(calls(small.resolve("c.pgen"), 8)[0], after);
    edit(folder.resolve("c.pvar"), "A,T", "A");
    assertRefused(
        "variant 8 of " + folder + "/c.pgen: it has calls of a third",
        () -> calls(folder.resolve("c.pgen"), 7));
    assertRefused(
        "person 1 has ploidy 3",
        () -> calls(PlainBgen.write(folder, "e", 1, 3, List.of("A", "G")), 0));
  }

  @Test
  void findsThePeopleOfABgen() throws IOException {
    Path named = Files.copy(small.resolve("zlib.bgen"), folder.resolve("named.bgen"));
    assertEquals("f1_p3", open(named).people().individuals().get(3));
    Path unnamed = Files.copy(small.resolve("plain.bgen"), folder.resolve("unnamed.bgen"));
    assertRefused(
        "has no unnamed.sample beside it. Give that file with --sample", () -> read(unnamed));
    try (Input input = read(unnamed, "--sample", small + "/plain.sample");
        ColumnSource source = input.open(PLAIN)) {
      assertArrayEquals(new double[] {1, 2, 1}, Arrays.copyOf(source.labels(), 3));
    }
    assertRefused("--sample applies to BGEN", () -> read(small.resolve("c.pgen"), "--sample", "x"));
  }

  @Test
  void notesOtherIdsOnceForAllFiles() throws IOException {
    String renamed = Files.readString(small.resolve("zlib.sample")).replace(" p", " q");
    for (String name : List.of("chr1", "chr2")) {
      Files.copy(small.resolve("zlib.bgen"), folder.resolve(name + ".bgen"));
      Files.writeString(folder.resolve(name + ".sample"), renamed);
    }
    Reading reading = new Reading(TestSpark.session(), InputOptions.of(folder.toString()));
    FileSets.find(reading, new Location(reading, folder.toString(), null)).open();
    assertEquals(1, reading.notes().stream().filter(note -> note.contains("other ids")).count());
  }

  @Test
  void aSamplesTypesCountOnlyForItsOwnLabel() throws IOException {
    copy("plain.bgen", "plain.sample");
    Path bgen = folder.resolve("plain.bgen");
    edit(folder.resolve("plain.sample"), "p2 0 0", "p2 0 2");
    Path table = Files.writeString(folder.resolve("y.csv"), "IID,y\np0,5\np1,7\n");
    assertArrayEquals(
        new double[] {5, 7}, labels(bgen, "--labels", table.toString(), "--label", "y"));
    edit(folder.resolve("plain.sample"), "0 0 B", "0 0 P");
    assertArrayEquals(new double[] {0, 1, 2, 1, 0, 1, 0, 1, 0, 1, 0}, labels(bgen));
  }

  /** The walk would refuse the file, so any other refusal comes before it. */
  @Test
  void checksThePeopleAndTheListsBeforeTheWalk() throws IOException {
    copy("zlib.bgen", "zlib.sample");
    edit(folder.resolve("zlib.bgen"), "\\z", "x");
    String absent = folder + "/absent";
    assertRefused("absent does not exist", () -> read(folder, "--keep", absent));
    assertRefused("absent does not exist", () -> read(folder, "--extract", absent));
    assertRefused("absent does not exist", () -> read(folder, "--labels", absent, "--label", "y"));
    copy("plain.bgen", "plain.sample");
    assertRefused("differ at person 1", () -> read(folder));
  }

  @Test
  void theExecutorsCountAllelesInNamedJobs() throws TimeoutException {
    SparkContext context = TestSpark.session().sparkContext();
    List<String> jobs = new CopyOnWriteArrayList<>();
    SparkListener listener =
        new SparkListener() {
          @Override
          public void onJobStart(SparkListenerJobStart job) {
            jobs.add(job.properties().getProperty("spark.job.description", ""));
          }
        };
    context.listenerBus().waitUntilEmpty();
    context.addSparkListener(listener);
    try (Input input = read(small.resolve("c.pgen"), "--geno", "1")) {
      int[] columns = {7, 3};
      assertEquals(input.names().encoding(columns), input.names().encoding(columns));
      context.listenerBus().waitUntilEmpty();
      assertEquals(List.of("SMOP: filter the variants", "SMOP: count the model's alleles"), jobs);
    } finally {
      context.removeSparkListener(listener);
    }
  }

  @Test
  void readsOneFormatOfAFolder() throws IOException {
    copy("c.pgen", "c.pvar", "c.psam", "plain.bgen", "plain.sample");
    try (Input first = read(folder);
        Input named = read(folder, "--format", "bgen")) {
      assertEquals(List.of(140, 20), List.of(first.names().count(), named.names().count()));
      assertTrue(first.notes().toString().contains("pass --format bgen"));
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "c.pgen | c.pgen | (?s).\\z | '' | c.pgen is cut off or damaged (it has",
        "c.pgen | c.pgen | ^l | c | does not begin as a .pgen",
        "c.pgen | c.pgen | ^(..). | '$1 ' | storage mode 0x20",
        "c.pgen | c.pvar | MT.*\\n\\z | '' | holds 140 variants, but",
        "c.pgen | c.pvar | \\tA\\n\\z | '' | the line has 4 of its 5 fields",
        "c.pgen | c.pvar | REF | ref | must name the columns POS, ID, REF and ALT",
        "c.pgen | c.psam | f29.*\\n\\z | '' | holds 90 people, but",
        "c.pgen | c.psam | IID | ID | must name a column IID",
        "zlib.bgen | zlib.bgen | (?s).\\z | '' | variant 140 of",
        "zlib.bgen | zlib.bgen | \\z | x | goes on after its 140 variants",
        "zlib.bgen | zlib.bgen | (?s).{4}\\z | 1234 | (zlib: incorrect data check)",
        "zlib.bgen | zlib.bgen | bgen | text | does not begin as a BGEN",
        "zlib.bgen | zlib.bgen | (?s)bgen. | bgen\u0005\u0001 | is not BGEN 1.2 or 1.3",
        "zlib.bgen | zlib.sample | f29.*\\n\\z | '' | holds 90 people, but",
        "zlib.bgen | zlib.sample | (f0 p0 .*\\n)(.*\\n) | $2$1 | person 1 is 'p1' in",
        "zlib.bgen | zlib.sample | 0 0 0 D.*\\n | '' | line 2: a .sample's second line",
        "plain.bgen | plain.sample | p3 0 1 | p3 0 2 | person 4 ('p3'): the phenotype is '2'",
      })
  void refusesFilesThatAreCutOffOrMismatched(
      String input, String edited, String pattern, String replacement, String words)
      throws IOException {
    copy("c.pgen", "c.pvar", "c.psam", "zlib.bgen", "zlib.sample", "plain.bgen", "plain.sample");
    edit(folder.resolve(edited), pattern, replacement);
    assertRefused(words, () -> PlinkSourceTest.readAllCalls(folder.resolve(input)));
  }

  /** Whatever is done to a file, it is refused as bad input or read as calls that are in range. */
  @ParameterizedTest
  @CsvSource({
    "500, c.pgen c.pvar c.psam",
    "100, large.pgen large.pvar large.psam",
    "500, plain.bgen plain.sample",
    "100, zlib.bgen zlib.sample",
    "100, zstd.bgen zstd.sample"
  })
  void survivesDamageToAnyFile(int trials, String files) throws IOException {
    String[] names = files.split(" ");
    copy(names);
    Random random = new Random(1);
    int refused = 0;
    for (int trial = 0; trial < trials; trial++) {
      Path file = folder.resolve(names[trial % 4 == 0 ? 1 + random.nextInt(names.length - 1) : 0]);
      byte[] whole = Files.readAllBytes(file);
      Files.write(file, damaged(whole, random));
      try {
        PlinkSourceTest.readAllCalls(folder.resolve(names[0]));
      } catch (InvalidInputException refusal) {
        assertTrue(refusal.getMessage().contains(folder.toString()), refusal.getMessage());
        refused++;
      }
      Files.write(file, whole);
    }
    assertTrue(refused > trials / 4 && refused < trials, refused + " were refused");
  }

  /** The headers at the start are hit as often as all the rest. */
  private static byte[] damaged(byte[] whole, Random random) {
    byte[] bytes = whole.clone();
    for (int edits = 1 + random.nextInt(3); edits > 0; edits--) {
      int at =
          random.nextInt(
              random.nextBoolean()
                  ? bytes.length
                  : Math.min(bytes.length, 1 << random.nextInt(4, 10)));
      int[] choices = {0, 0xff, 0x7f, bytes[at] ^ (1 << random.nextInt(8)), random.nextInt()};
      bytes[at] = (byte) choices[random.nextInt(choices.length)];
    }
    return random.nextInt(10) == 0 ? Arrays.copyOf(bytes, random.nextInt(bytes.length)) : bytes;
  }

  /** Reads the variants in order, and then jumps back and forth among them. */
  private void assertSameCalls(String plinkInput, Path file) throws Exception {
    shell(folder, "plink2 %s --export Av --out reference".formatted(plinkInput));
    List<String[]> lines =
        Files.readAllLines(folder.resolve("reference.traw")).stream()
            .skip(1)
            .map(line -> line.split("\t"))
            .toList();
    int[] numbers =
        IntStream.concat(IntStream.range(0, lines.size()), new Random(1).ints(60, 0, lines.size()))
            .toArray();
    double[][] found = calls(file, numbers);
    List<Variant> variants = open(file).variants().get(numbers);
    for (int k = 0; k < numbers.length; k++) {
      String[] line = lines.get(numbers[k]);
      Variant variant = variants.get(k);
      assertEquals(
          List.of(line[0], line[1], line[3], line[4], line[5]),
          List.of(
              variant.chromosome(),
              variant.id(),
              variant.position(),
              variant.other(),
              variant.counted()));
      // The report counts REF, with the fewest digits that tell a dosage from its neighbours.
      double[] expected =
          Arrays.stream(line, 6, line.length)
              .mapToDouble(
                  cell ->
                      cell.equals("NA")
                          ? MISSING
                          : 2 - Math.rint(Double.parseDouble(cell) / STEP) * STEP)
              .toArray();
      // From BGEN, plink2 rounds each haplotype's dosage, and we round their sum.
      assertArrayEquals(expected, found[k], plinkInput.contains("--bgen") ? STEP : 0, variant.id());
    }
  }

  private static double[][] calls(Path file, int... numbers) {
    FileSets files = open(file);
    PeopleSubset everyone = new PeopleSubset(files.people().places());
    try (CallFiles.Reader reader = files.calls().open()) {
      return values(
          IntStream.of(numbers)
              .mapToObj(j -> reader.read(j).column(j, everyone, MISSING))
              .toList());
    }
  }

  private static double[][] values(List<Column> columns) {
    return columns.stream().map(Column::values).toArray(double[][]::new);
  }

  private static FileSets open(Path file) {
    Reading reading = new Reading(TestSpark.session(), InputOptions.of(file.toString()));
    return FileSets.find(reading, new Location(reading, file.toString(), null)).open();
  }

  private static Input read(Path file, String... flags) {
    String[] words =
        Stream.concat(Stream.of("--input", file.toString()), Stream.of(flags))
            .toArray(String[]::new);
    return Inputs.read(
        TestSpark.session(), CommandLine.populateCommand(new InputFlags(), words).options());
  }

  private static double[] labels(Path file, String... flags) {
    try (Input input = read(file, flags);
        ColumnSource source = input.open(PLAIN)) {
      return source.labels();
    }
  }

  private static List<String> names(Input input) {
    return input.names().names(IntStream.range(0, input.names().count()).toArray());
  }

  /** Debian's plink2 fails on the NA that it writes into a .sample itself. */
  private void respellMissingPhenotypes() throws IOException {
    Path sample = folder.resolve("d.sample");
    if (Files.exists(sample)) {
      Files.writeString(sample, Files.readString(sample).replace(" NA", " -9"));
    }
  }

  private void copy(String... names) throws IOException {
    for (String name : names) {
      Files.copy(small.resolve(name), folder.resolve(name));
    }
  }

  private static void edit(Path file, String pattern, String replacement) throws IOException {
    Files.writeString(
        file, Files.readString(file, ISO_8859_1).replaceFirst(pattern, replacement), ISO_8859_1);
  }
}
