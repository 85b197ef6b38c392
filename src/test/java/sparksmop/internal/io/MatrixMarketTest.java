package sparksmop.internal.io;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MatrixMarketTest extends InputTestBase {
  private static final String BANNER = "%%MatrixMarket matrix ";
  private static final String COORDINATES =
      BANNER
          + "coordinate real general\n% made here\n\n3 3 4\n3 3 4\n1 3 -2.5D-1\n 1\t1 2\n3 2 1250.5 \n";

  @ParameterizedTest
  @ValueSource(
      strings = {
        "1.5\n-3\n0.5\n",
        "\ufeffb\r\n1.5\r\n-3\r\n0.5",
        BANNER + "array real general\n3 1\n1.5\n-3\n0.5\n",
        BANNER + "coordinate real general\n1 3 3\n1 3 0.5\n1 1 1.5\n1 2 -3\n"
      })
  void labelsComeAsAListOrAVector(String labels) {
    read(write("a", COORDINATES), "--labels", write("b", labels)).is(CLEAN).named("1", "2", "3");
  }

  @Test
  void labelsComeFromATableAndWeightsFromAList() {
    String labels = write("b.csv", "name,y\nu,1.5\nv,-3\nw,0.5\n");
    String weights = write("w", "1\n2\n3\n");
    Read read =
        read(write("a", COORDINATES), "--labels", labels, "--label", "y", "--weight", weights);
    assertArrayEquals(new double[] {1, 2, 3}, read.is(CLEAN).weights());
  }

  @ParameterizedTest
  @CsvSource({
    "array integer general/3 2/1/2/3/4/0/6, 1 4 2 0 3 6",
    "coordinate unsigned-integer general/3 2 2/1 1 7/3 2 4294967296, 7 0 0 0 0 4294967296",
    "array real symmetric/3 3/1/2/3/4/5/6, 1 2 3 2 4 5 3 5 6",
    "array real skew-symmetric/3 3/1/2/3, 0 -1 -2 1 0 -3 2 3 0",
    "coordinate pattern symmetric/3 3 2/2 1/3 3, 0 1 0 1 0 0 0 0 1",
    "Coordinate Real Skew-Symmetric/3 3 1/3 1 7, 0 0 -7 0 0 0 7 0 0"
  })
  void everyStorageIsExpandedWhereverTasksDivideIt(String lines, String byRows) {
    splitEvery(7);
    String file = write("a.mtx", BANNER + lines.replace('/', '\n'));
    double[][] rows = read(file, "--labels", write("b", "0\n0\n0\n")).rows();
    assertArrayEquals(
        Arrays.stream(byRows.split(" ")).mapToDouble(Double::parseDouble).toArray(),
        Arrays.stream(rows).flatMapToDouble(r -> Arrays.stream(r).skip(1)).toArray());
  }

  @ParameterizedTest
  @CsvSource({
    "coordinate real general/3 3 2/1 1 1, has 1 lines, cut off",
    "coordinate real general/3 3 1/1 1 1/2 2 2, has 2 lines, size line",
    "coordinate real general/3 3 3/1 1 1/2 3 1/2 3 0, line 4, 'row 2, column 3 is given again'",
    "coordinate real symmetric/3 3 2/2 1 1/1 2 1, line 3, one triangle",
    "coordinate real general/3 3 2/1 1 1/0 1 1, line 4, from 1 to 3",
    "coordinate real general/3 3 1/1 4 1, line 3, from 1 to 3",
    "coordinate real general/3 3 1/1 1 nan, line 3, nan",
    "coordinate real general/3 3 1/1 1, line 3, calls for 3",
    "coordinate complex general/3 3 0, line 1, real matrix",
    "array real general/3 3 9, line 2, size line",
    "array real general/3 9999999999, line 2, 2147483647",
    "coordinate real general/4 3 0, 3 labels, --transpose",
    "coordinate real general/4 2 0, 3 values, 4 rows"
  })
  void faultsAreNamed(String lines, String place, String cause) {
    splitEvery(20);
    String file = write("a.mtx", BANNER + lines.replace('/', '\n'));
    refused(() -> read(file, "--labels", write("b", "0\n0\n0\n")), "a.mtx", place, cause);
  }

  @Test
  void fittingNeedsLabels() {
    refused(() -> read(write("a.mtx", COORDINATES)), "--labels");
  }
}
