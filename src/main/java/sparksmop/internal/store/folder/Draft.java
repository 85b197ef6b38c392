package sparksmop.internal.store.folder;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/** An output folder while it is being written. Its summary comes last and lists its files. */
public final class Draft {
  public static final String SUMMARY = "summary.json";

  private static final Pattern FORMULA = Pattern.compile("^([\\t\\r\\n']|\\s*[=+\\-@＝＋－＠])");
  private static final Pattern SIGNED_NUMBER = Pattern.compile("[+-]\\d+(\\.\\d+)?");

  private final StoragePath folder;
  private final ObjectNode summary;
  private final List<String> files;
  private final String prefix;

  Draft(StoragePath folder, String kind) {
    this(folder, Json.header(kind), new ArrayList<>(), "");
  }

  private Draft(StoragePath folder, ObjectNode summary, List<String> files, String prefix) {
    this.folder = folder;
    this.summary = summary;
    this.files = files;
    this.prefix = prefix;
  }

  /**
   * One of several results in this folder. Its files get the prefix, and its fields an entry of
   * their own in the summary's list "labels".
   */
  public Draft part(String prefix) {
    ObjectNode entry = summary.withArray("labels").addObject().put("prefix", prefix);
    return new Draft(folder, entry, files, prefix);
  }

  /** A user's text as a cell that no spreadsheet runs: an apostrophe goes before a formula. */
  public static String textCell(String text) {
    boolean guard = FORMULA.matcher(text).find() && !SIGNED_NUMBER.matcher(text).matches();
    return guard ? "'" + text : text;
  }

  /** The inverse of {@link #textCell}. */
  public static String textOf(String cell) {
    return cell.startsWith("'") ? cell.substring(1) : cell;
  }

  /** Adds numbers, text, lists and maps to the summary. */
  public void summarise(Map<String, ?> fields) {
    fields.forEach((name, value) -> summary.set(name, Json.tree(value)));
  }

  public void file(String name, StoragePath.Bytes bytes) throws IOException {
    add(name).write(bytes);
  }

  /** Each row's cells are written as {@code String.valueOf} gives them, so doubles round-trip. */
  public void table(String name, List<String> header, Consumer<Consumer<List<?>>> rows)
      throws IOException {
    file(
        name,
        out -> {
          CsvWriter csv =
              CsvWriter.builder()
                  .lineDelimiter(LineDelimiter.LF)
                  .build(new OutputStreamWriter(out, UTF_8));
          csv.writeRecord(header);
          rows.accept(row -> csv.writeRecord(row.stream().map(String::valueOf).toList()));
          csv.flush();
        });
  }

  public void json(String name, JsonNode tree) throws IOException {
    Json.write(add(name), tree);
  }

  void finish() throws IOException {
    StoragePath file = add(SUMMARY);
    summary.set("files", Json.tree(files));
    Json.write(file, summary);
  }

  private StoragePath add(String name) {
    files.add(prefix + name);
    return folder.child(prefix + name);
  }
}
