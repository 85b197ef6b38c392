package sparksmop.internal.io.side;

import java.util.Collection;
import sparksmop.internal.io.csv.CsvTable;
import sparksmop.internal.io.frame.FrameTable;
import sparksmop.internal.io.frame.Frames;
import sparksmop.internal.io.source.Location;
import sparksmop.internal.io.source.Reading;
import sparksmop.internal.io.table.Table;

/** Opens a table with the reader that its format calls for. */
public final class TableFiles {
  private TableFiles() {}

  /** The header should hold one of the wanted names. */
  public static Table open(Reading reading, Location location, Collection<String> wanted) {
    return Frames.recognises(location)
        ? new FrameTable(reading, location)
        : new CsvTable(reading, location, wanted);
  }
}
