package sparksmop.internal.io;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import de.siegmar.fastcsv.writer.QuoteStrategies;
import java.io.IOException;
import java.io.StringWriter;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.Test;
import sparksmop.InvalidInputException;
import sparksmop.internal.io.csv.CsvLayout;
import sparksmop.internal.io.csv.CsvParser;
import sparksmop.internal.io.csv.CsvTable;
import sparksmop.internal.io.file.Storage;
import sparksmop.internal.io.file.StoredFile;
import sparksmop.internal.io.libsvm.LibsvmParser;
import sparksmop.internal.io.mtx.MatrixMarketHeader;
import sparksmop.internal.io.mtx.MatrixMarketParser;
import sparksmop.internal.io.names.ColumnNames;
import sparksmop.internal.io.names.NumberedNames;
import sparksmop.internal.io.side.SideFiles;
import sparksmop.internal.io.source.EntryBatcher;
import sparksmop.internal.io.source.InputOptions;
import sparksmop.internal.io.source.Label;
import sparksmop.internal.io.table.Header;
import sparksmop.internal.io.table.LossFields;
import sparksmop.internal.io.table.Roles;
import sparksmop.internal.io.table.RowsWithLevels;
import sparksmop.internal.io.table.Selection;
import sparksmop.internal.io.text.LineParser;
import sparksmop.internal.io.text.Notation;
import sparksmop.internal.io.text.NumberParser;
import sparksmop.internal.io.text.Split;
import sparksmop.internal.io.text.TextFile;
import sparksmop.internal.io.text.TextOptions;
import sparksmop.internal.matrix.rows.RowBlock;
import sparksmop.testing.TestSpark;

/** Seeded round trips and mutations, with no Spark job. -Dfuzz.rounds=N runs more. */
class ParserFuzzTest extends InputTestBase {
  private static final int ROUNDS = Integer.getInteger("fuzz.rounds", 500);
  private static final Storage STORAGE = new Storage(new Configuration());
  private static final String[] LINE_ENDS = {"\n", "\r\n", "\r", "\n\n", " \r\n\t\n"};
  private static final byte[] NOISE = "\0\t\n\r \"#%+,-.0019:;eE|é\ufeff\u00a0−".getBytes(UTF_8);

  private final Random random = new Random(20);

  @Test
  void numbersAreRoundedAsTheJdkRoundsThem() {
    NumberParser point = new NumberParser(Notation.ASSUMED);
    NumberParser comma = new NumberParser(new Notation(',', false));
    for (int round = 0; round < 200 * ROUNDS; round++) {
      String text = number();
      assertEquals(Double.parseDouble(text), point.tryParse(text), text);
      assertEquals(Double.parseDouble(text), comma.tryParse(text.replace('.', ',')), text);
    }
  }

  @Test
  void nothingButADecimalNumberIsAccepted() {
    NumberParser numbers = new NumberParser(Notation.ASSUMED);
    for (int round = 0; round < 200 * ROUNDS; round++) {
      String text = word("0159..+-eEdfx,", 7);
      boolean valid =
          text.matches("[-+]?(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d+)?")
              && Double.isFinite(Double.parseDouble(text));
      assertEquals(valid ? Double.parseDouble(text) : Double.NaN, numbers.tryParse(text), text);
    }
  }

  @Test
  void libsvmRoundTripsWhereverItIsSplit() {
    for (int round = 0; round < ROUNDS; round++) {
      String[][] cells = matrix();
      StringBuilder text = new StringBuilder();
      for (String[] row : cells) {
        List<String> entries = new ArrayList<>();
        IntStream.range(1, row.length).forEach(j -> entries.add(j + ":" + row[j]));
        Collections.shuffle(entries, random);
        text.append(row[0]).append(' ').append(String.join(pick(" ", "\t", "  "), entries));
        text.append(pick("", " # 1:x")).append(pick(LINE_ENDS));
      }
      assertArrayEquals(values(cells), dense(libsvm(write("f", text.toString()))), text.toString());
    }
  }

