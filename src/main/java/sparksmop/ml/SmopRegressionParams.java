package sparksmop.ml;

import org.apache.spark.ml.param.BooleanParam;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.Param;
import sparksmop.internal.ml.ParamRules;
import sparksmop.internal.options.Options;

/** The Params of {@link SmopRegression} and its model. Not for implementing. */
public interface SmopRegressionParams extends SmopParams {
  default DoubleParam noiseSd() {
    return ParamRules.number(this, Options.NOISE_SD);
  }

  default double getNoiseSd() {
    return (double) getOrDefault(noiseSd());
  }

  default BooleanParam sqrtLasso() {
    return ParamRules.toggle(this, Options.SQRT_LASSO);
  }

  default boolean getSqrtLasso() {
    return (boolean) getOrDefault(sqrtLasso());
  }

  default DoubleParam sqrtLassoMu() {
    return ParamRules.number(this, Options.SQRT_LASSO_MU);
  }

  default double getSqrtLassoMu() {
    return (double) getOrDefault(sqrtLassoMu());
  }

  default BooleanParam refit() {
    return ParamRules.toggle(this, Options.REFIT);
  }

  default boolean getRefit() {
    return (boolean) getOrDefault(refit());
  }

  default Param<String> loss() {
    return ParamRules.text(this, Options.LOSS);
  }

  default String getLoss() {
    return getOrDefault(loss());
  }

  default Param<String> ties() {
    return ParamRules.text(this, Options.TIES);
  }

  default String getTies() {
    return getOrDefault(ties());
  }

  default Param<String> censorCol() {
    return ParamRules.text(this, Options.CENSOR_COL);
  }

  default String getCensorCol() {
    return getOrDefault(censorCol());
  }

  default Param<String> strataCol() {
    return ParamRules.text(this, Options.STRATA_COL);
  }

  default String getStrataCol() {
    return getOrDefault(strataCol());
  }
}
