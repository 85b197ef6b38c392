package sparksmop.internal.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.NamedCsvRecord;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;
import sparksmop.InvalidInputException;
import sparksmop.internal.store.folder.StoragePath;

/** Reads a result's table, and reports damage with the file's name and line. */
final class StoredCsv {
  private StoredCsv() {}

  static void forEachRow(StoragePath table, Consumer<NamedCsvRecord> read) throws IOException {
    long line = 1;
    try (var csv = CsvReader.builder().ofNamedCsvRecord(text(table))) {
      for (NamedCsvRecord row : csv) {
        line = row.getStartingLineNumber();
        read.accept(row);
      }
    } catch (NumberFormatException | NoSuchElementException | CsvParseException e) {
      throw new InvalidInputException(
          "%s is damaged near line %s: %s".formatted(table, line, e.getMessage()), e);
    } catch (FileNotFoundException e) {
      throw new InvalidInputException(table + " is missing", e);
    }
  }

  /** The numbers of each column, by its title. */
  static Map<String, double[]> numbers(StoragePath table) throws IOException {
    Map<String, DoubleStream.Builder> columns = new HashMap<>();
    forEachRow(
        table,
        row ->
            row.getFieldsAsMap()
                .forEach(
                    (title, cell) ->
                        columns
                            .computeIfAbsent(title, key -> DoubleStream.builder())
                            .add(Double.parseDouble(cell))));
    Map<String, double[]> numbers = new HashMap<>();
    columns.forEach((title, column) -> numbers.put(title, column.build().toArray()));
    return numbers;
  }

  /** Without the byte-order mark that a spreadsheet adds on saving. */
  private static String text(StoragePath file) throws IOException {
    return new String(file.read(), UTF_8).replaceFirst("^\uFEFF", "");
  }
}
