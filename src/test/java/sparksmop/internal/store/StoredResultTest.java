package sparksmop.internal.store;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static sparksmop.internal.store.folder.FaultyFileSystem.sound;

import com.fasterxml.jackson.databind.ObjectMapper;
import de.siegmar.fastcsv.reader.CsvReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import sparksmop.InvalidInputException;
import sparksmop.Status;
import sparksmop.internal.io.source.Encoding;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.LinearModel;
import sparksmop.internal.model.Method;
import sparksmop.internal.model.Proof;
import sparksmop.internal.model.RowVector;
import sparksmop.internal.model.Statistics;

class StoredResultTest {
  private static final List<String> ABC = List.of("a", "b", "c");

  @TempDir Path scratch;

  @Test
  void namesAndValuesComeBackExactlyButNoCellIsAFormula() throws IOException {
    List<String> names =
        List.of("=1+1", "'=1+1", " @SUM(A1)", "-a", "-5", "a,\"b\"\r\nc", "größe 日本", "");
    double[] values = new Random(1).doubles(names.size(), -1, 1).toArray();
    values[0] = Double.MIN_VALUE;
    StoredResult stored = roundTrip(LongStream.range(0, 8).toArray(), values, 0, names);

    assertArrayEquals(values, stored.model().values());
    assertEquals(names, List.copyOf(stored.usedColumns().values()));
    try (var csv = CsvReader.builder().ofNamedCsvRecord(out().resolve("coefficients.csv"))) {
      assertEquals(
          List.of("'=1+1", "''=1+1", "' @SUM(A1)", "'-a", "-5", names.get(5), names.get(6), ""),
          csv.stream().map(row -> row.getField("name")).toList());
    }
  }

  @Test
  void numbersThatJsonLacksAreNull() throws IOException {
    Results.store(sound(out()), Results.marked(1), ABC);
    var summary = new ObjectMapper().readTree(out().resolve("summary.json").toFile());
    assertTrue(summary.get("objective").isNull());
  }

  @Test
  void theFurtherDigitsOfAProofAreStored() throws IOException {
    FitResult result =
        new FitResult(
            Results.marked(1).coefficients(),
            null,
            new long[0],
            new Proof(
                Status.OPTIMAL,
                1,
                1,
                0,
                1,
                1,
                1,
                2,
                2,
                RowVector.of(new double[] {1, 2}),
                new double[] {1e-20, 0}),
            new Statistics(Method.SMOP, 0, 1, 1, 1, 0, 0, List.of()));
    Results.store(sound(out()), result, ABC);
    assertEquals("row,value\n0,1.0E-20\n1,0.0\n", Files.readString(out().resolve("dual-tail.csv")));
  }

  @Test
  void monomialsAreNamedWithoutAmbiguity() {
    assertEquals(List.of("1", "a", "b", "a^2", "a*b", "b^2"), monomials("a", "b"));
    assertEquals(List.of("1", "x1", "x2", "x1^2", "x1*x2", "x2^2"), monomials("1", "2"));
    assertEquals(
        List.of("1", "`1`", "`a*b`", "`1`^2", "`1`*`a*b`", "`a*b`^2"), monomials("1", "a*b"));
  }

  @Test
  void aWarmStartFollowsNamesToOtherColumns() throws IOException {
    StoredResult stored = roundTrip(new long[] {0, 1, 2}, new double[] {10, 20, 30}, 0, ABC);
    FitResult start = startFor(stored, 0, "c", "new", "other", "a");
    assertArrayEquals(new long[] {0, 3}, start.coefficients().indices());
    assertArrayEquals(new double[] {30, 10}, start.coefficients().values());
    assertArrayEquals(new long[] {0, 3}, start.warmStartColumns());
  }

  @Test
  void aWarmStartKeepsThePolynomialUnderAnotherOrderAndDegree() throws IOException {
    double[] values = new Random(2).doubles(10).toArray();
    StoredResult stored = roundTrip(LongStream.range(0, 10).toArray(), values, 2, ABC);
    assertEquals(
        stored.model().predict(new double[] {2, 3, 5}),
        startFor(stored, 3, "c", "new", "a", "b").coefficients().predict(new double[] {5, 7, 2, 3}),
        1e-12);
    assertArrayEquals(
        new double[] {values[2], values[1]}, startFor(stored, 0, "b", "a").coefficients().values());
  }

  @Test
  void indicesPastTwoToThe53Survive() throws IOException {
    long index = (1L << 54) + 1;
    List<String> names = LongStream.range(0, 60).mapToObj(Long::toString).toList();
    StoredResult stored = roundTrip(new long[] {index}, new double[] {1}, 20, names);
    assertArrayEquals(new long[] {index}, stored.model().indices());
    assertArrayEquals(new long[] {index}, stored.warmStartColumns());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          summary.json     | "formatVersion" : 3 | "formatVersion" : 4 | upgrade
          summary.json     | "lambda" :          | "lambda"            | not valid JSON
          summary.json     | "nonZeros" : 1      | "nonZeros" : 2      | has 1 coefficients
          coefficients.csv | b,1.0               | b,one               | line 2
          coefficients.csv | b,1.0               | b,NaN               | line 2
          coefficients.csv | 1,b                 | 100,b               | outside
          columns.json     | "1" :               | "2" :               | damaged
          """)
  void aDamagedOrLaterFolderIsRefused(String file, String from, String to, String words)
      throws IOException {
    Results.store(sound(out()), Results.marked(1), ABC);
    Files.writeString(out().resolve(file), Files.readString(out().resolve(file)).replace(from, to));
    var refusal =
        assertThrows(
            InvalidInputException.class, () -> StoredResult.read(sound(out()), null, false));
    assertTrue(refusal.getMessage().contains(words), refusal.getMessage());
  }

  private Path out() {
    return scratch.resolve("out");
  }

  private StoredResult roundTrip(long[] indices, double[] values, int degree, List<String> names)
      throws IOException {
    LinearModel model = new LinearModel(indices, values, 0.5, names.size(), degree);
    Results.store(sound(out()), FitResult.start(model, 1, indices), names);
    return StoredResult.read(sound(out()), null, false);
  }

  private static FitResult startFor(StoredResult stored, int degree, String... columns) {
    return stored.startFor(
        new Terms.Shape(columns.length, degree),
        names -> names.stream().mapToInt(List.of(columns)::indexOf).toArray());
  }

  private static List<String> monomials(String first, String second) {
    Terms terms = new Terms(new Terms.Shape(2, 2), Map.of(0, first, 1, second), Encoding.PLAIN);
    return LongStream.range(0, 6).mapToObj(terms::name).toList();
  }
}
