package sparksmop.internal.io;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertSame;

import java.io.IOException;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.apache.hadoop.fs.Path;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.SimpleGroup;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.example.ExampleParquetWriter;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.MessageTypeParser;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import sparksmop.internal.io.source.ModelColumns;
import sparksmop.testing.TestSpark;

/** Tables as pandas writes them. */
class PandasTest extends InputTestBase {
  private static final long NOON = 1_700_049_600_000_000_000L;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Unnamed: 0,label,a\n7,1,2",
        "label,Unnamed: 0,a\n1,7,2",
        ",Unnamed: 0.1,Unnamed: 0,label,a\n7,7,7,1,2",
        "Unnamed: 0,Unnamed: 1,label,a\n7,8,1,2",
        ",,label,a\n7,8,1,2",
        "Unnamed..0,label,a\n7,1,2",
        "...1,label,a\n7,1,2",
        "_c0,label,a\n7,1,2",
        "label,a,__index_level_0__,__index_level_1__\n1,2,7,8"
      })
  void anIndexIsLeftOut(String text) {
    read(write("a.csv", text)).is(new double[] {1, 2}).named("a").noting("index is left out");
  }

  @Test
  void whatIsNamedOrNoIndexIsKept() {
    String file = write("a.csv", "Unnamed: 0,label,a\n7,1,2\n");
    read(file, "--features", "a,Unnamed: 0").is(new double[] {1, 2, 7});
    read(write("c.csv", "index,label\n7,1\n")).named("index").noting("If it numbers the rows");
    read(file, "--covariates", "Unnamed: 0").is(new double[] {1, 7, 2});
    read(file, "--categorical", "Unnamed: 0").named("a", "Unnamed: 0=7");
    predict(new ModelColumns(2, Map.of(0, "Unnamed: 0")), file).is(new double[] {1, 7, 0});
    predict(new ModelColumns(1, Map.of(0, "1")), file).is(new double[] {1, 2});
    read(write("b.csv", "_c0,_c1,label,Unnamed: 3\n7,8,1,2\n")).named("_c0", "_c1", "Unnamed: 3");
  }

  @Test
  void anIndexThatParquetsMetadataNamesIsLeftOut() throws IOException {
    String file =
        parquet(
            "required double label; required double a; required int64 patient;",
            "[\"patient\", {\"kind\": \"range\", \"name\": \"a\"}]",
            row -> row.append("label", 1.0).append("a", 2.0).append("patient", 7L));
    read(file).is(new double[] {1, 2}).noting("index is left out: 'patient'");
    read(file, "--features", "a,patient").is(new double[] {1, 2, 7});
    predict(new ModelColumns(1, Map.of(0, "a")), file, "--id", "patient").named("7");
  }

  @Test
  void anIndexNamesTheLinesOfATransposedTable() throws IOException {
    String file =
        parquet(
            "required double s; required double t; required binary gene (STRING);",
            "[\"gene\"]",
            row -> row.append("s", 1.0).append("t", 2.0).append("gene", "label"),
            row -> row.append("s", 3.0).append("t", 4.0).append("gene", "g"));
    read(file, "--transpose").is(new double[] {1, 3}, new double[] {2, 4}).named("g");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void timestampsInNanosecondsAreTimes(boolean utc) throws IOException {
    String file =
        parquet(
            "required double label; optional int64 at (TIMESTAMP(NANOS,"
                + utc
                + ")); required double a;",
            "[]",
            row -> row.append("label", 1.0).append("at", NOON + 5).append("a", 2.0));
    SparkSession session = TestSpark.session();
    Object settings = session.conf().getAll();
    read(file).is(new double[] {1, 2}).noting("dates and times are left out: 'at'");
    read(file, "--ignore-columns", "at").is(new double[] {1, 2});
    predict(new ModelColumns(1, Map.of(0, "a")), file, "--id", "at")
        .named("2023-11-15T12:00:00.000000005");
    assertEquals(settings, session.conf().getAll());
    assertSame(session, SparkSession.active());
  }

  @Test
  void aTimeOfDayIsRefusedByItsColumn() throws IOException {
    String file =
        parquet(
            "required double label; required int64 at (TIME(NANOS,false));",
            "[]",
            row -> row.append("label", 1.0).append("at", 5L));
    refused(() -> read(file), "times of day in 'at'");
  }

  @SafeVarargs
  private String parquet(String columns, String index, UnaryOperator<Group>... rows)
      throws IOException {
    MessageType schema = MessageTypeParser.parseMessageType("message table {" + columns + "}");
    String file = folder.resolve("a.parquet").toString();
    try (ParquetWriter<Group> writer =
        ExampleParquetWriter.builder(new Path(file))
            .withType(schema)
            .withExtraMetaData(Map.of("pandas", "{\"index_columns\": " + index + "}"))
            .build()) {
      for (UnaryOperator<Group> row : rows) {
        writer.write(row.apply(new SimpleGroup(schema)));
      }
    }
    return file;
  }
}
