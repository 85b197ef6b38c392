package sparksmop.internal.io.table;

import static sparksmop.internal.cell.BadValue.quote;

import java.util.List;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.cell.BadValue;
import sparksmop.internal.cell.LevelName;
import sparksmop.internal.io.text.NumberParser;
import sparksmop.internal.matrix.rows.Part;

/** Reads the values of --split. */
public final class PartCells {
  private static final List<Part> NAMED = List.of(Part.TRAIN, Part.VALIDATION, Part.TEST);

  private PartCells() {}

  /** The part that a cell names, in any letter case; null if it holds something else. */
  public static @Nullable Part find(String cell) {
    String word = cell.strip();
    for (Part part : NAMED) {
      if (word.equalsIgnoreCase(part.name())) {
        return part;
      }
    }
    boolean missing =
        NumberParser.isMissing(word) || LevelName.of(word).equals(LevelName.MISSING_LEVEL);
    return missing ? Part.NONE : null;
  }

  public static BadValue refusal(String subject, String cell) {
    return new BadValue(
        "%s is %s, but --split takes only train, validation and test. Correct it, or write NA to leave the row out",
        subject, quote(cell));
  }
}
