package sparksmop.internal.io;

import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import sparksmop.internal.io.source.KeyedBlock;
import sparksmop.internal.io.source.Reading;

/** Rows to predict, in the input's order. */
public final class PredictionInput implements AutoCloseable {
  private final JavaRDD<KeyedBlock> blocks;
  private final boolean hasIds;
  private final Reading reading;

  public PredictionInput(JavaRDD<KeyedBlock> blocks, boolean hasIds, Reading reading) {
    this.blocks = blocks;
    this.hasIds = hasIds;
    this.reading = reading;
  }

  /** The columns that the model uses, under its numbers. A missing label is NaN. */
  public JavaRDD<KeyedBlock> blocks() {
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
