package sparksmop.internal.io.source;

import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import sparksmop.internal.matrix.rows.RowBlock;

/** Rows to predict, in the input's order. */
public final class PredictionInput implements AutoCloseable {
  private final JavaRDD<RowBlock> blocks;
  private final boolean hasIds;
  private final Reading reading;

  public PredictionInput(JavaRDD<RowBlock> blocks, boolean hasIds, Reading reading) {
    this.blocks = blocks;
    this.hasIds = hasIds;
    this.reading = reading;
  }

  /** The columns that the model uses, under its numbers. A missing label is NaN. */
  public JavaRDD<RowBlock> blocks() {
    return blocks;
  }

  public boolean hasIds() {
    return hasIds;
  }

  /** What was assumed or passed over, for the user to see. */
  public List<String> notes() {
    return reading.notes();
  }

  @Override
  public void close() {
    reading.release();
  }
}
