package sparksmop.internal.io.source;

import java.util.List;
import sparksmop.internal.spark.Rows;

/** Data to fit. Its rows are read when a job asks for them. */
public final class Input implements AutoCloseable {
  private final Rows rows;
  private final ColumnNames names;
  private final Reading reading;

  public Input(Rows rows, ColumnNames names, Reading reading) {
    this.rows = rows;
    this.names = names;
    this.reading = reading;
  }

  public Rows rows() {
    return rows;
  }

  public ColumnNames names() {
    return names;
  }

  /** What was assumed or passed over, for the user to see. */
  public List<String> notes() {
    return reading.notes();
  }

  /** Releases whatever was cached. Rows and names are not to be used afterwards. */
  @Override
  public void close() {
    reading.release();
  }
}
