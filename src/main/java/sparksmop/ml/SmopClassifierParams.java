package sparksmop.ml;

import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.Param;
import sparksmop.internal.ml.ParamRules;
import sparksmop.internal.options.Options;

/** The Params of {@link SmopClassifier} and its model. Not for implementing. */
public interface SmopClassifierParams extends SmopParams {
  default Param<String> rawPredictionCol() {
    return ParamRules.text(this, Options.RAW_PREDICTION_COL);
  }

  default String getRawPredictionCol() {
    return getOrDefault(rawPredictionCol());
  }

  default Param<String> probabilityCol() {
    return ParamRules.text(this, Options.PROBABILITY_COL);
  }

  default String getProbabilityCol() {
    return getOrDefault(probabilityCol());
  }

  default Param<String> classWeights() {
    return ParamRules.text(this, Options.CLASS_WEIGHTS);
  }

  default String getClassWeights() {
    return getOrDefault(classWeights());
  }

  default DoubleParam threshold() {
    return ParamRules.number(this, Options.THRESHOLD);
  }

  default double getThreshold() {
    return (double) getOrDefault(threshold());
  }
}
