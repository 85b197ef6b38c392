package sparksmop.internal.matrix;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import sparksmop.Groups;
import sparksmop.InvalidInputException;
import sparksmop.internal.matrix.rows.RowBlock;
import sparksmop.internal.matrix.rows.RowBlockBuilder;
import sparksmop.internal.matrix.source.ShapedSource;

/** What every source must do, wherever its columns are. */
public abstract class SourceContract {
  protected static final Layout PLAIN = new Layout(null, 0, false);

  protected abstract ShapedSource open(List<RowBlock> blocks, Layout layout);

  /** A request for the best columns against one residual. */
  public static ScanRequest best(double[] residual, int limit) {
    Scoring l1 = new Scoring(false, 0, false);
    return ScanRequest.of(new double[][] {residual}, new double[1], l1, new long[0], limit);
  }

  public static ScanResult scan(ColumnSource source, ScanRequest request) {
    Scaling none = new Scaling(Scaling.Spread.ONE, new double[source.rows()], null);
    try (ColumnSource.Scanner scanner = source.scanner(none)) {
      return scanner.scan(request);
    }
  }

  public static void assertRefused(String words, Executable action) {
    String message = assertThrows(InvalidInputException.class, action).getMessage();
    assertTrue(message.contains(words), message);
  }

  /** A group size of −1 stands for listed, weighted groups. */
  @ParameterizedTest
  @CsvSource({
    "37, 500, 0, false, 0",
    "37, 500, 0, false, 3",
    "37, 500, 0, false, -1",
    "1, 1, 0, false, 0",
    "2500, 150, 0, false, 0",
    "23, 7, 1, false, 0",
    "23, 7, 4, false, 0",
    "23, 7, 4, true, 0",
    "23, 7, 4, true, 4",
    "23, 7, 5, false, 7",
    "23, 7, 3, false, -1",
    "23, 1, 6, false, 0",
    "9, 90, 2, false, 0",
    "9, 90, 2, false, 5",
  })
  void agreesWithANaiveScan(int rows, int width, int degree, boolean explicit, int groupSize) {
    checkSource(TestMatrix.mixed(rows, width, rows + width), degree, explicit, groupSize);
  }

  @ParameterizedTest
  @CsvSource({"75, 400, 0, false", "75, 400, 2, true", "1100, 90, 0, true"})
  void codesLoseNothing(int rows, int width, int groupSize, boolean fold) {
    TestMatrix matrix = TestMatrix.fewValued(rows, width, rows);
    for (int i = 0; i < rows && fold; i++) {
      matrix.weights()[i] = i % 5 == 0 ? 0 : 1;
    }
    checkSource(matrix, 0, false, groupSize);
    try (ShapedSource source = open(matrix.blocks(rows), PLAIN)) {
      assertTrue(source.storedBytes() < (long) rows * width * 2, source.storedBytes() + " bytes");
      List<double[]> columns = matrix.columns(0);
      for (Column column : source.fetch(new long[] {0, 1, 2, 3, 4})) {
        assertArrayEquals(columns.get((int) column.id()), TestMatrix.dense(column, rows));
        assertEquals(column.id() < 3, column.coded() != null);
      }
    }
  }

  @Test
  void requestsThatSharePanelsOfLongCodedColumnsGetTheirOwnAnswers() {
    TestMatrix matrix = TestMatrix.fewValued(1100, 90, 3);
    Scaling scaling = new Scaling(Scaling.Spread.STANDARD_DEVIATION, matrix.weights(), null);
    Random random = new Random(1);
    try (ColumnSource source = open(matrix.blocks(1100), PLAIN);
        ColumnSource.Scanner scanner = source.scanner(scaling)) {
      List<ScanRequest> requests =
          Stream.of(3, 1, 26).map(count -> request(count, source, null, random)).toList();
      List<ScanResult> results = source.scanTogether(Collections.nCopies(3, scanner), requests);
      for (int k = 0; k < results.size(); k++) {
        new NaiveScan(matrix.columns(0), null, scaling, requests.get(k)).check(results.get(k));
      }
    }
  }

