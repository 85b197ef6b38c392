package sparksmop.internal.io;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.commons.compress.compressors.CompressorException;
import org.apache.commons.compress.compressors.CompressorStreamFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** One task unpacks, and several parse. */
class LargeArchiveTest extends InputTestBase {
  private static final int ROWS = 40_000;

  @ParameterizedTest
  @ValueSource(strings = {"gz", "zstd"})
  void rowsKeepTheirOrderAndLateLineBreaksStayInTheirCells(String codec) throws Exception {
    splitEvery(100_000);
    Read read =
        read(archive(codec, row -> row + (row < 8000 ? ",x" : ",\"x\n1,2,y\"")), "--id", "note");
    assertTrue(read.partitions() > 2, "partitions: " + read.partitions());
    assertArrayEquals(
        IntStream.range(0, ROWS).asDoubleStream().toArray(),
        Arrays.stream(read.rows()).mapToDouble(row -> row[1]).toArray());
  }

  @Test
  void theFirstBadLineIsNamed() throws Exception {
    splitEvery(100_000);
    String file = archive("gz", row -> row >= 25_000 && row % 5000 == 0 ? "1O,x" : row + ",x");
    refused(() -> read(file, "--id", "note"), "line 25002", "'1O'");
  }

  private String archive(String codec, IntFunction<String> cells)
      throws IOException, CompressorException {
    Random random = new Random(1);
    StringBuilder text = new StringBuilder("label,a,note\n");
    for (int row = 0; row < ROWS; row++) {
      text.append(random.nextDouble()).append(',').append(cells.apply(row)).append('\n');
    }
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (OutputStream out =
        new CompressorStreamFactory().createCompressorOutputStream(codec, packed)) {
      out.write(text.toString().getBytes(UTF_8));
    }
    return write("data.csv." + codec, packed.toByteArray());
  }
}
