package sparksmop.internal.io.source;

import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.io.names.ColumnNames;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.Layout;
import sparksmop.internal.spark.Rows;
import sparksmop.internal.spark.SparkSources;

/** Data to fit. Its rows are read when a job asks for them. */
public final class Input implements AutoCloseable {
  private final Function<Layout, ColumnSource> loader;
  private final @Nullable Rows rows;
  private final ColumnNames names;
  private final Reading reading;

  /** An input that is stored by rows, and must be transposed. */
  public Input(Rows rows, ColumnNames names, Reading reading) {
    this(layout -> SparkSources.open(rows, layout), rows, names, reading);
  }

  /** An input that makes its own columns. */
  public Input(Function<Layout, ColumnSource> loader, ColumnNames names, Reading reading) {
    this(loader, null, names, reading);
  }

  private Input(
      Function<Layout, ColumnSource> loader,
      @Nullable Rows rows,
      ColumnNames names,
      Reading reading) {
    this.loader = loader;
    this.rows = rows;
    this.names = names;
    this.reading = reading;
  }

  /** Loads the matrix. The caller closes it, before this input. */
  public ColumnSource open(Layout layout) {
    ColumnSource source = reading.explaining(() -> loader.apply(layout));
    reading.loaded();
    return source;
  }

  /** One for each vector b, in order. */
  public List<Label> labels() {
    return names.encoding(new int[0]).labels();
  }

  /** The rows of an input that is stored by rows. */
  public Rows rows() {
    return Objects.requireNonNull(rows, "this input is stored by columns");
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