  @Test
  void aColumnFarFromZeroLosesItsOffsetOnlyWhereResidualsSumToZero() {
    double[][] a = {{1.7e15 + 1, 0.5}, {1.7e15 + 4, 0.25}, {1.7e15 + 2, 0.75}};
    TestMatrix matrix = new TestMatrix(a, new double[3], new double[] {1, 1, 1});
    double[] residual = {-0.1, 0.3, -0.2};
    try (ColumnSource source = open(matrix.blocks(3), PLAIN);
        ColumnSource.Scanner centred =
            source.scanner(new Scaling(Scaling.Spread.ONE, matrix.weights(), null, true, null))) {
      ScanResult result = centred.scan(best(residual, 1));
      assertEquals(0.7, result.largest()[0], 1e-15);
      assertArrayEquals(matrix.columns(0).get(0), result.candidates().get(0).values());
      assertEquals(3.4e15 + 5, scan(source, best(new double[] {1, 1, 0}, 1)).largest()[0]);
    }
  }

  private void checkSource(TestMatrix matrix, int degree, boolean explicit, int groupSize) {
    int rows = matrix.b().length;
    int width = matrix.a()[0].length;
    List<double[]> columns = matrix.columns(degree);
    Random random = new Random(columns.size());
    Groups groups = groups(groupSize, columns.size(), random);
    try (ColumnSource source = open(matrix.blocks(5), new Layout(groups, degree, explicit))) {
      assertEquals(columns.size(), source.columns());
      assertEquals(width, source.inputColumns());
      assertArrayEquals(matrix.b(), source.labels());
      assertArrayEquals(matrix.weights(), source.rowWeights());
      long[] ids = LongStream.range(0, columns.size()).filter(id -> id % 7 != 1).toArray();
      List<Column> fetched = source.fetch(ids);
      assertArrayEquals(ids, fetched.stream().mapToLong(Column::id).toArray());
      for (Column column : fetched) {
        assertArrayEquals(columns.get((int) column.id()), TestMatrix.dense(column, rows), 1e-11);
      }
      checkScans(source, columns, groups, matrix.weights());
    }
  }

  /** Judges scans under every spread, of one residual and of many, by their definition. */
  public static void checkScans(
      ColumnSource source, List<double[]> columns, Groups groups, double[] weights) {
    Random random = new Random(columns.size());
    for (Scaling.Spread spread : Scaling.Spread.values()) {
      double[] penalties = random.nextBoolean() ? penalties(columns.size(), random) : null;
      Scaling scaling = new Scaling(spread, weights, penalties);
      try (ColumnSource.Scanner scanner = source.scanner(scaling)) {
        for (int residuals : new int[] {1, 1, 2, 7, 33}) {
          ScanRequest request = request(residuals, source, groups, random);
          new NaiveScan(columns, groups, scaling, request).check(scanner.scan(request));
        }
      }
    }
  }

  @Test
  void copiesTakeOnePlaceButEqualScoresDoNot() {
    double[][] a = new double[2][600];
    for (int j = 0; j < 600; j++) {
      a[0][j] = j < 590 ? (j % 2 == 0 ? 5 : -5) : 1;
      a[1][j] = j < 590 ? 0 : j;
    }
    TestMatrix matrix = new TestMatrix(a, new double[] {1, 0}, new double[] {1, 1});
    Scoring l1 = new Scoring(false, 0, false);
    ScanRequest request =
        ScanRequest.of(new double[][] {{1, 0}}, new double[1], l1, new long[0], 20)
            .withDistinct(true);
    try (ColumnSource source = open(matrix.blocks(1), PLAIN)) {
      assertArrayEquals(
          LongStream.concat(LongStream.of(0), LongStream.range(590, 600)).toArray(),
          scan(source, request).candidates().stream().mapToLong(Column::id).toArray());
    }
  }

