package sparksmop.internal.io;

import static java.lang.Double.NaN;
import static java.util.stream.Collectors.joining;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import sparksmop.Settings;
import sparksmop.internal.io.side.SideFiles;
import sparksmop.internal.io.source.Input;
import sparksmop.internal.io.source.InputOptions;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.Layout;
import sparksmop.internal.matrix.rows.RowBlock;
import sparksmop.testing.TestSpark;

/** Tables that are not plain numbers. */
class EncodingTest extends InputTestBase {
  private static final String SOILS = "label,soil,a\n1,loam,5\n2,clay,6\n3,,7\n4,loam,8\n5,NA,9\n";

  @Test
  void textIsOneIndicatorForEachLevelAndGapsAreALevel() {
    read(write("a.csv", SOILS))
        .named("a", "soil=NA", "soil=clay", "soil=loam")
        .noting("categorical")
        .is(
            row(1, 5, 0, 0, 1),
            row(2, 6, 0, 1, 0),
            row(3, 7, 1, 0, 0),
            row(4, 8, 0, 0, 1),
            row(5, 9, 1, 0, 0));
    read(write("b.csv", "label,zip\n1,7\n2,7.0\n3,07\n"), "--categorical", "zip")
        .named("zip=07", "zip=7");
  }

  @Test
  void whatMayBeAMistakeInTextIsNoted() {
    String file = write("a.csv", "label,s\n1,caf\u00e9\n2,cafe\u0301\n3,x\n4,X\n10,Total\n");
    read(file).named("s=Total", "s=X", "s=caf\u00e9", "s=x").noting("total").noting("letter case");
    String labels = write("b.csv", "label,y\n1,5\n2,6\n");
    refused(() -> read(file, "--labels", labels, "--label=y", "--categorical=t"), "'t'");
  }