  @Test
  void csvFromALibraryRoundTrips() throws IOException {
    for (int round = 0; round < ROUNDS; round++) {
      String[][] cells = matrix();
      List<String> header = new ArrayList<>(List.of("id", "y"));
      IntStream.range(1, cells[0].length).forEach(j -> header.add("x" + j));
      List<String> ids = new ArrayList<>();
      StringWriter text = new StringWriter();
      CsvWriter.CsvWriterBuilder style =
          CsvWriter.builder()
              .fieldSeparator(pick(",", ";", "\t", "|").charAt(0))
              .lineDelimiter(LineDelimiter.of(pick("\n", "\r\n", "\r")))
              .quoteStrategy(random.nextBoolean() ? QuoteStrategies.ALWAYS : QuoteStrategies.EMPTY);
      try (CsvWriter csv = style.build(text)) {
        csv.writeRecord(header);
        for (String[] row : cells) {
          List<String> record = new ArrayList<>(List.of("k" + word("a1\",;\t|\n\r é#", 5) + "k"));
          ids.add(record.get(0));
          record.addAll(List.of(row));
          csv.writeRecord(record);
        }
      }
      List<RowBlock> blocks = csv(write("f", text.toString()));
      assertArrayEquals(values(cells), dense(rows(blocks)), text.toString());
      assertEquals(ids, blocks.stream().flatMap(b -> Arrays.stream(b.facts().ids())).toList());
    }
  }

  @Test
  void damagedFilesAreReadOrRefusedAndNothingElse() {
    SideFiles side = new SideFiles(TestSpark.session(), InputOptions.of("data"), note -> {});
    ColumnNames names = new NumberedNames(1, () -> 3);
    String banner = "%%MatrixMarket matrix ";
    mutate("1.5 qid:1 1:2 3:-2.5e-1 # c\n-3\n0.5 3:4 2:1250.5\n", this::libsvm);
    mutate("T\n\nid,y,a\n\"p\"\"q\",1.5,2\nr,-3,1e2\n", this::csv);
    mutate("id;y;a;b\np;1,5;2;3\nr;-3;0,25;4\n", this::csv);
    mutate(banner + "coordinate real symmetric\n%\n3 3 2\n2 1 1.5\n3 3 -2\n", this::matrixMarket);
    mutate(banner + "array real general\n2 2\n1\n2.5\n0\n-1e3\n", this::matrixMarket);
    mutate("w\n4\n2.5\n1\n", side::slopeWeights);
    mutate("1,inf\n3,0.5\n2,0\n", file -> side.penaltyWeights(file, names, 0));
    mutate("1,a,2\n3,b\n2,a,2\n", file -> side.groups(file, names, 0));
  }

  private void mutate(String sound, Consumer<String> reader) {
    reader.accept(write("f", sound));
    int refusals = 0;
    for (int round = 0; round < ROUNDS; round++) {
      List<Byte> bytes = new ArrayList<>();
      for (byte next : sound.getBytes(UTF_8)) {
        bytes.add(next);
      }
      for (int edit = random.nextInt(3); edit >= 0 && !bytes.isEmpty(); edit--) {
        int at = random.nextInt(bytes.size());
        switch (random.nextInt(8)) {
          case 0 -> bytes.subList(at, bytes.size()).clear();
          case 1 -> bytes.set(at, (byte) random.nextInt(256));
          case 2, 3 -> bytes.remove(at);
          default -> bytes.add(at, NOISE[random.nextInt(NOISE.length)]);
        }
      }
      byte[] damaged = new byte[bytes.size()];
      IntStream.range(0, damaged.length).forEach(at -> damaged[at] = bytes.get(at));
      String file = write("f", damaged);
      try {
        reader.accept(file);
      } catch (InvalidInputException refusal) {
        assertTrue(refusal.getMessage().contains(file), refusal.getMessage());
        refusals++;
      } catch (RuntimeException crash) {
        throw new AssertionError(new String(damaged, UTF_8), crash);
      }
    }
    assertTrue(refusals > 0 && refusals < ROUNDS, refusals + " refusals for " + sound);
  }

  private List<RowBlock> libsvm(String path) {
    return rows(parse(open(path), true, split -> new LibsvmParser(1, true, TextOptions.DEFAULTS)));
  }