  @Test
  void holdsAVastEmptyIndexSpaceAndMoreRowsThanSixteenBitsCount() {
    int last = Integer.MAX_VALUE - 1;
    RowBlockBuilder builder = new RowBlockBuilder(false, () -> "a test row");
    for (int row = 0; row < 70_000; row++) {
      builder.add(row % 5, 1e-6);
      builder.add(last, row == 3 || row == 69_000 ? 2 : 0);
      builder.endRow(row, 1);
    }
    try (ColumnSource source = open(List.of(builder.build(last + 1)), PLAIN)) {
      ScanResult result = scan(source, best(source.labels(), 1));
      assertEquals(2 * 69_003, result.largest()[0]);
      assertEquals(last, result.candidates().get(0).id());
      assertArrayEquals(new int[] {3, 69_000}, result.candidates().get(0).rows());
    }
  }

  @Test
  void fingerprintFollowsContentNotOrder() {
    TestMatrix matrix = TestMatrix.mixed(12, 9, 1);
    List<RowBlock> reversed = new ArrayList<>(matrix.blocks(1));
    Collections.reverse(reversed);
    long original = fingerprint(matrix.blocks(5));
    assertEquals(original, fingerprint(reversed));
    for (double[] numbers : List.of(matrix.a()[3], matrix.b(), matrix.weights())) {
      double before = numbers[1];
      numbers[1] = Math.nextUp(before);
      assertNotEquals(original, fingerprint(matrix.blocks(5)));
      numbers[1] = before;
    }
  }

  @Test
  void refusesWhatCannotBeSolved() {
    TestMatrix matrix = TestMatrix.mixed(6, 4, 1);
    assertRefused("no rows", () -> open(List.of(), PLAIN));
    Layout fewGroups = new Layout(Groups.of(new int[] {0, 0, 1}), 0, false);
    assertRefused("list 3 columns, but the matrix has 4", () -> open(matrix.blocks(2), fewGroups));
    TestMatrix weightless = new TestMatrix(matrix.a(), matrix.b(), new double[6]);
    assertRefused("weight 0", () -> open(weightless.blocks(2), PLAIN));
    matrix.a()[0][0] = 1e60;
    assertRefused("overflow", () -> open(matrix.blocks(2), new Layout(null, 3, false)));
    matrix.a()[0][0] = 1e160;
    assertRefused("overflow", () -> open(matrix.blocks(2), PLAIN));
    List<RowBlock> wide = TestMatrix.mixed(3, 300, 1).blocks(2);
    assertRefused("spark.smop.maxColumns", () -> open(wide, new Layout(null, 8, false)));
  }

  private long fingerprint(List<RowBlock> blocks) {
    try (ColumnSource source = open(blocks, PLAIN)) {
      return source.fingerprint();
    }
  }

  private static Groups groups(int size, int columns, Random random) {
    if (size >= 0) {
      return size == 0 ? null : Groups.ofSize(size);
    }
    return Groups.of(random.ints(columns, 0, 60).toArray(), random.doubles(60, 0.5, 2).toArray());
  }

  private static double[] penalties(int columns, Random random) {
    double[] choices = {0, 1, 1, 1, 0.37, 2.9, Double.POSITIVE_INFINITY};
    return random.ints(columns, 0, choices.length).mapToDouble(k -> choices[k]).toArray();
  }

  private static ScanRequest request(int count, ColumnSource source, Groups groups, Random random) {
    double[][] residuals = new double[count][];
    Arrays.setAll(residuals, r -> random.doubles(source.rows(), -1, 1).toArray());
    double[] floors =
        count == 1 && random.nextBoolean()
            ? new double[1]
            : random.doubles(count, 0.3, 3).toArray();
    Scoring scoring =
        new Scoring(random.nextBoolean(), random.nextBoolean() ? 0 : 0.4, random.nextBoolean());
    int knownEvery = 2 + random.nextInt(9);
    long[] known =
        LongStream.range(0, source.columns())
            .filter(id -> (groups == null ? id : groups.groupOf(id)) % knownEvery == 1)
            .toArray();
    int limit = new int[] {1, 10, 60, 4000}[random.nextInt(4)];
    boolean distinct = groups == null && random.nextBoolean();
    return ScanRequest.of(residuals, floors, scoring, known, limit)
        .withDistinct(distinct)
        .withHistograms(random.nextBoolean());
  }
}
