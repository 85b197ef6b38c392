package sparksmop.internal.cli.predict;

import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import sparksmop.internal.loss.LossFamily;
import sparksmop.internal.loss.Metrics;
import sparksmop.internal.matrix.rows.LossFacts;
import sparksmop.internal.run.ModelClasses;
import sparksmop.internal.run.PredictionCells;

/** How one kind of model is compared with labels. */
public interface PredictionKind {
  /** That of any loss but a survival model's. */
  static PredictionKind of(LossFamily loss, ModelClasses classes) {
    if (classes.names().isEmpty()) {
      return new MeanPrediction(loss);
    }
    return loss.scoresEachClass()
        ? new ManyClassPrediction(classes)
        : new TwoClassPrediction(loss, classes);
  }

  /** The titles of the {@link #furtherCells}. */
  default List<String> furtherTitles() {
    return List.of();
  }

  /** What a row gets beside its {@link PredictionCells}, from its linear predictors. */
  default List<?> furtherCells(double[] scores, LossFacts facts, int row) {
    return List.of();
  }

  boolean isLabel(double value);

  /** A label as the loss codes it. */
  default double coded(double label) {
    return label;
  }

  /** What a cell is that fails {@link #isLabel}, as the end of a sentence. */
  String notALabel();

  /** Takes a row that has a label, and returns whether it has all else that scoring needs. */
  boolean score(double label, double[] scores, LossFacts facts, int row);

  /**
   * Whether the scored labels may be coded otherwise than the fit's, given that some are foreign.
   */
  default boolean mayBeRecoded() {
    return false;
  }

  /**
   * After the last row, of which so many were scored. The label has this place among the model's.
   */
  Metrics figures(JavaRDD<Predictions> all, int label, long scored);
}