  /** Reads the first column as ids, the second as labels and the rest as features. */
  private List<RowBlock> csv(String path) {
    CsvLayout layout =
        CsvLayout.of(STORAGE, open(path), false, Set.of(Header.fold("y")), note -> {});
    String[] names = layout.names().toArray(String[]::new);
    if (layout.dataOffset() < 0 || names.length < 2) {
      return List.of();
    }
    List<Selection.Numeric> features =
        IntStream.range(2, names.length)
            .mapToObj(f -> new Selection.Numeric(f, f - 2, 1, false, Selection.OnGap.REFUSE, 0))
            .toList();
    Roles roles =
        new Roles(
            new int[] {1},
            List.of(Label.numeric("y")),
            Header.ABSENT,
            Header.ABSENT,
            null,
            Header.ABSENT,
            LossFields.NONE,
            0,
            Roles.Unlabelled.REFUSED,
            null);
    Selection selection = new Selection(roles, features, List.of(), features.size());
    CsvParser.Dialect dialect = CsvTable.dialect(layout, new Header(path, layout.names()));
    return parse(
            layout.file(),
            !layout.multiline(),
            split -> new CsvParser<>(dialect, names, selection.open()))
        .stream()
        .map(RowsWithLevels::rows)
        .toList();
  }

  private void matrixMarket(String path) {
    TextFile file = open(path);
    MatrixMarketHeader header = MatrixMarketHeader.read(STORAGE, file);
    header.requireEntries(
        new Split(file, 0, 0, Long.MAX_VALUE).countLines(STORAGE, header::isData), file);
    for (long[] batch :
        parse(file, false, split -> new MatrixMarketParser(header, file.options(), 0, -1))) {
      EntryBatcher.visit(
          batch,
          (row, column, value) ->
              assertTrue(
                  row < header.rows() && column < header.columns() && Double.isFinite(value)));
    }
  }

  private <T> List<T> parse(TextFile file, boolean divide, LineParser.Factory<T> parsers) {
    List<T> batches = new ArrayList<>();
    long length = file.file().length();
    for (long start = 0, end; start < length; start = end) {
      end = divide && file.isSplittable() ? start + 1 + random.nextLong(length) : length;
      new Split(file, 0, start, end < length ? end : Long.MAX_VALUE)
          .read(STORAGE, parsers)
          .forEachRemaining(batches::add);
    }
    return batches;
  }

  private static TextFile open(String path) {
    StoredFile file = STORAGE.files(STORAGE.find(path)).get(0);
    return TextFile.of(STORAGE, file, TextOptions.DEFAULTS, note -> {});
  }

  private static List<RowBlock> rows(List<RowBlock> blocks) {
    return blocks.stream().toList();
  }

  private String[][] matrix() {
    String[][] cells = new String[1 + random.nextInt(5)][2 + random.nextInt(5)];
    Arrays.stream(cells)
        .forEach(row -> Arrays.setAll(row, j -> random.nextInt(3) == 0 ? "0" : number()));
    return cells;
  }

  /** A stored zero has no sign, but a label keeps its own. */
  private static double[][] values(String[][] cells) {
    return Arrays.stream(cells)
        .map(
            row ->
                IntStream.range(0, row.length)
                    .mapToDouble(j -> Double.parseDouble(row[j]) + (j == 0 ? -0.0 : 0.0))
                    .toArray())
        .toArray(double[][]::new);
  }

  private String number() {
    return switch (random.nextInt(4)) {
      case 0 -> Double.toString(random.nextGaussian());
      case 1 -> Double.toString(Math.scalb(random.nextGaussian(), random.nextInt(2090) - 1080));
      case 2 ->
          BigDecimal.valueOf((1L << 53) + random.nextInt(9) - 4, random.nextInt(20))
              .toPlainString();
      default ->
          pick("", "-", "+")
              + word("0123456789", 12)
              + pick("0", "7.", ".5")
              + word("0123456789", 12);
    };
  }

  private String word(String letters, int longest) {
    StringBuilder word = new StringBuilder();
    random
        .ints(random.nextInt(longest + 1), 0, letters.length())
        .forEach(at -> word.append(letters.charAt(at)));
    return word.toString();
  }

  private String pick(String... choices) {
    return choices[random.nextInt(choices.length)];
  }
}
