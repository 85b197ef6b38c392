package sparksmop.ml;

import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.Identifiable$;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.sql.Dataset;
import org.jspecify.annotations.Nullable;
import sparksmop.PathSettings;
import sparksmop.internal.ml.ParamRules;
import sparksmop.internal.ml.saved.StageReader;
import sparksmop.internal.stage.ModelData;
import sparksmop.internal.stage.Trained;
import sparksmop.internal.stage.TrainedPath;

/**
 * Sparse logistic or multinomial regression with a proof of optimality. By default it solves
 *
 * <pre>minimise Σ sd_j |x_j|  subject to  deviance(x, intercept) ≤ rho²</pre>
 *
 * <p>Of two values of the label, the larger is the positive class. More must be whole numbers, and
 * then each has its own coefficients, under the multinomial loss. Exactly one target says how
 * closely to fit: rho, rhoRatio or lambdaValue. Setting one clears the others.
 */
public sealed class SmopClassifier extends SmopEstimator<SmopClassifierModel>
    implements SmopClassifierParams permits SmopClassifierCV {
  private static final long serialVersionUID = 1L;

  public SmopClassifier() {
    this(Identifiable$.MODULE$.randomUID("SmopClassifier"));
  }

  @SuppressWarnings("this-escape") // A subclass makes its Params on demand, from the uid alone.
  public SmopClassifier(String uid) {
    super(uid);
    ParamRules.setDefaults(this);
  }

  public static MLReader<SmopClassifier> read() {
    return new StageReader<>(
        SmopClassifier.class, (uid, saved) -> new SmopClassifier(uid), stage -> stage);
  }

  public static SmopClassifier load(String path) {
    return read().load(path);
  }

  /** Fits the path that the data calls for, from the empty model down, with no validation. */
  public SmopClassifierPath fitPath(Dataset<?> dataset) {
    return fitPath(dataset, PathSettings.adaptive());
  }

  /** Fits many values of rho on one cached matrix. The estimator's own target plays no part. */
  public SmopClassifierPath fitPath(Dataset<?> dataset, PathSettings pathSettings) {
    return createPath(
        training(dataset, List.of(getLabelCol())).path(pathSettings).get(0), ParamMap.empty());
  }

  /** The same for each of several labels, with one load and shared scans. */
  public List<SmopClassifierPath> fitPaths(
      Dataset<?> dataset, PathSettings pathSettings, List<String> labelCols) {
    List<TrainedPath> paths = training(dataset, labelCols).path(pathSettings);
    return IntStream.range(0, paths.size())
        .mapToObj(i -> createPath(paths.get(i), forLabel(labelCols.get(i))))
        .toList();
  }

  /** The path for data as {@link #fitColumns} takes it. */
  public SmopClassifierPath fitColumnsPath(
      Dataset<?> dataset,
      String nameCol,
      String valuesCol,
      double[] labels,
      PathSettings pathSettings) {
    return createPath(
        training(dataset, nameCol, valuesCol, labels).path(pathSettings).get(0), ParamMap.empty());
  }

  @Override
  public SmopClassifier copy(ParamMap extra) {
    return copyInto(new SmopClassifier(uid()), extra);
  }

  /** Starts from an earlier model on the same columns, or null for none. Not saved. */
  public SmopClassifier setWarmStart(@Nullable SmopClassifierModel model) {
    return setWarmStarts(model == null ? List.of() : List.of(model));
  }

  /** A start for each label, as {@link #fitLabels} returns them. Not saved. */
  public SmopClassifier setWarmStarts(List<SmopClassifierModel> models) {
    warmStarts = List.copyOf(models);
    return this;
  }

  /** A name for each feature, such as a CountVectorizer's vocabulary, or null. Not saved. */
  public SmopClassifier setFeatureNames(String @Nullable [] names) {
    featureNames = names == null ? null : names.clone();
    return this;
  }

  public SmopClassifier setFeaturesCol(String value) {
    return with(featuresCol(), value);
  }

  public SmopClassifier setLabelCol(String value) {
    return with(labelCol(), value);
  }

  public SmopClassifier setPredictionCol(String value) {
    return with(predictionCol(), value);
  }

  public SmopClassifier setRawPredictionCol(String value) {
    return with(rawPredictionCol(), value);
  }

  public SmopClassifier setProbabilityCol(String value) {
    return with(probabilityCol(), value);
  }

  public SmopClassifier setThreshold(double value) {
    return with(threshold(), value);
  }

  public SmopClassifier setClassWeights(String value) {
    return with(classWeights(), value);
  }

  public SmopClassifier setWeightCol(String value) {
    return with(weightCol(), value);
  }

  public SmopClassifier setFoldByCol(String value) {
    return with(foldByCol(), value);
  }

  public SmopClassifier setTimeByCol(String value) {
    return with(timeByCol(), value);
  }

  public SmopClassifier setTextCol(String value) {
    return with(textCol(), value);
  }

  public SmopClassifier setNgrams(int value) {
    return with(ngrams(), value);
  }

  public SmopClassifier setTokens(String value) {
    return with(tokens(), value);
  }

  public SmopClassifier setPhraseValue(String value) {
    return with(phraseValue(), value);
  }

  public SmopClassifier setMinDocuments(int value) {
    return with(minDocuments(), value);
  }

  public SmopClassifier setStandardizeText(boolean value) {
    return with(standardizeText(), value);
  }

  public SmopClassifier setOffsetCol(String value) {
    return with(offsetCol(), value);
  }

  public SmopClassifier setRho(double value) {
    return with(rho(), value);
  }

  public SmopClassifier setRhoRatio(double value) {
    return with(rhoRatio(), value);
  }

  public SmopClassifier setLambdaValue(double value) {
    return with(lambdaValue(), value);
  }

  public SmopClassifier setPenalty(String value) {
    return with(penalty(), value);
  }

  public SmopClassifier setSlopeSequence(String value) {
    return with(slopeSequence(), value);
  }

  public SmopClassifier setSlopeQ(double value) {
    return with(slopeQ(), value);
  }

  public SmopClassifier setSlopeSpread(double value) {
    return with(slopeSpread(), value);
  }

  public SmopClassifier setSlopeWeights(double[] value) {
    return with(slopeWeights(), value.clone());
  }

  public SmopClassifier setGroupSize(int value) {
    return with(groupSize(), value);
  }

  public SmopClassifier setGroups(int[] value) {
    return with(groups(), value.clone());
  }

  public SmopClassifier setGroupWeights(double[] value) {
    return with(groupWeights(), value.clone());
  }

  public SmopClassifier setL1Ratio(double value) {
    return with(l1Ratio(), value);
  }

  public SmopClassifier setScaleRidge(boolean value) {
    return with(scaleRidge(), value);
  }

  public SmopClassifier setPenaltyWeights(double[] value) {
    return with(penaltyWeights(), value.clone());
  }

  public SmopClassifier setFitIntercept(boolean value) {
    return with(fitIntercept(), value);
  }

  public SmopClassifier setStandardization(boolean value) {
    return with(standardization(), value);
  }

  public SmopClassifier setNonNegative(boolean value) {
    return with(nonNegative(), value);
  }

  public SmopClassifier setPolyDegree(int value) {
    return with(polyDegree(), value);
  }

  public SmopClassifier setTol(double value) {
    return with(tol(), value);
  }

  public SmopClassifier setMaxIter(int value) {
    return with(maxIter(), value);
  }

  public SmopClassifier setTimeLimit(double value) {
    return with(timeLimit(), value);
  }

  public SmopClassifier setSolver(String value) {
    return with(solver(), value);
  }

  public SmopClassifier setRootFinder(String value) {
    return with(rootFinder(), value);
  }

  public SmopClassifier setResultFolder(String value) {
    return with(resultFolder(), value);
  }

  public SmopClassifier setOverwrite(boolean value) {
    return with(overwrite(), value);
  }

  public SmopClassifier setRestart(boolean value) {
    return with(restart(), value);
  }

  public SmopClassifier setCheckpointSeconds(double value) {
    return with(checkpointSeconds(), value);
  }

  @Override
  SmopClassifierModel create(ModelData data, Trained trained) {
    return new SmopClassifierModel(uid(), data, trained);
  }

  /** A path keeps no Params of validation, so its estimator is always a plain one. */
  SmopClassifierPath createPath(TrainedPath trained, ParamMap extra) {
    return new SmopClassifierPath(trained, copyInto(new SmopClassifier(uid()), extra));
  }

  private <T> SmopClassifier with(Param<T> param, T value) {
    choose(param, value);
    return this;
  }
}
