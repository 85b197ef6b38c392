package sparksmop.internal.cli.predict;

import java.util.List;
import java.util.Map;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.loss.LossFamily;
import sparksmop.internal.loss.Metrics;
import sparksmop.internal.loss.cox.Baseline;
import sparksmop.internal.matrix.rows.LossFacts;

/** What one kind of model writes for a row, and how it is compared with labels. */
public interface PredictionKind {
  /** That of a loss. A survival model gets its risks, and no chances of survival. */
  static PredictionKind of(LossFamily loss, ModelClasses classes) {
    if (!classes.names().isEmpty()) {
      return loss.scoresEachClass()
          ? new ManyClassPrediction(classes)
          : new TwoClassPrediction(loss, classes);
    }
    return loss.isSurvival()
        ? new SurvivalPrediction(loss, 1, List.of(), new Baseline(Map.of()))
        : new MeanPrediction(loss);
  }

  /** The titles of the {@link #cells}; with a label's name where there are several. */
  List<String> titles(@Nullable String label);

  /** From a row's linear predictors. */
  List<?> cells(double[] scores, LossFacts facts, int row);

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
