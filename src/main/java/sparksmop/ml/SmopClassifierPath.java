package sparksmop.ml;

import org.apache.spark.ml.util.MLReader;
import sparksmop.internal.ml.saved.StageReader;
import sparksmop.internal.stage.TrainedPath;

/** The path of a {@link SmopClassifier}. */
public final class SmopClassifierPath extends SmopPath<SmopClassifierModel> {
  SmopClassifierPath(TrainedPath trained, SmopClassifier estimator) {
    super(trained, estimator);
  }

  public static MLReader<SmopClassifierPath> read() {
    return new StageReader<>(
        SmopClassifierPath.class,
        (uid, saved) ->
            new SmopClassifierPath(TrainedPath.fromJson(saved), new SmopClassifier(uid)),
        path -> path.estimator);
  }

  public static SmopClassifierPath load(String path) {
    return read().load(path);
  }

  /**
   * A name for each feature, such as a CountVectorizer's vocabulary. Only those in use are kept.
   */
  public SmopClassifierPath setFeatureNames(String[] names) {
    trained = trained.named(names);
    return this;
  }
}
