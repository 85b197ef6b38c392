package sparksmop.ml;

import org.apache.spark.ml.util.MLReader;
import sparksmop.internal.ml.saved.StageReader;
import sparksmop.internal.stage.TrainedPath;

/** The path of a {@link SmopRegression}. */
public final class SmopRegressionPath extends SmopPath<SmopRegressionModel> {
  SmopRegressionPath(TrainedPath trained, SmopRegression estimator) {
    super(trained, estimator);
  }

  public static MLReader<SmopRegressionPath> read() {
    return new StageReader<>(
        SmopRegressionPath.class,
        (uid, saved) ->
            new SmopRegressionPath(TrainedPath.fromJson(saved), new SmopRegression(uid)),
        path -> path.estimator);
  }

  public static SmopRegressionPath load(String path) {
    return read().load(path);
  }

  /**
   * A name for each feature, such as a CountVectorizer's vocabulary. Only those in use are kept.
   */
  public SmopRegressionPath setFeatureNames(String[] names) {
    trained = trained.named(names);
    return this;
  }

  // Programs compiled against the first release link to these three by their return type.

  @Override
  public SmopRegressionModel model(int point) {
    return super.model(point);
  }

  @Override
  public SmopRegressionModel bestModel() {
    return super.bestModel();
  }

  @Override
  public SmopRegressionModel oneStandardErrorModel() {
    return super.oneStandardErrorModel();
  }
}
