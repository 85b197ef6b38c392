package sparksmop.internal.io;

import static java.util.stream.Collectors.joining;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.charset.Charset;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CsvTest extends InputTestBase {
  private static final String ROWS = "1.5,2,0,-0.25\n-3,0,0,0\n0.5,0,1250.5,4\n";
  private static final String GERMAN_ROWS = "1,5;2;0;-0,25\n-3;0;0;0\n0,5;0;1250,5;4\n";

  @ParameterizedTest
  @ValueSource(
      strings = {
        "y,a,b,c\n" + ROWS,
        "\ufeff\"Y\" , a ,\"b\",c\r\n\r\n" + ROWS + ",,,\n  \n",
        "Report, 2024\n\nmade by,me\ny,a,b,c\n" + ROWS,
        "Report,,,\nin,,out,out\ny,a,b,c\n" + ROWS,
        "# y,a,b,c\n# a comment, with a comma\n" + ROWS,
        "y a b c\n1.5 2\t0\t-0.25\n-3 0\t0\t0\n0.5 0\t1250.5\t4\n",
        "y\ta\tb\tc\n1.5 2 0 -0.25\n-3\t0\t\t0\t0\n0.5\t0 1250.5 \t4\n",
        "y a\tb\tc\n1.5 2\t0\t-0.25\n-3 0\t0\t0\n0.5 0\t1250.5\t4\n",
        "sep=;\ny;a;b;c\n" + GERMAN_ROWS,
        "Werte, roh\n\ny;a;b;c;\n" + GERMAN_ROWS,
        "a\tb\tc\ty\r2\t0\t-0.25\t1.5\r0\t0\t0\t-3\r0\t1250.5\t4\t0.5",
        "y|a|b|c\n1.5|2|0|−0.25|\n-3|0|0|0|\n0.5|0|1.2505e3|4|\n",
        "  y  a b   c\n1.5 2 0 -0.25 \n -3 0 0 0\n0.5 0 1250.5 4\n",
        "y,a,b,c\n\"1,5\",2,0,\"-0,25\"\n-3,0,0,0\n\"0,5\",0,\"1250,5\",4\n",
        "\"\",y,a,b,c\n\"1\",1.5,2,0,-0.25\n\"2\",-3,0,0,0\n\"3\",0.5,0,1250.5,4\n"
      })
  void ordinaryFilesGiveTheCleanResult(String text) {
    read(write("data.txt", text), "--label", "y").is(CLEAN).named("a", "b", "c");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "1,,1|column 'a' is empty",
        "1,2,|column 'b' is empty",
        "1,2|has 2 cells",
        "1,2,3,1|has 4 cells",
        "1,NaN,1|'NaN'",
        "#N/A,2,1|'#N/A'",
        "# 1,2,1|'# 1'",
        "1,red,1|--ignore-columns",
        "1,2²,1|not a number",
        "1,(-2),1|not a number",
        "1,\"2,5\",1|--decimal",
        "1,\"2,1|not closed",
        "1,\"2\"3,1|after its closing quote",
        "1,2,-1|0 or more"
      })
  void faultsAreNamedWithTheirLine(String line, String cause) {
    String file = write("bad.csv", "Title\n\nlabel,a,b\n0.5,1,1\n" + line + "\n1,1,1\n");
    refused(() -> read(file, "--weight", "b"), "bad.csv, line 5", cause);
  }

  @Test
  void aBlankInACellBetweenTabsPartsNothing() {
    String file = write("a.txt", "label\tcity\tnote\n1\tNew York\t\n2\tSan Jose\t\n");
    read(file, "--id", "city", "--categorical", "note").named("note=NA");
  }

  @ParameterizedTest
  @ValueSource(strings = {"male.", "MALE", "**male**", "<b>male</b>", "ma\u200ble"})
  void levelsThatLookAlikeAreNoted(String level) {
    read(write("a.csv", "label,sex\n1,male\n2,male\n3," + level + "\n"))
        .noting("kept apart")
        .noting("'sex=male'");
  }

  @Test
  void aTimeOfDayDoesNotMakeAFileLibsvm() {
    read(write("data", "label,at,a\n1,2024-01-02 12:30,3\n"), "--id", "at").is(new double[] {1, 3});
  }

  @Test
  void whatIsAssumedIsNoted() {
    String text = "Messwerte März\n\ny;Größe;b;c\n" + GERMAN_ROWS;
    read(write("a.csv", text.getBytes(Charset.forName("windows-1252"))), "--label", "y")
        .is(CLEAN)
        .named("Größe", "b", "c")
        .noting("windows-1252")
        .noting("'Messwerte März'")
        .noting("decimal commas");
    read(write("b.csv", ",label,a\n7,1,2\n")).named("a").noting("first column");
    write("days/day=1/part.csv", "label,a\n1,2\n");
    read(folder + "/days").named("a").noting("key=value");
    assertEquals(List.of(), read(write("c.csv", "label,a,b,c\n" + ROWS)).notes());
  }

  @ParameterizedTest
  @CsvSource({"windows-1251,вес", "Shift_JIS,ポ重", "UTF-16,😀"})
  void aNamedEncodingIsUsed(String encoding, String name) {
    byte[] bytes = ("label|" + name + "\n1|2\n").getBytes(Charset.forName(encoding));
    read(write("a.csv", bytes), "--encoding", encoding).is(new double[] {1, 2}).named(name);
  }

  @Test
  void aMarkThatMayGroupThousandsIsNeverGuessed() {
    String file = write("a.csv", "label;a\n1;2\n3;1,234\n");
    refused(() -> read(file), "line 3", "'1,234'", "--decimal");
    assertEquals(1.234, read(file, "--decimal", "comma").rows()[1][1]);
    assertEquals(1234, read(file, "--decimal", "point").rows()[1][1]);
    refused(() -> read(write("b.csv", "label;a\n0,5;1.234\n0.5;1\n")), "line 2", "--decimal");
    refused(() -> read(write("e.csv", "label;a\n1,234;1.234\n")), "line 2", "--decimal");
    refused(() -> read(write("f.csv", "label;a\n0.5;1,234 567\n")), "line 2", "'1,234 567'");
    refused(() -> read(write("c.csv", "label;a\n1;1.234\n")), "line 2", "'1.234'", "--decimal");
    read(write("d.tsv", "label\ta\n1\t1.234\n")).noting("thousands");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "475.0 | 3,449 | 475 | 3449",
        "475,0 | -3.449 | 475 | -3449",
        "1,234.5 | 3,449 | 1234.5 | 3449",
        "1,234,567 | 3,449 | 1234567 | 3449",
        "1.234.567 | 3.449 | 1234567 | 3449",
        "12,34,567 | 0.5 | 1234567 | 0.5",
        "1\u00a0234,567 | 3,449 | 1234.567 | 3.449",
        "475 | 3\u202f449 | 475 | 3449",
        "0.5 | 1\u2009234\u2009567.25 | 0.5 | 1234567.25",
        "1'234.5 | 3’449 | 1234.5 | 3449"
      })
  void thousandsAreGroupedWhereACellShowsTheDecimalMark(
      String label, String cell, double labelValue, double value) {
    read(write("a.csv", "label;a\n" + label + ";" + cell + "\n"))
        .is(new double[] {labelValue, value});
  }

  @Test
  void aMarkThatIsTakenToGroupThousandsIsNoted() {
    read(write("a.csv", "label,a\n1,\"3,449\"\n2,475.0\n"))
        .is(new double[] {1, 3449}, new double[] {2, 475})
        .noting("line 2: the comma in '3,449' is read as grouping thousands");
  }

  @Test
  void aHeaderIsNeverMadeFromData() {
    String file = write("a.csv", "1,2,0,-0.25\n" + ROWS);
    refused(() -> read(file, "--label", "1"), "line 1", "--header-line 0");
    read(write("b.csv", ROWS), "--label", "1", "--header-line", "0").is(CLEAN).named("2", "3", "4");
    read(write("c.csv", "y,400,410,420\n" + ROWS), "--label", "y").is(CLEAN);
    read(write("d.csv", "0,1,2,3\n" + ROWS), "--label", "0").is(CLEAN).noting("as names");
    read(write("e.csv", "y,x\n9,8,7,6\n" + ROWS), "--label", "9", "--header-line", "2").is(CLEAN);
  }

  @Test
  void columnsAreChosenByName() {
    String file = write("a.csv", "id,\"a,1\",w,label,b\nx,1,2,3,4\n");
    Read read = read(file, "--id", "id", "--weight", "W").is(new double[] {3, 1, 4});
    assertArrayEquals(new double[] {2}, read.weights());
    read(file, "--features", "b,\"a,1\"").is(new double[] {3, 4, 1}).named("b", "a,1");
    read(write("loud.csv", "a,GRÖSSE\n1,2\n"), "--label", "Größe").is(new double[] {2, 1});
    read(file, "--ignore-columns", "id,w").named("a,1", "b");
    refused(() -> read(file, "--label", "y"), "no column 'y'", "--label", "'id'");
    refused(() -> read(file, "--features", "b,label"), "--features");
    refused(() -> read(write("b.csv", "label,a,a\n1,2,3\n")), "several columns named 'a'");
    refused(() -> read(write("c.csv", "label,a\n")), "c.csv has no rows");
  }

  @Test
  void filesMayOrderAndWriteTheirColumnsDifferently() {
    write("in/0.csv", "y,a,b,c\n");
    write("in/1.csv", "y,a,b,c\n1.5,2,0,-0.25\n");
    write("in/2.csv", "Title\nc;B;a;y\n0;0;0;-3\n4;1250,5;0;0,5\n");
    read(folder + "/in", "--label", "y").is(CLEAN).named("a", "b", "c");
    write("in/3.csv", "y,a,b\n1,2,3\n");
    refused(() -> read(folder + "/in", "--label", "y"), "3.csv", "lacks the column 'c'");
    write("in/3.csv", "y,a,b,c,d\n1,2,3,4,5\n");
    refused(() -> read(folder + "/in", "--label", "y"), "3.csv", "5 columns");
  }

  @Test
  void aLineBreakInACellIsNeverMisreadAcrossTasks() {
    String note = "1,2,\"" + "3,4,x\n".repeat(20_000) + "\"\n";
    splitEvery(50_000);
    read(write("top.csv", "label,a,note\n" + note), "--id", "note").is(new double[] {1, 2});
    String late = write("late.csv", "label,a,note\n" + "1,2,x\n".repeat(10_000) + note);
    refused(() -> read(late, "--id", "note"), "--multiline");
    assertEquals(10_001, read(late, "--id", "note", "--multiline").rows().length);
  }

  @Test
  void aVeryWideFileIsRead() {
    int width = 300_000;
    String header = IntStream.range(0, width).mapToObj(j -> "x" + j).collect(joining(","));
    String row = IntStream.range(0, width).mapToObj(Integer::toString).collect(joining(","));
    Read read = read(write("wide.csv", header + ",label\n" + (row + ",-1\n").repeat(2)));
    assertArrayEquals(IntStream.range(-1, width).asDoubleStream().toArray(), read.rows()[1]);
    assertEquals("x299999", read.names().get(width - 1));
  }
}
