package sparksmop.internal.io;

import static java.nio.charset.StandardCharsets.UTF_16;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import sparksmop.Groups;
import sparksmop.internal.io.names.ColumnNames;
import sparksmop.internal.io.names.NumberedNames;
import sparksmop.internal.io.side.SideFiles;
import sparksmop.internal.io.table.Feature;
import sparksmop.internal.io.table.FeatureNames;
import sparksmop.testing.TestSpark;

class SideFilesTest extends InputTestBase {
  private static final ColumnNames NAMES =
      new FeatureNames("data", List.of(new Feature(0, "v", 4, List.of("a", "b, c", "d", "é"))));

  private final List<String> notes = new ArrayList<>();

  @ParameterizedTest
  @ValueSource(
      strings = {
        "4\n2.5\n0\n",
        "\ufeffweight\r\n# top\r\n4\r\n\r\n 2.5 \r\n0",
        "4, 2.5, 0\n",
        "4 2.5 0",
        "4;\n2,5;\n0;\n"
      })
  void listsAreReadAsPeopleSaveThem(String text) {
    assertArrayEquals(new double[] {4, 2.5, 0}, files().slopeWeights(write("w", text)));
    assertArrayEquals(
        new double[] {4, 2.5, 0},
        files().penaltyWeights(write("w", text.getBytes(UTF_16)), NAMES, 0));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "4/5|line 2|above the one before",
        "4/-1|line 2|negative",
        "NaN/1|line 1|NaN",
        "4/#N/A|line 2|#N",
        "inf/1|line 1|not finite",
        "4/2,5/1|line 2|--decimal comma",
        "/|w|empty"
      })
  void badSlopeWeightsAreNamedWithTheirLine(String lines, String place, String cause) {
    String file = write("w", lines.replaceAll("(?<!N)/", "\n"));
    refused(() -> files().slopeWeights(file), place, cause);
  }

  @Test
  void decimalCommasInAListNeedTheFlag() {
    String file = write("w", "2,5\n1,5\n");
    assertArrayEquals(new double[] {2.5, 1.5}, files("--decimal=,").slopeWeights(file));
  }

  @Test
  void penaltyWeightsGoByNameAndTheRestAreOne() {
    String file = write("w", "name,weight\nD,inf\n\"b, c\",0\né,2\n");
    assertArrayEquals(
        new double[] {1, 0, Double.POSITIVE_INFINITY, 2}, files().penaltyWeights(file, NAMES, 0));
    assertTrue(notes.toString().contains("3 of the 4 columns"), notes.toString());

    refused(() -> files().penaltyWeights(write("w", "a,1\nz,1\n"), NAMES, 0), "line 2", "'z'");
    refused(() -> files().penaltyWeights(write("w", "a,1\nA,1\n"), NAMES, 0), "line 2", "twice");
    refused(() -> files().penaltyWeights(write("w", "1\n-1\n"), NAMES, 0), "line 2", "0 or more");
    ColumnNames numbered = new NumberedNames(1, () -> 2);
    refused(() -> files().penaltyWeights(write("w", "1 2\n3 2\n"), numbered, 0), "line 2", "'3'");
  }

  @Test
  void groupsComeInColumnOrder() {
    Groups groups = files().groups(write("g", "group\nleft arm\n7\nleft arm\nleg 2\n"), NAMES, 2);
    assertArrayEquals(new int[] {0, 1, 0, 2}, groups.groupOfColumn().get());
  }

  @Test
  void groupsComeByNameWithWeights() {
    String file = write("g", "column;group;weight\né;x;1,5\na;x\n\"b, c\";y;2\n");
    Groups groups = files().groups(file, NAMES, 0);
    assertArrayEquals(new int[] {0, 1, 2, 0}, groups.groupOfColumn().get());
    assertEquals(List.of(1.5, 2.0, 1.0), IntStream.range(0, 3).mapToObj(groups::weight).toList());
    refused(() -> files().groups(write("g", "a,x,1\nd,x,2\n"), NAMES, 0), "line 2", "was 1.0");
    refused(() -> files().groups(write("g", "a,x,0\n"), NAMES, 0), "line 1", "above 0");
  }

  private SideFiles files(String... flags) {
    return new SideFiles(TestSpark.session(), options("data", flags), notes::add);
  }
}
