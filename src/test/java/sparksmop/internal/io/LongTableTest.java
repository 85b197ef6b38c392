package sparksmop.internal.io;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import sparksmop.internal.io.source.Input;
import sparksmop.internal.io.source.ModelColumns;
import sparksmop.testing.TestSpark;

class LongTableTest extends InputTestBase {
  private static final String CELLS = "doc,term,n\n10,a b,4\n1,a b,-0.25\n10,10,1250.5\n1,9,2\n";
  private static final String LABELS = "doc,label,w\n10,0.5,3\n2,-3,2\n1,1.5,1\n";
  private static final String LONG = "--long=doc,term,n";

  @Test
  void keysAreOrderedByNumberAndThenAsTextAndNothingStaysCached() {
    Set<Integer> cached = Set.copyOf(TestSpark.context().getPersistentRDDs().keySet());
    Read read = read(write("a.csv", CELLS), LONG, "--labels", write("b.csv", LABELS), "--weight=w");
    assertArrayEquals(new double[] {1, 2, 3}, read.is(CLEAN).named("9", "10", "a b").weights());
    assertEquals(Set.of(), difference(TestSpark.context().getPersistentRDDs().keySet(), cached));
  }

  @Test
  void labelsMayBeAColumnKeyOfTheTableItself() {
    String file = write("a.csv", CELLS + "1,Y,1.5\n2,Y,-3\n10,Y,0.5\n");
    read(file, LONG, "--label", "y").is(CLEAN).named("9", "10", "a b");
    refused(() -> read(file, LONG), "no column key 'label'", "--labels");
  }

  @Test
  void faultsAreNamedWithTheirLine() {
    String labels = "--labels=" + write("b.csv", LABELS);
    refused(() -> read(write("a.csv", CELLS + "10,10,1\n"), LONG, labels), "line 4", "again");
    refused(() -> read(write("a.csv", CELLS + "7,9,1\n"), LONG, labels), "line 6", "no label");
    refused(() -> read(write("a.csv", CELLS + "1,,1\n"), LONG, labels), "line 6", "column key");
    write("b.csv", LABELS + "2,1,1\n");
    refused(() -> read(write("a.csv", CELLS), LONG, labels), "b.csv", "'2'", "repeated");
  }

  @Test
  void predictionsMatchKeysAndCarryTheRowKeys() {
    ModelColumns model = new ModelColumns(3, Map.of(0, "a b", 1, "absent"));
    predict(model, write("a.csv", CELLS + "new,other,1\n"), LONG)
        .is(
            new double[] {Double.NaN, -0.25, 0, 0},
            new double[] {Double.NaN, 4, 0, 0},
            new double[] {Double.NaN, 0, 0, 0})
        .named("1", "10", "new")
        .noting("1 of the 2 columns");
  }

  @Test
  void manyKeysStayOnTheExecutorsAndAreFoundBothWays() {
    TestSpark.session()
        .range(120_000)
        .selectExpr("id % 2 as doc", "id * 1000000 as term", "id + 1 as n")
        .createOrReplaceTempView("cells");
    String labels = write("b.csv", "doc,label\n0,1\n1,2\n");
    try (Input in = Inputs.read(TestSpark.session(), options("cells", LONG, "--labels", labels))) {
      assertEquals(List.of("119999000000", "0"), in.names().names(new int[] {119_999, 0}));
      assertArrayEquals(new int[] {7, -1}, in.names().indices(List.of("7000000", "7")));
      double[][] rows = dense(in.rows().blocks().collect());
      for (int column = 0; column < 120_000; column++) {
        assertEquals(column + 1, rows[column % 2][1 + column]);
      }
    }
  }

  private static Set<Integer> difference(Set<Integer> all, Set<Integer> some) {
    return all.stream().filter(id -> !some.contains(id)).collect(Collectors.toSet());
  }
}
