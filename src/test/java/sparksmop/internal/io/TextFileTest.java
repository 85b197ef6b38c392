package sparksmop.internal.io;

import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static sparksmop.internal.io.LibsvmTest.TEXT;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import org.apache.commons.compress.compressors.CompressorStreamFactory;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import sparksmop.internal.io.file.Storage;
import sparksmop.internal.io.file.StoredFile;
import sparksmop.internal.io.source.Input;
import sparksmop.internal.io.source.InputOptions;
import sparksmop.internal.io.text.Lines;
import sparksmop.internal.io.text.TextFile;
import sparksmop.internal.io.text.TextOptions;
import sparksmop.internal.spark.job.SparkFailures;
import sparksmop.testing.TestSpark;

class TextFileTest extends InputTestBase {
  @ParameterizedTest
  @ValueSource(strings = {"UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE", "UTF-8"})
  void aByteOrderMarkGivesTheEncoding(String encoding) {
    splitEvery(16);
    read(write("a.svm", ("\ufeff" + TEXT).getBytes(Charset.forName(encoding)))).is(CLEAN);
  }

  @Test
  void unmarkedUtf16IsNotedAndCutOffUtf16IsRefused() {
    byte[] bytes = TEXT.getBytes(UTF_16LE);
    read(write("a.svm", bytes)).is(CLEAN).noting("UTF-16LE");
    refused(() -> read(write("a.svm", Arrays.copyOf(bytes, bytes.length - 1))), "cut off");
  }

  @ParameterizedTest
  @CsvSource({"gz,gz", "bzip2,bz2", "zstd,zst"})
  void archivesAreReadThroughEveryMemberAndNeverCutShort(String codec, String extension)
      throws Exception {
    ByteArrayOutputStream joined = new ByteArrayOutputStream();
    int firstMember = pack(codec, TEXT.substring(0, 19), joined);
    pack(codec, TEXT.substring(19), joined);
    byte[] bytes = joined.toByteArray();
    read(write("no-extension", bytes)).is(CLEAN);
    Storage storage = new Storage(new Configuration());
    for (int length = 1; length < bytes.length; length++) {
      String name = write("cut.svm." + extension, Arrays.copyOf(bytes, length));
      StoredFile file = storage.files(storage.find(name)).get(0);
      if (length != firstMember) {
        refused(
            () ->
                Lines.visit(
                    storage, TextFile.of(storage, file, TextOptions.DEFAULTS, n -> {}), l -> true),
            name,
            "cut off");
      }
    }
  }

  @Test
  void aBgzipFileNeedsItsEndMarker() throws IOException {
    byte[] start = bgzipBlock("label,a\n1,2\n");
    byte[] cut = ArrayUtils.addAll(start, bgzipBlock("3,4"));
    byte[] whole = ArrayUtils.addAll(ArrayUtils.addAll(cut, bgzipBlock("5\n")), bgzipBlock(""));
    read(write("whole.csv.bgz", whole)).is(new double[] {1, 2}, new double[] {3, 45});
    refused(() -> read(write("cut.csv.gz", cut)), "cut.csv.gz is cut off", "BGZF end marker");
    String weights = write("weights", bgzipBlock("1\n2\n3\n"));
    refused(() -> read(write("a.svm", TEXT), "--weight", weights), "weights is cut off");
  }

  @Test
  void foldersAndGlobsAreReadInTheOrderOfNames() {
    write("my data, [1]/b/2.svm", "0.5 2:1250.5 3:4");
    write("my data, [1]/a.svm", "1.5 1:2 3:-0.25");
    write("my data, [1]/b/1.svm", "-3");
    write("my data, [1]/c.svm", "");
    write("my data, [1]/_SUCCESS", "no data");
    read(folder + "/my data, [1]").is(CLEAN).noting("c.svm is empty");
    read("file://" + folder + "/my*/{a.svm,b}").is(CLEAN);
  }

  @Test
  void manyFilesKeepTheirOrder() {
    IntStream.range(10, 40).forEach(n -> write("many/" + n + ".csv", "a,label\n1," + n));
    read(folder + "/many")
        .is(IntStream.range(10, 40).mapToObj(n -> new double[] {n, 1}).toArray(double[][]::new));
  }

  @Test
  void whatIsNoDataIsRefusedByName() {
    refused(() -> read(folder + "/absent.svm"), "absent.svm does not exist");
    refused(() -> read(folder + "/[unclosed"), "[unclosed");
    refused(() -> read("nosuch://host/a"), "nosuch");
    refused(() -> read(folder.toString()), "no rows");
    refused(() -> read(write("empty.svm", "")), "empty.svm has no rows");
    refused(() -> read(write("notes.svm", "# a\n\n"), "--format", "libsvm"), "no rows");
    refused(() -> read(write("book.xlsx", "PK\3\4\24\0\0\0")), "book.xlsx", "CSV");
  }

  @Test
  void aLineAboveTheLimitIsRefusedByTheSetting() {
    String file = write("long.svm", "1 1:1\n2 1:3 #" + "x".repeat(200_000) + "\n");
    refused(() -> read(file, "--max-line-length", "200006"), "line 2", "--max-line-length");
    read(file, "--max-line-length", "200007").is(new double[] {1, 1}, new double[] {2, 3});
  }

  @Test
  void aFileThatChangesAfterItWasOpenedIsRefused() {
    try (Input in = Inputs.read(TestSpark.session(), InputOptions.of(write("a.svm", TEXT)))) {
      write("a.svm", TEXT + TEXT);
      refused(() -> SparkFailures.unwrapping(in.rows().blocks()::count), "changed");
    }
  }

  private static int pack(String codec, String text, ByteArrayOutputStream into) throws Exception {
    try (OutputStream out =
        new CompressorStreamFactory().createCompressorOutputStream(codec, into)) {
      out.write(text.getBytes(UTF_8));
    }
    return into.size();
  }

  /** A gzip archive whose header is replaced by bgzip's, which states the block's size. */
  private static byte[] bgzipBlock(String text) throws IOException {
    ByteArrayOutputStream plain = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(plain)) {
      out.write(text.getBytes(UTF_8));
    }
    int size = plain.size() + 8;
    return ByteBuffer.allocate(size)
        .order(ByteOrder.LITTLE_ENDIAN)
        .put(HexFormat.of().parseHex("1f8b08040000000000ff060042430200"))
        .putShort((short) (size - 1))
        .put(plain.toByteArray(), 10, plain.size() - 10)
        .array();
  }
}
