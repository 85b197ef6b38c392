package sparksmop.internal.io.side;

import static sparksmop.internal.cell.BadValue.quote;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import sparksmop.InvalidInputException;
import sparksmop.internal.cell.BadValue;
import sparksmop.internal.io.source.Location;
import sparksmop.internal.io.source.Reading;
import sparksmop.internal.io.text.Lines;
import sparksmop.internal.io.text.TextFile;

/** Files of one name a line. Names may hold commas, blanks and #, so only a tab ends one. */
public final class NameFiles {
  private NameFiles() {}

  /** The distinct names in a file, in order. */
  public static List<String> read(Reading reading, String path) {
    List<String> names = lines(reading, path);
    Set<String> seen = new HashSet<>();
    for (String name : names) {
      if (!seen.add(name)) {
        throw new InvalidInputException(
            "%s: the name %s is repeated. Give each line a name of its own"
                .formatted(path, quote(name)));
      }
    }
    return names;
  }

  /** What each line holds before any tab. Blank lines may only end the file. */
  static List<String> lines(Reading reading, String path) {
    TextFile file =
        new Location(reading, path, "csv")
            .onlyTextFile()
            .withAssumedEncoding(reading.storage(), reading::note);
    List<String> values = new ArrayList<>();
    Lines.visit(
        reading.storage(),
        file,
        line -> {
          String value = line.text(Integer.MAX_VALUE).split("\t", 2)[0].strip();
          if (!value.isEmpty()) {
            if (values.size() + 1 < line.number()) {
              throw new BadValue("a line above this one is empty. Fill it in or remove it");
            }
            boolean quoted = value.length() > 2 && value.startsWith("\"") && value.endsWith("\"");
            values.add(
                quoted ? value.substring(1, value.length() - 1).replace("\"\"", "\"") : value);
          }
          return true;
        });
    return values;
  }
}
