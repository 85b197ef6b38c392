package sparksmop.internal.spark;

import java.util.IntSummaryStatistics;
import org.apache.spark.api.java.JavaRDD;
import sparksmop.InvalidInputException;
import sparksmop.internal.matrix.PhraseSpan;
import sparksmop.internal.matrix.rows.RowBlock;

/**
 * Input on its way to being transposed. The matrix is as wide as its widest block. A task that
 * meets bad input throws InvalidInputException.
 *
 * @param stableOrder whether a recomputed partition is sure to hold the same rows in the same order
 * @param sameWidth whether partitions of different widths are an error
 */
public record Rows(
    JavaRDD<RowBlock> blocks, boolean stableOrder, boolean sameWidth, PhraseSpan phrases) {

  public Rows(JavaRDD<RowBlock> blocks, boolean stableOrder) {
    this(blocks, stableOrder, false, PhraseSpan.NONE);
  }

  public static void requireOneWidth(IntSummaryStatistics widths) {
    if (widths.getMin() < widths.getMax()) {
      throw new InvalidInputException(
          "some rows have %s features and others %s; give every row the same number"
              .formatted(widths.getMin(), widths.getMax()));
    }
  }
}
