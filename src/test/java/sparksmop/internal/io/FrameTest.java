package sparksmop.internal.io;

import static org.apache.spark.sql.functions.col;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import sparksmop.internal.io.source.Input;
import sparksmop.internal.io.source.ModelColumns;
import sparksmop.testing.TestSpark;

class FrameTest extends InputTestBase {
  private static final String VALUES =
      " from values (1.5d, 2, 0.0, -0.25f), (-3d, 0, 0.0, 0f), (0.5d, 0, 1250.5, 4f) t(y, a, b, c)";

  @ParameterizedTest
  @ValueSource(strings = {"parquet", "orc"})
  void numbersAndArraysAreReadUnderAnyName(String format) {
    String path =
        save("my [data], 1", format, sql("select a as `a.b`, y, array(b, c) as `v w;`" + VALUES));
    read(path, "--label", "Y").is(CLEAN).named("a.b", "v w;[0]", "v w;[1]");
    assertTrue(stableOrder(path));
  }

  @Test
  void aVectorKeepsItsAttributesNamesAndPredictionsMatchThem() {
    Dataset<Row> assembled =
        new VectorAssembler()
            .setInputCols(new String[] {"a", "b", "c"})
            .setOutputCol("features")
            .transform(sql("select *, 'text' as note" + VALUES));
    String path = save("vectors", "parquet", assembled);
    read(path, "--label", "y").is(CLEAN).named("a", "b", "c").noting("'note'");
    predict(new ModelColumns(2, Map.of(0, "c")), path, "--label", "y")
        .is(new double[] {1.5, -0.25, 0}, new double[] {-3, 0, 0}, new double[] {0.5, 4, 0});
  }

  @Test
  void aCatalogTableIsRecognisedAndItsOrderIsNotTrusted() {
    sql("select y, array(a, b, c) as features, true as w" + VALUES).createOrReplaceTempView("fits");
    Read read = read("fits", "--label", "y", "--weight", "w").is(CLEAN);
    assertArrayEquals(new double[] {1, 1, 1}, read.weights());
    assertFalse(stableOrder("fits"));
    predict(new ModelColumns(3, Map.of(1, "2")), "fits", "--label", "y", "--ignore-columns", "w")
        .noting("by position");
    refused(() -> predict(new ModelColumns(4, Map.of(1, "features[1]")), "fits"), "3 features");
    refused(() -> read("no_such_table"), "no_such_table does not exist");
    refused(() -> read("no_such_table", "--format", "table"), "no_such_table");
  }

  @Test
  void aBacktickInANameIsText() {
    sql("select y, a as `a``.b`, b as `*`, c as `c0`" + VALUES).createOrReplaceTempView("ticks");
    read("ticks", "--label", "y").is(CLEAN).named("a`.b", "*", "c0");
  }

  @Test
  void badCellsAreNamedWithTheirFileAndRow() {
    String path =
        save(
            "bad",
            "parquet",
            sql(
                "select * from values (1, 1d, 1d, 'x', array(1), array(1)),"
                    + " (2, null, double('NaN'), 'y', array(1, 2), array(null))"
                    + " t(label, gap, nan, word, ragged, holed)"));
    refused(() -> read(path, "--features", "gap"), ".parquet, row 2", "'gap' is null");
    refused(() -> read(path, "--features", "nan"), "row 2", "'nan' is NaN");
    refused(() -> read(path, "--features", "ragged"), "row 2", "2 elements");
    refused(() -> read(path, "--features", "holed"), "row 2", "element 0");
  }

  @ParameterizedTest
  @ValueSource(strings = {"parquet", "orc"})
  void aCutOffFileIsRefused(String format) throws IOException {
    byte[] bytes = Files.readAllBytes(part(save("whole", format, sql("select *" + VALUES))));
    write("in/a." + format, bytes);
    write("in/b." + format, Arrays.copyOf(bytes, bytes.length - 20));
    refused(() -> read(folder + "/in", "--label", "y"), "b." + format, "whole");
  }

  @Test
  void aDeltaFolderIsNotReadAsItsParquetFiles() {
    String path = save("lake", "parquet", sql("select *" + VALUES));
    write("lake/_delta_log/0.json", "{}");
    refused(() -> read(path, "--label", "y"), "delta");
  }

  @Test
  void predictionsFollowTheFilesOrderThoughSparkReadsTheLargestFirst() {
    save("in/day=1", "parquet", TestSpark.session().range(0, 3).select(col("id").as("x")));
    save("in/day=2", "parquet", TestSpark.session().range(3, 500).select(col("id").as("x")));
    predict(new ModelColumns(2, Map.of(0, "day", 1, "x")), folder + "/in")
        .is(
            IntStream.range(0, 500)
                .mapToObj(x -> new double[] {Double.NaN, x < 3 ? 1 : 2, x})
                .toArray(double[][]::new));
  }

  private static Dataset<Row> sql(String query) {
    return TestSpark.session().sql(query).coalesce(1);
  }

  /** Spark writes under a plain name, since it would take some of those here for globs. */
  private String save(String name, String format, Dataset<Row> frame) {
    try {
      Path written = folder.resolve("written");
      frame.coalesce(1).write().mode("overwrite").format(format).save(written.toString());
      write(name + "/part." + format, Files.readAllBytes(part(written.toString())));
      return folder.resolve(name).toString();
    } catch (IOException failure) {
      throw new AssertionError(failure);
    }
  }

  private static Path part(String written) throws IOException {
    try (Stream<Path> files = Files.list(Path.of(written))) {
      return files.filter(file -> file.getFileName().toString().startsWith("part")).findAny().get();
    }
  }

  private static boolean stableOrder(String input) {
    try (Input in = Inputs.read(TestSpark.session(), options(input, "--label", "y"))) {
      return in.rows().stableOrder();
    }
  }
}
