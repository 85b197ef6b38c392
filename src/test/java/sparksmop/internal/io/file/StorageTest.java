package sparksmop.internal.io.file;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine;
import sparksmop.InvalidInputException;
import sparksmop.internal.cli.InputFlags;
import sparksmop.internal.io.Inputs;
import sparksmop.internal.io.source.Input;
import sparksmop.internal.matrix.rows.RowBlock;
import sparksmop.internal.store.Results;
import sparksmop.internal.store.StoredResult;
import sparksmop.internal.store.folder.HadoopPath;
import sparksmop.internal.store.folder.StoragePath;
import sparksmop.testing.TestSpark;

/** What differs between stores, on stand-ins. The service tests run the real HDFS and S3A. */
class StorageTest {
  private static final String VOLUME = "/Volumes/main/default/smop";
  private static final long WRITTEN = 1_700_000_000_821L;

  private final Configuration settings = new Configuration();
  @TempDir Path root;

  @ParameterizedTest
  @ValueSource(longs = {0, 999})
  void aTimeRoundedToSecondsIsNoChangeButALaterOneIs(long rounding) throws IOException {
    mount("remote");
    settings.setLong(RemoteFileSystem.ROUNDING, rounding);
    Path file = Files.setLastModifiedTime(write("/in/a"), FileTime.fromMillis(WRITTEN));
    Storage storage = new Storage(settings);
    StoredFile listed = storage.files(storage.find("remote:/in")).get(0);
    assertEquals(WRITTEN, listed.modified());
    assertEquals("text", read(listed));

    Files.setLastModifiedTime(file, FileTime.fromMillis(WRITTEN + 1200));
    assertRefused("changed while it was being read", () -> read(listed));
  }

  @Test
  void aLostConnectionIsNotTakenForADamagedFile() throws IOException {
    mount("remote");
    settings.setBoolean(RemoteFileSystem.DISCONNECTS, true);
    write("/in/a");
    Storage storage = new Storage(settings);
    try (InputStream in = storage.open(storage.files(storage.find("remote:/in")).get(0), 0)) {
      assertThrows(UncheckedIOException.class, in::read);
      assertThrows(UncheckedIOException.class, () -> in.skipNBytes(1));
      assertThrows(UncheckedIOException.class, in::available);
    }
  }

  @Test
  void twoExactTimesMustBeEqual() {
    assertFalse(new StoredFile(root.toUri(), 0, WRITTEN).wasModifiedAt(WRITTEN + 1));
  }

  /** No connector is on the class path, so nothing is contacted. */
  @ParameterizedTest
  @CsvSource({
    "s3a, --packages org.apache.hadoop:hadoop-aws:3.",
    "s3, Write s3a://",
    "abfss, hadoop-azure:3.",
    "wasbs, hadoop-azure:3.",
    "gs, gcs-connector",
    "hfds, Check the spelling"
  })
  void aMissingConnectorIsNamedWithTheRemedy(String scheme, String remedy) {
    String location = scheme + "://bucket/data";
    assertRefused(remedy, () -> new Storage(settings).find(location));
    assertRefused(remedy, () -> HadoopPath.of("--output", location, settings));
  }

  @ParameterizedTest
  @CsvSource({"file, dbfs, ''", "dbfs, file, ''", "dbfs, file, dbfs:"})
  void aVolumeIsReachedByWhicheverWayIsOpen(String refusing, String open, String prefix)
      throws IOException {
    databricks();
    settings.set(RemoteFileSystem.REFUSED + "." + refusing, "/Volumes");
    write(VOLUME + "/train.svm");
    Storage storage = new Storage(settings);
    StoredFile file = storage.files(storage.find(prefix + VOLUME + "/*.svm")).get(0);
    assertEquals(open, file.uri().getScheme());
    assertEquals("text", read(file));

    StoragePath output = HadoopPath.of("--output", prefix + VOLUME + "/fit", settings);
    Results.commit(output, false, 1);
    Results.commit(output, true, 2);
    assertEquals(2, StoredResult.read(output, null, false).lambda());
    assertTrue(Files.exists(Path.of(root + VOLUME, "fit", "summary.json")));
  }

  @Test
  void aVolumeThatIsNotThereIsNeverMadeOnTheDriversDisk() {
    databricks();
    assertRefused(
        "cannot reach the volume " + VOLUME + " ",
        () -> HadoopPath.of("--output", VOLUME + "/fit", settings));
  }

  @Test
  void elsewhereVolumesIsAnOrdinaryFolder() {
    assertEquals(VOLUME, FileSystems.path(VOLUME, settings).toString());
  }

  @Test
  void aSessionsOwnSettingsCountAndStayItsOwn() {
    SparkSession notebook = TestSpark.session().newSession();
    notebook.conf().set("fs.azure.account.key.example", "dummy");
    assertEquals("dummy", FileSystems.settings(notebook).get("fs.azure.account.key.example"));
    assertNull(FileSystems.settings(TestSpark.session()).get("fs.azure.account.key.example"));
  }

  @Test
  void anUploadIsLeftOutWithANoteAndOtherUnfinishedTransfersAreRefused() throws IOException {
    Files.writeString(root.resolve("a.csv"), "y,x\n1,2\n");
    Files.writeString(root.resolve("b.csv._COPYING_"), "y,x\n3,4");
    for (String input : new String[] {root.toString(), root + "/*"}) {
      try (Input read = input(TestSpark.session(), input)) {
        assertEquals(1, rows(read));
        assertTrue(read.notes().toString().contains("b.csv._COPYING_"), input);
      }
    }
    Files.writeString(root.resolve("c.csv.partial"), "y,x\n5,");
    assertRefused("c.csv.partial", () -> input(TestSpark.session(), root.toString()));
  }

  @Test
  void aTableIsFoundWhereItsNameIsRefusedAsAPath() {
    SparkSession notebook = TestSpark.session().newSession();
    notebook.range(3).selectExpr("id AS y", "id AS x").createOrReplaceTempView("train");
    notebook.conf().set("fs.defaultFS", "dbfs:///");
    notebook.conf().set("fs.dbfs.impl", RemoteFileSystem.class.getName());
    notebook.conf().set("fs.dbfs.impl.disable.cache", "true");
    notebook.conf().set(RemoteFileSystem.REFUSED + ".dbfs", "/train");
    try (Input read = input(notebook, "train")) {
      assertEquals(3, rows(read));
    }
  }

  private static int rows(Input input) {
    return input.rows().blocks().collect().stream().mapToInt(RowBlock::rows).sum();
  }

  private static Input input(SparkSession spark, String name) {
    return Inputs.read(
        spark,
        CommandLine.populateCommand(new InputFlags(), "--input", name, "--label", "y").options());
  }

  private void databricks() {
    mount("dbfs");
    mount("file");
    settings.set("fs.defaultFS", "dbfs:///");
  }

  private void mount(String scheme) {
    RemoteFileSystem.register(scheme, settings);
    settings.set(RemoteFileSystem.ROOT, root.toString());
  }

  private Path write(String name) throws IOException {
    Path file = Path.of(root + name);
    Files.createDirectories(file.getParent());
    return Files.writeString(file, "text");
  }

  private String read(StoredFile file) throws IOException {
    try (InputStream in = new Storage(settings).open(file, 0)) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }

  private static void assertRefused(String words, Executable action) {
    String message = assertThrows(InvalidInputException.class, action).getMessage();
    assertTrue(message.contains(words), message);
  }
}
