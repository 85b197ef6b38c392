package sparksmop.internal.model.validation;

import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.Map;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.loss.LossFamily;
import sparksmop.internal.loss.Metrics;
import sparksmop.internal.matrix.rows.Part;

/**
 * The parts of a split for one label, and how a model does on the test rows. The counts are of the
 * rows that have the label and a positive weight.
 *
 * @param validationVariance of the label, against which the validation error gives an R squared
 * @param test empty without test rows
 */
public record SplitScores(
    int trainRows, int validationRows, int testRows, double validationVariance, Metrics test)
    implements Serializable {

  /** From every row's part, weight, coded label and linear predictor. */
  public static SplitScores of(
      long[] parts, double[] weights, double[] labels, double[] predictors, LossFamily loss) {
    double[] validation = Part.VALIDATION.weights(parts, weights);
    double[] test = Part.TEST.weights(parts, weights);
    int testRows = Vectors.support(test).length;
    return new SplitScores(
        Vectors.support(Part.TRAIN.weights(parts, weights)).length,
        Vectors.support(validation).length,
        testRows,
        Metrics.variance(labels, validation),
        testRows == 0 ? Metrics.NONE : loss.metrics(labels, predictors, test));
  }

  /** Under their names in a summary. */
  public Map<String, Object> byName() {
    Map<String, Integer> rows = new LinkedHashMap<>();
    rows.put("trainRows", trainRows);
    rows.put("validationRows", validationRows);
    rows.put("testRows", testRows);
    Map<String, Object> named = new LinkedHashMap<>(Map.of("split", rows));
    if (testRows > 0) {
      named.put("test", test.byName());
    }
    return named;
  }
}
