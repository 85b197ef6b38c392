package sparksmop.internal.io;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import sparksmop.InvalidInputException;
import sparksmop.internal.io.csv.CsvLayout;
import sparksmop.internal.io.file.Storage;
import sparksmop.internal.io.file.StoredFile;
import sparksmop.internal.io.table.Header;
import sparksmop.internal.io.text.TextFile;
import sparksmop.internal.io.text.TextOptions;

@Tag("slow")
class SmallHeapTest extends InputTestBase {
  @Test
  void filesThatWouldFillTheHeapAreRefusedByTheSetting() throws Exception {
    Process reader =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx64m",
                "-cp",
                System.getProperty("java.class.path"),
                Reader.class.getName(),
                write("one-line.csv", "1 ".repeat(40_000_000)),
                write("open-quote.csv", "label,a\n1,\"" + "2,3\n".repeat(20_000_000)),
                write("many-cells.csv", "a,".repeat(900_000)))
            .redirectErrorStream(true)
            .start();
    String output = new String(reader.getInputStream().readAllBytes(), UTF_8);
    assertEquals(0, reader.waitFor(), output);
    List<String> refusals = output.lines().filter(line -> line.contains(".csv, line")).toList();
    assertEquals(3, refusals.size(), output);
    assertTrue(refusals.stream().allMatch(line -> line.contains("--max-line-length")), output);
  }

  /** Prints why each file is refused. */
  static final class Reader {
    private Reader() {}

    public static void main(String[] paths) {
      Storage storage = new Storage(new Configuration());
      for (String path : paths) {
        StoredFile stored = storage.files(storage.find(path)).get(0);
        TextFile file = TextFile.of(storage, stored, TextOptions.DEFAULTS, note -> {});
        try {
          CsvLayout.of(storage, file, false, Set.of(Header.fold("label")), note -> {});
        } catch (InvalidInputException refusal) {
          System.out.println(refusal.getMessage());
        }
      }
    }
  }
}
