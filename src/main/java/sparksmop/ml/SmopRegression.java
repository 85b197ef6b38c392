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
 * Sparse linear regression with a proof of optimality. By default it solves
 *
 * <pre>minimise Σ sd_j |x_j|  subject to  Σ w_i (b_i − a_i·x − intercept)² ≤ rho²</pre>
 *
 * <p>where sd_j is the sample standard deviation of column j and w_i the weight of row i.
 *
 * <p>Exactly one target says how closely to fit: rho, rhoRatio, noiseSd, lambdaValue, sqrtLasso or
 * sqrtLassoMu. Setting one, by its setter or in a ParamMap, clears the others.
 *
 * <p>With the loss poisson it fits counts, and with cox times to an event, given a censorCol. The
 * deviance then takes the place of the sum of squares.
 */
public sealed class SmopRegression extends SmopEstimator<SmopRegressionModel>
    implements SmopRegressionParams permits SmopRegressionCV {
  private static final long serialVersionUID = 1L;

  public SmopRegression() {
    this(Identifiable$.MODULE$.randomUID("SmopRegression"));
  }

  @SuppressWarnings("this-escape") // A subclass makes its Params on demand, from the uid alone.
  public SmopRegression(String uid) {
    super(uid);
    ParamRules.setDefaults(this);
  }

  public static MLReader<SmopRegression> read() {
    return new StageReader<>(
        SmopRegression.class, (uid, saved) -> new SmopRegression(uid), stage -> stage);
  }

  public static SmopRegression load(String path) {
    return read().load(path);
  }

  @Override
  public SmopRegressionModel fit(Dataset<?> dataset) {
    return super.fit(dataset);
  }

  /** Fits the path that the data calls for, from the empty model down, with no validation. */
  public SmopRegressionPath fitPath(Dataset<?> dataset) {
    return fitPath(dataset, PathSettings.adaptive());
  }

  /** Fits many values of rho on one cached matrix. The estimator's own target plays no part. */
  public SmopRegressionPath fitPath(Dataset<?> dataset, PathSettings pathSettings) {
    return createPath(
        training(dataset, List.of(getLabelCol())).path(pathSettings).get(0), ParamMap.empty());
  }

  /** The same for each of several labels, with one load and shared scans. */
  public List<SmopRegressionPath> fitPaths(
      Dataset<?> dataset, PathSettings pathSettings, List<String> labelCols) {
    List<TrainedPath> paths = training(dataset, labelCols).path(pathSettings);
    return IntStream.range(0, paths.size())
        .mapToObj(i -> createPath(paths.get(i), forLabel(labelCols.get(i))))
        .toList();
  }

  /** The path for data as {@link #fitColumns} takes it. */
  public SmopRegressionPath fitColumnsPath(
      Dataset<?> dataset,
      String nameCol,
      String valuesCol,
      double[] labels,
      PathSettings pathSettings) {
    return createPath(
        training(dataset, nameCol, valuesCol, labels).path(pathSettings).get(0), ParamMap.empty());
  }

  @Override
  public SmopRegression copy(ParamMap extra) {
    return copyInto(new SmopRegression(uid()), extra);
  }

  /** Starts from an earlier model on the same columns, or null for none. Not saved. */
  public SmopRegression setWarmStart(@Nullable SmopRegressionModel model) {
    return setWarmStarts(model == null ? List.of() : List.of(model));
  }

  /** A start for each label, as {@link #fitLabels} returns them. Not saved. */
  public SmopRegression setWarmStarts(List<SmopRegressionModel> models) {
    warmStarts = List.copyOf(models);
    return this;
  }

  /** A name for each feature, such as a CountVectorizer's vocabulary, or null. Not saved. */
  public SmopRegression setFeatureNames(String @Nullable [] names) {
    featureNames = names == null ? null : names.clone();
    return this;
  }

  public SmopRegression setFeaturesCol(String value) {
    return with(featuresCol(), value);
  }

  public SmopRegression setLabelCol(String value) {
    return with(labelCol(), value);
  }

  public SmopRegression setPredictionCol(String value) {
    return with(predictionCol(), value);
  }

  public SmopRegression setWeightCol(String value) {
    return with(weightCol(), value);
  }

  public SmopRegression setFoldByCol(String value) {
    return with(foldByCol(), value);
  }

  public SmopRegression setTimeByCol(String value) {
    return with(timeByCol(), value);
  }

  public SmopRegression setTextCol(String value) {
    return with(textCol(), value);
  }

  public SmopRegression setNgrams(int value) {
    return with(ngrams(), value);
  }

  public SmopRegression setTokens(String value) {
    return with(tokens(), value);
  }

  public SmopRegression setPhraseValue(String value) {
    return with(phraseValue(), value);
  }

  public SmopRegression setMinDocuments(int value) {
    return with(minDocuments(), value);
  }

  public SmopRegression setStandardizeText(boolean value) {
    return with(standardizeText(), value);
  }

  public SmopRegression setOffsetCol(String value) {
    return with(offsetCol(), value);
  }

  public SmopRegression setLoss(String value) {
    return with(loss(), value);
  }

  public SmopRegression setTies(String value) {
    return with(ties(), value);
  }

  public SmopRegression setCensorCol(String value) {
    return with(censorCol(), value);
  }

  public SmopRegression setStrataCol(String value) {
    return with(strataCol(), value);
  }

  public SmopRegression setRho(double value) {
    return with(rho(), value);
  }

  public SmopRegression setRhoRatio(double value) {
    return with(rhoRatio(), value);
  }

  public SmopRegression setNoiseSd(double value) {
    return with(noiseSd(), value);
  }

  public SmopRegression setLambdaValue(double value) {
    return with(lambdaValue(), value);
  }

  public SmopRegression setSqrtLasso(boolean value) {
    return with(sqrtLasso(), value);
  }

  public SmopRegression setSqrtLassoMu(double value) {
    return with(sqrtLassoMu(), value);
  }

  public SmopRegression setPenalty(String value) {
    return with(penalty(), value);
  }

  public SmopRegression setSlopeSequence(String value) {
    return with(slopeSequence(), value);
  }

  public SmopRegression setSlopeQ(double value) {
    return with(slopeQ(), value);
  }

  public SmopRegression setSlopeSpread(double value) {
    return with(slopeSpread(), value);
  }

  public SmopRegression setSlopeWeights(double[] value) {
    return with(slopeWeights(), value.clone());
  }

  public SmopRegression setGroupSize(int value) {
    return with(groupSize(), value);
  }

  public SmopRegression setGroups(int[] value) {
    return with(groups(), value.clone());
  }

  public SmopRegression setGroupWeights(double[] value) {
    return with(groupWeights(), value.clone());
  }

  public SmopRegression setL1Ratio(double value) {
    return with(l1Ratio(), value);
  }

  public SmopRegression setScaleRidge(boolean value) {
    return with(scaleRidge(), value);
  }

  public SmopRegression setPenaltyWeights(double[] value) {
    return with(penaltyWeights(), value.clone());
  }

  public SmopRegression setFitIntercept(boolean value) {
    return with(fitIntercept(), value);
  }

  public SmopRegression setStandardization(boolean value) {
    return with(standardization(), value);
  }

  public SmopRegression setNonNegative(boolean value) {
    return with(nonNegative(), value);
  }

  public SmopRegression setPolyDegree(int value) {
    return with(polyDegree(), value);
  }

  public SmopRegression setRefit(boolean value) {
    return with(refit(), value);
  }

  public SmopRegression setTol(double value) {
    return with(tol(), value);
  }

  public SmopRegression setMaxIter(int value) {
    return with(maxIter(), value);
  }

  public SmopRegression setTimeLimit(double value) {
    return with(timeLimit(), value);
  }

  public SmopRegression setSolver(String value) {
    return with(solver(), value);
  }

  public SmopRegression setRootFinder(String value) {
    return with(rootFinder(), value);
  }

  public SmopRegression setResultFolder(String value) {
    return with(resultFolder(), value);
  }

  public SmopRegression setOverwrite(boolean value) {
    return with(overwrite(), value);
  }

  public SmopRegression setRestart(boolean value) {
    return with(restart(), value);
  }

  public SmopRegression setCheckpointSeconds(double value) {
    return with(checkpointSeconds(), value);
  }

  @Override
  SmopRegressionModel create(ModelData data, Trained trained) {
    return new SmopRegressionModel(uid(), data, trained);
  }

  /** A path keeps no Params of validation, so its estimator is always a plain one. */
  SmopRegressionPath createPath(TrainedPath trained, ParamMap extra) {
    return new SmopRegressionPath(trained, copyInto(new SmopRegression(uid()), extra));
  }

  private <T> SmopRegression with(Param<T> param, T value) {
    choose(param, value);
    return this;
  }
}
