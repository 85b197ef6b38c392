package sparksmop.ml;

import java.util.List;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.Identifiable$;
import org.apache.spark.ml.util.MLReader;
import sparksmop.internal.ml.saved.StageReader;
import sparksmop.internal.options.Options;
import sparksmop.internal.stage.Training;

/**
 * A {@link SmopRegression} that chooses its own rho, by cross-validating a path on one cached
 * matrix. The folds depend on the rows and the seed, and not on the partitions. It takes no target.
 */
public final class SmopRegressionCV extends SmopRegression implements SmopValidationParams {
  private static final long serialVersionUID = 1L;

  public SmopRegressionCV() {
    this(Identifiable$.MODULE$.randomUID("SmopRegressionCV"));
  }

  public SmopRegressionCV(String uid) {
    super(uid);
    setDefault(numFolds(), Options.USUAL_FOLDS);
  }

  public static MLReader<SmopRegression> read() {
    return new StageReader<>(
        SmopRegressionCV.class, (uid, saved) -> new SmopRegressionCV(uid), stage -> stage);
  }

  public static SmopRegressionCV load(String path) {
    return (SmopRegressionCV) read().load(path);
  }

  @Override
  List<SmopRegressionModel> fitEach(Training training, List<ParamMap> columns) {
    return chosenModels(training, columns, this::createPath);
  }

  @Override
  public SmopRegressionCV copy(ParamMap extra) {
    return copyInto(new SmopRegressionCV(uid()), extra);
  }

  public SmopRegressionCV setNumFolds(int value) {
    return with(numFolds(), value);
  }

  public SmopRegressionCV setSeed(long value) {
    return with(seed(), value);
  }

  public SmopRegressionCV setPoint(String value) {
    return with(point(), value);
  }

  public SmopRegressionCV setScore(String value) {
    return with(score(), value);
  }

  public SmopRegressionCV setRepeats(int value) {
    return with(repeats(), value);
  }

  public SmopRegressionCV setMaxNonZeros(int value) {
    return with(maxNonZeros(), value);
  }

  public SmopRegressionCV setRhoRatios(double[] value) {
    return with(rhoRatios(), value.clone());
  }

  public SmopRegressionCV setLambdas(double[] value) {
    return with(lambdas(), value.clone());
  }

  public SmopRegressionCV setL1Ratios(double[] value) {
    return with(l1Ratios(), value.clone());
  }

  private <T> SmopRegressionCV with(Param<T> param, T value) {
    set(param, value);
    return this;
  }
}
