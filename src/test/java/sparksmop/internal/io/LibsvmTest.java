package sparksmop.internal.io;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import sparksmop.internal.io.source.Input;
import sparksmop.internal.io.source.InputOptions;
import sparksmop.testing.TestSpark;

class LibsvmTest extends InputTestBase {
  static final String TEXT = "1.5 1:2 3:-0.25\n-3\n0.5 2:1250.5 3:4\n";

  @ParameterizedTest
  @ValueSource(
      strings = {
        TEXT,
        "\ufeff1.5 1:2 3:-0.25\r\n-3\r\n0.5 2:1250.5 3:4",
        "1.5 1:2 3:-0.25\r-3\r\r\n  \t\n0.5 2:1250.5 3:4 \r",
        "# export\n\n+1.5\tqid:7\t1:2\t3:-.25 # note 4:4\n-3#\n .5 qid:8 2:1.2505E+3  3:4.\n",
        "1.5 3:-0.25 2:0 1:2\n-3 1:-0\n0.5 003:4 2:1250.50000000000000000000000\n",
        "1.5\u00a01:2\u00a03:−0.25\n\ufeff−3\n0.5 2:1250.5 ３:４\n"
      })
  void ordinaryFilesGiveTheCleanResult(String text) {
    read(write("train", text)).is(CLEAN).named("1", "2", "3");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "1 0:1|--zero-based",
        "1 2:1 2:0|index 2 appears twice",
        "1 3:1 1:1 3:2|index 3 appears twice",
        "1 2:NaN|index 2 is 'NaN'",
        "nan 2:1|the label is 'nan'",
        "1 2:-inf|not finite",
        "1 2:1e999|not finite",
        "1 2:|is empty",
        "1 2:1d|not a number",
        "1 2:0x1p3|not a number",
        "1 2:1:1|not a number",
        "1 2:0,5|--decimal comma",
        "1 2|not an entry",
        "1 -2:1|not an entry",
        "1 2147483648:1|past the limit",
        "1 18446744073709551617:1|past the limit",
        "2:1 3:1|no label",
        "Results 1:1|comment"
      })
  void faultsAreNamedWithTheirLine(String line, String cause) {
    String file = write("bad.svm", "# top\n\n1 1:1\n" + line + "\n");
    refused(() -> read(file), "bad.svm, line 4", cause);
  }

  @Test
  void zeroBasedColumnsKeepTheirNumbersAsNames() {
    read(write("zero.svm", "1 0:2 2:0\n"), "--zero-based")
        .is(new double[] {1, 2, 0, 0})
        .named("0", "1", "2");
  }

  @Test
  void aLaterSplitReportsTheFilesFirstFaultByItsTrueLine() {
    splitEvery(200);
    String good = "1 1:1 2:2\r\n";
    String file = write("late.svm", good.repeat(60) + "1 1:x\n" + (good + "1 0:1\n").repeat(40));
    refused(() -> read(file), "line 61:", "'x'");
    assertTrue(read(write("good.svm", good.repeat(60))).partitions() > 2);
  }

  @Test
  void weightsComeFromAFileOfTheirOwn() {
    splitEvery(16);
    String file = write("train.svm", TEXT);
    Read read = read(file, "--weight", write("w.txt", "2\n0\n0.5\n")).is(CLEAN);
    assertArrayEquals(new double[] {2, 0, 0.5}, read.weights());
    refused(() -> read(file, "--weight", write("w.txt", "2\n1\n")), "2 values", "3 rows");
    refused(() -> read(file, "--weight", write("w.txt", "2\n-1\n1\n")), "line 2", "0 or more");
  }

  @Test
  void namesNeedNoMemoryForEachColumn() {
    String file = write("wide.svm", "1 2147483647:1\n");
    try (Input in = Inputs.read(TestSpark.session(), InputOptions.of(file))) {
      assertEquals(Integer.MAX_VALUE, in.names().count());
      assertEquals("2147483647", in.names().name(Integer.MAX_VALUE - 1));
      assertArrayEquals(new int[] {6, -1, -1}, in.names().indices(List.of("7", "0", "x")));
    }
  }

  @Test
  void flagsForTablesAreRefused() {
    refused(() -> read(write("a.svm", TEXT), "--features", "1,2"), "--features", "LIBSVM");
  }
}