  @Test
  void namesAndDatesAreLeftOutButAStrayWordIsAnError() {
    String text = "label,who,day,a\n1,Ann,2024-01-02,1\n2,Bo,2024-01-02,2\n3,Cy,3.1.2024,3\n";
    read(write("a.csv", text))
        .named("a")
        .noting("nearly every row is left out: 'who'")
        .noting("times are left out: 'day'");
    refused(() -> read(write("b.csv", text + "4,Di,,four\n")), "line 5", "'four'", "--categorical");
    refused(() -> read(write("c.csv", "label,a\n0.5,\"2,5\"\n1,\"2,5\"\n")), "line 2", "--decimal");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "True|1",
        "FALSE|0",
        "2.5%|0.025",
        "-0.7 %|-0.007",
        "(2)|-2",
        "$1,234|1234",
        "($1,234.50)|-1234.5",
        "$ -|0",
        "-£3|-3",
        "1.234,5 €|1234.5",
        "2,5%|0.025"
      })
  void amountsAreNumbers(String cell, double value) {
    read(write("a.csv", "label,a\n1,\"" + cell + "\"\n")).is(row(1, value));
  }

  @Test
  void gapsAreListedOrDroppedOrFilled() {
    String file = write("a.csv", "label,a,b\n1,1,NA\n2,,4\n,90,\n4,5,8\n");
    try (Input in = Inputs.read(TestSpark.session(), options(file))) {
      refused(
          () -> in.open(Layout.of(Settings.defaults())),
          "line 2",
          "'label' (1), 'a' (1), 'b' (2)",
          "--missing drop",
          "--missing mean");
    }
    read(file, "--missing", "drop").is(row(4, 5, 8)).noting("3 of 4 rows");
    read(file, "--missing", "mean").is(row(1, 1, 6), row(2, 3, 4), row(4, 5, 8));
  }

  @Test
  void aCatalogTableIsReadLikeCsv() {
    TestSpark.session()
        .sql(
            "select * from values (true, 'x', 1d, date'2024-01-02'), (false, 'x', null, null), (true, null, 3d, null) t(label, s, a, d)")
        .createOrReplaceTempView("mixed");
    read("mixed", "--missing", "mean")
        .named("a", "s=NA", "s=x")
        .is(row(1, 1, 0, 1), row(0, 2, 0, 1), row(1, 3, 1, 0));
  }

  @Test
  void manyLevelsAreNumberedOnTheExecutors() {
    int levels = 51_000;
    String text =
        IntStream.range(0, 2 * levels)
            .mapToObj(i -> i % levels + ",u" + (100_000 + i % levels) + "\n")
            .collect(joining());
    splitEvery(600_000);
    try (Input in =
        Inputs.read(TestSpark.session(), options(write("a.csv", "label,user\n" + text)))) {
      assertEquals("user=u150999", in.names().name(levels - 1));
      assertEquals(List.of(), in.names().encoding(new int[] {3}).levels().get("user"));
      List<RowBlock> blocks = in.rows().blocks().collect();
      assertEquals(2 * levels, blocks.stream().mapToInt(RowBlock::rows).sum());
      blocks.forEach(
          block ->
              assertArrayEquals(
                  block.labels(), Arrays.stream(block.columns()).asDoubleStream().toArray()));
    }
  }

  @ParameterizedTest
  @CsvSource({"no,Yes", "control,case", "-,+", "none,mild", "cat,dog"})
  void twoWordsAreALabel(String zero, String one) {
    String file =
        write(
            "a.csv",
            "label,a\n%s,1\n%s,2\n%s,3\n".formatted(one, zero, one.toUpperCase(Locale.ROOT)));
    read(file).is(row(1, 1), row(0, 2), row(1, 3));
    refused(() -> read(write("b.csv", "label,a\nx,1\ny,2\nz,3\n")), "two classes");
  }

  @Test
  void severalLabelsAndFoldGroupsReachTheSourceAndItsFingerprint() {
    String file = write("a.csv", "y,z,cage,other,a\n1,,p,1,1\n2,5,q,1,2\n,6,p,2,3\n");
    long[] prints = new long[2];
    for (int run = 0; run < 2; run++) {
      InputOptions options =
          options(
              file,
              "--label=y",
              "--label=z",
              "--features=a",
              "--fold-by",
              run == 0 ? "cage" : "other");
      try (Input in = Inputs.read(TestSpark.session(), options);
          ColumnSource source = in.open(Layout.of(Settings.defaults()))) {
        assertArrayEquals(new double[][] {{1, 2, NaN}, {NaN, 5, 6}}, source.allLabels().toArray());
        long[] groups = source.foldGroups();
        assertEquals(groups[0], groups[2 - run]);
        assertNotEquals(groups[0], groups[1 + run]);
        prints[run] = source.fingerprint();
      }
    }
    assertNotEquals(prints[0], prints[1]);
  }

  @Test
  void aTransposedFileMayHaveTheShortHeaderOfR() {
    String file =
        write(
            "a.txt", "s1\ts2\ts3\na\t2\t0\t0\ny\t1.5\t-3\t0.5\nb\t0\t0\t1250.5\nc\t-0.25\t0\t4\n");
    read(file, "--transpose", "--label", "y").is(CLEAN).named("a", "b", "c");
    refused(() -> read(file, "--label", "y"), "--transpose");
    refused(() -> read(file, "--label", "a"), "--transpose");
    String labels = write("b.csv", "id,t,sex\ns3,30,F\nother,5,X\ns1,10,F\ns2,,M\n");
    read(
            file,
            "--transpose",
            "--labels",
            labels,
            "--label",
            "t",
            "--covariates",
            "sex",
            "--features",
            "b")
        .named("b", "sex=F")
        .is(row(10, 0, 1), row(30, 1250.5, 1))
        .noting("1 of the 3 rows");
  }

  @Test
  void matrixMarketMayBeTransposedAndNamed() {
    String file =
        write(
            "a.mtx", "%%MatrixMarket matrix coordinate real general\n3 2 3\n1 1 5\n2 2 6\n3 2 7\n");
    String genes = "--column-names=" + write("genes.tsv", "g1\tA\ng2\tB\ng3\tC\n");
    read(file, "--transpose", genes, "--label=g2")
        .is(row(0, 5, 0, 0), row(6, 0, 0, 7))
        .named("g1", "g2", "g3");
    refused(() -> read(file, genes, "--label=g2"), "--transpose");
    read(
            file,
            "--transpose",
            "--row-names",
            write("cells", "p\nq\n"),
            "--labels",
            write("b.csv", "cell,y\nq,2\np,1\n"),
            "--label=y")
        .is(row(1, 5, 0, 0), row(2, 0, 6, 7));
    read(write("a.svm", "1 2:4\n"), genes).is(row(1, 0, 4, 0)).named("g1", "g2", "g3");
    refused(() -> read(write("b.svm", "1 4:4\n"), genes), "index 4", "3 names");
  }

  @Test
  void sideFilesMayNameCategoriesAndMonomials() {
    InputOptions options = options(write("a.csv", SOILS), "--covariates", "a");
    try (Input in = Inputs.read(TestSpark.session(), options)) {
      SideFiles files = new SideFiles(TestSpark.session(), options, note -> {});
      assertArrayEquals(
          new int[] {1, 0, 0, 0},
          files.groups("levels", in.names(), 0).groupOfColumn().orElseThrow());
      assertArrayEquals(
          row(0, 2, 2, 2), files.penaltyWeights(write("w", "soil,2\n"), in.names(), 0));
      double[] weights = files.penaltyWeights(write("w", "a^2,3\nsoil=NA*a,4\n"), in.names(), 2);
      assertArrayEquals(row(1, 0, 1, 1, 1, 3, 4, 1), Arrays.copyOf(weights, 8));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "a.txt,'% it''s\n@RELATION x\n',ARFF",
    "a.xlsx,'PK\3\4x',read_excel",
    "a,##fileformat=VCFv4.2,--vcf"
  })
  void aForeignFormatIsNamed(String name, String start, String advice) {
    refused(() -> read(write(name, start)), advice, "Convert");
  }

  private static double[] row(double... values) {
    return values;
  }
}
