package sparksmop.ml;

import org.apache.spark.ml.param.BooleanParam;
import org.apache.spark.ml.param.DoubleParam;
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
}
