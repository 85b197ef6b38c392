package sparksmop.internal.cli;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import sparksmop.internal.store.ResultTable;
import sparksmop.internal.store.folder.Destination;
import sparksmop.internal.store.folder.Draft;
import sparksmop.internal.store.folder.FaultyFileSystem;
import sparksmop.internal.store.folder.FrontEnd;
import sparksmop.internal.store.folder.StoragePath;
import sparksmop.testing.TestSpark;

class OutputTableTest {
  private static final String SOLVE =
      "solve --input {} --label y --intercept --output {} --output-table {} ";

  private final SparkSession spark = TestSpark.session();
  @TempDir Path scratch;
  private Path data;

  @BeforeEach
  void makeASchemaAndData() throws IOException {
    spark.sql("CREATE DATABASE results LOCATION '" + scratch.resolve("results") + "'");
    data =
        Files.writeString(
            scratch.resolve("in.csv"),
            "y,\"=a,\"\"b\"\"\",c\n3,1,0\n5,2,1\n8,3,0\n9,4,1\n12,5,1\n");
  }

  @AfterEach
  void dropTheSchema() {
    spark.sql("DROP DATABASE results CASCADE");
  }

  @Test
  void aTableHasTheExactNamesAndNumbersAndOnlyAProvedFitReplacesIt() throws IOException {
    Path fit = scratch.resolve("fit");
    Run.of(SOLVE + "--rho-ratio 0.9", data, fit, "results.fit").exits(0);
    Run.of(SOLVE + "--rho-ratio 0.5", data, scratch.resolve("other"), "results.fit")
        .isRefused("Add --overwrite");
    Run.of(SOLVE + "--rho-ratio 0.5 --overwrite", data, fit, "results.fit").exits(0);
    List<Row> expected =
        List.of(
            RowFactory.create(null, "(intercept)", Run.summary(fit).get("intercept").asDouble()),
            RowFactory.create(
                0L, "=a,\"b\"", Run.numbers(fit.resolve("coefficients.csv"), "value")[0]));
    assertEquals(expected, spark.table("results.fit").collectAsList());

    Path predicted = scratch.resolve("predicted");
    String predict = "predict --model {} --input {} --label y --output {} --output-table {}";
    Run.of(predict, fit, data, predicted, "results.predicted").exits(0);
    assertArrayEquals(
        Run.numbers(predicted.resolve("predictions.csv"), "prediction"),
        spark.table("results.predicted").collectAsList().stream()
            .mapToDouble(row -> row.getDouble(1))
            .toArray());
    Run.of(predict + " --overwrite", fit, data, predicted, "results.fit")
        .isRefused("only one that predict wrote");

    Run.of(SOLVE + "--rho 0.001 --overwrite", data, fit, "results.fit").exits(3);
    assertEquals(expected, spark.table("results.fit").collectAsList());
  }

  @Test
  void eachOfSeveralLabelsHasItsOwnRows() throws IOException {
    ResultTable table = ResultTable.prepare(spark, "results.fit", "path", false);
    Destination.prepare(
            FaultyFileSystem.sound(scratch.resolve("fit")), "path", false, FrontEnd.COMMAND_LINE)
        .withExport(table::copyFrom)
        .commit(
            draft -> {
              for (int label = 0; label < 2; label++) {
                Draft part = draft.part("label" + label + "-");
                part.summarise(Map.of("label", "y" + label, "intercept", label));
                List<?> row = List.of(label, "x", 0.5);
                part.table(
                    "coefficients.csv",
                    List.of("index", "name", "value"),
                    rows -> rows.accept(row));
              }
            });
    assertEquals(
        Set.of(
            RowFactory.create(0L, "x", 0.5, "y0"),
            RowFactory.create(null, "(intercept)", 1.0, "y1"),
            RowFactory.create(1L, "x", 0.5, "y1")),
        Set.copyOf(spark.table("results.fit").collectAsList()));
  }

  @Test
  void classesAndEmptyPredictionsKeepTheirTypes() throws IOException {
    StoragePath predicted = FaultyFileSystem.sound(scratch.resolve("predicted"));
    ResultTable table = ResultTable.prepare(spark, "results.predicted", "predict", false);
    Destination.prepare(predicted, "predict", false, FrontEnd.COMMAND_LINE)
        .withExport(table::copyFrom)
        .commit(
            draft ->
                draft.table(
                    "predictions.csv",
                    List.of("id", "name", "is ill", "is ill class"),
                    rows -> {
                      rows.accept(List.of("007", 1.5, 0.25, "no"));
                      rows.accept(List.of("'=1", "", "", ""));
                    }));
    assertArrayEquals(
        new String[] {"id", "name", "is_ill", "is_ill_class"},
        spark.table("results.predicted").columns());
    assertEquals(
        List.of(
            RowFactory.create("007", 1.5, 0.25, "no"), RowFactory.create("=1", null, null, null)),
        spark.table("results.predicted").collectAsList());
  }

  @Test
  void aUsersTableAndABadNameAreRefusedBeforeTheWork() {
    spark.sql("CREATE TABLE results.mine (x INT) USING parquet");
    String solve = SOLVE + "--rho 1 --overwrite";
    Path fit = scratch.resolve("fit");
    Run.of(solve, "absent.csv", fit, "results.mine").isRefused("only one that solve wrote");
    Run.of(solve, "absent.csv", fit, "absent.fit").isRefused("schema absent does not exist");
    Run.of(solve, "absent.csv", fit, "x; DROP TABLE results.mine").isRefused("not a usable name");
    assertTrue(spark.catalog().tableExists("results.mine"));
  }

  @Test
  void ifTheTableFailsNoNewFolderClaimsSuccessAndTheFilesAreKept() throws IOException {
    Files.writeString(Files.createDirectory(scratch.resolve("results/fit")).resolve("stray"), "x");
    Path fit = scratch.resolve("fit");
    Run run = Run.of(SOLVE + "--rho-ratio 0.5", data, fit, "results.fit").exits(1);
    assertFalse(Files.exists(fit));
    Path kept =
        Path.of(run.says("cannot write the table").err().replaceAll("(?s).* are in |\\s+$", ""));
    assertEquals("optimal", Run.summary(kept).get("status").asText());
  }
}
