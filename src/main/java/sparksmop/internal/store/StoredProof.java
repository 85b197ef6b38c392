package sparksmop.internal.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.HexFormat;
import java.util.NoSuchElementException;
import java.util.stream.Stream;
import sparksmop.InvalidInputException;
import sparksmop.Status;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.Proof;
import sparksmop.internal.model.Statistics;
import sparksmop.internal.store.folder.Draft;
import sparksmop.internal.store.folder.Json;
import sparksmop.internal.store.folder.StoragePath;
import sparksmop.internal.store.folder.WorkArea;

/** What the folder of a solve or a path claims, read back so that it can be checked. */
public record StoredProof(StoragePath folder, Json summary) {
  public static StoredProof read(StoragePath result) throws IOException {
    StoragePath folder = new WorkArea(result).displaced().orElse(result);
    return new StoredProof(folder, Json.readVersioned(folder.child(Draft.SUMMARY)));
  }

  /** Whether the data has the numbers that it had. The first release stored no fingerprint. */
  public boolean isOfData(long fingerprint) {
    String hex = HexFormat.of().toHexDigits(fingerprint);
    return summary.node().path("dataFingerprint").asText(hex).equals(hex);
  }

  /** A label's model with its figures and dual vector; for a path, those of the chosen point. */
  public FitResult claim(int label, StoredResult stored) throws IOException {
    JsonNode labels = summary.node().path("labels");
    Json figures = labels.isArray() ? new Json(summary.file(), labels.path(label)) : summary;
    String prefix = figures.node().path("prefix").asText("");
    String status = figures.text("status");
    String column = "value";
    if (figures.node().has("chosenPoint")) {
      int point = figures.integer("chosenPoint");
      column = "point" + point;
      status = figures.node().path("points").path(point).path("status").asText();
    } else if (summary.text("kind").equals("path")) {
      column = "tail";
    }
    String word = status;
    StoragePath tail = folder.child(prefix + "dual-tail.csv");
    Proof proof =
        new Proof(
            Stream.of(Status.values())
                .filter(known -> ResultFiles.word(known).equals(word))
                .findAny()
                .orElseThrow(() -> summary.damaged("it has the status " + word)),
            figures.number("objective"),
            figures.number("lowerBound"),
            figures.number("relativeGap"),
            figures.number("residualNorm"),
            figures.number("rho"),
            figures.number("lambda"),
            figures.number("lambdaMax"),
            figures.number("labelNorm"),
            vector(folder.child(prefix + "dual.csv"), column),
            tail.exists() ? vector(tail, column) : new double[0]);
    return new FitResult(stored.model(), null, stored.warmStartColumns(), proof, Statistics.NONE);
  }

  private static double[] vector(StoragePath table, String column) throws IOException {
    try (var csv = CsvReader.builder().ofNamedCsvRecord(new String(table.read(), UTF_8))) {
      return csv.stream().mapToDouble(row -> Double.parseDouble(row.getField(column))).toArray();
    } catch (NumberFormatException | NoSuchElementException | CsvParseException e) {
      throw new InvalidInputException(table + " is damaged: " + e.getMessage(), e);
    } catch (FileNotFoundException e) {
      throw new InvalidInputException(table + " is missing", e);
    }
  }
}
