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
 * A {@link SmopClassifier} that chooses its own rho, by cross-validating a path on one cached
 * matrix. The folds depend on the rows and the seed, and not on the partitions. It takes no target.
 */
public final class SmopClassifierCV extends SmopClassifier implements SmopValidationParams {
  private static final long serialVersionUID = 1L;

  public SmopClassifierCV() {
    this(Identifiable$.MODULE$.randomUID("SmopClassifierCV"));
  }

  public SmopClassifierCV(String uid) {
    super(uid);
    setDefault(numFolds(), Options.USUAL_FOLDS);
  }

  public static MLReader<SmopClassifier> read() {
    return new StageReader<>(
        SmopClassifierCV.class, (uid, saved) -> new SmopClassifierCV(uid), stage -> stage);
  }

  public static SmopClassifierCV load(String path) {
    return (SmopClassifierCV) read().load(path);
  }

  @Override
  List<SmopClassifierModel> fitEach(Training training, List<ParamMap> columns) {
    return chosenModels(training, columns, this::createPath);
  }

  @Override
  public SmopClassifierCV copy(ParamMap extra) {
    return copyInto(new SmopClassifierCV(uid()), extra);
  }

  public SmopClassifierCV setNumFolds(int value) {
    return with(numFolds(), value);
  }

  public SmopClassifierCV setSeed(long value) {
    return with(seed(), value);
  }

  public SmopClassifierCV setPoint(String value) {
    return with(point(), value);
  }

  public SmopClassifierCV setScore(String value) {
    return with(score(), value);
  }

  public SmopClassifierCV setRepeats(int value) {
    return with(repeats(), value);
  }

  public SmopClassifierCV setMaxNonZeros(int value) {
    return with(maxNonZeros(), value);
  }

  public SmopClassifierCV setRhoRatios(double[] value) {
    return with(rhoRatios(), value.clone());
  }

  public SmopClassifierCV setLambdas(double[] value) {
    return with(lambdas(), value.clone());
  }

  public SmopClassifierCV setL1Ratios(double[] value) {
    return with(l1Ratios(), value.clone());
  }

  private <T> SmopClassifierCV with(Param<T> param, T value) {
    set(param, value);
    return this;
  }
}
