package sparksmop.ml;

import org.apache.spark.ml.param.DoubleArrayParam;
import org.apache.spark.ml.param.IntParam;
import org.apache.spark.ml.param.LongParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;
import sparksmop.internal.ml.ParamRules;
import sparksmop.internal.options.Options;

/** The Params of the estimators that choose their own point. Not for implementing. */
public interface SmopValidationParams extends Params {
  default IntParam numFolds() {
    return ParamRules.integer(this, Options.FOLDS);
  }

  default int getNumFolds() {
    return (int) getOrDefault(numFolds());
  }

  default LongParam seed() {
    return ParamRules.whole(this, Options.SEED);
  }

  default long getSeed() {
    return (long) getOrDefault(seed());
  }

  default Param<String> point() {
    return ParamRules.text(this, Options.POINT);
  }

  default String getPoint() {
    return getOrDefault(point());
  }

  default Param<String> score() {
    return ParamRules.text(this, Options.SCORE);
  }

  default String getScore() {
    return getOrDefault(score());
  }

  default IntParam repeats() {
    return ParamRules.integer(this, Options.REPEATS);
  }

  default int getRepeats() {
    return (int) getOrDefault(repeats());
  }

  default IntParam maxNonZeros() {
    return ParamRules.integer(this, Options.MAX_NON_ZEROS);
  }

  default int getMaxNonZeros() {
    return (int) getOrDefault(maxNonZeros());
  }

  default DoubleArrayParam rhoRatios() {
    return ParamRules.numbers(this, Options.RHO_RATIOS);
  }

  default double[] getRhoRatios() {
    return getOrDefault(rhoRatios()).clone();
  }

  default DoubleArrayParam lambdas() {
    return ParamRules.numbers(this, Options.LAMBDAS);
  }

  default double[] getLambdas() {
    return getOrDefault(lambdas()).clone();
  }

  default DoubleArrayParam l1Ratios() {
    return ParamRules.numbers(this, Options.L1_RATIOS);
  }

  default double[] getL1Ratios() {
    return getOrDefault(l1Ratios()).clone();
  }
}
