package sparksmop.ml;

import java.util.Locale;
import org.apache.spark.ml.Estimator;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.Identifiable$;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import sparksmop.Data;
import sparksmop.InvalidInputException;
import sparksmop.PathSettings;
import sparksmop.Settings;
import sparksmop.Smop;
import sparksmop.Solution;
import sparksmop.Status;
import sparksmop.internal.ml.Columns;
import sparksmop.internal.ml.ParamRules;
import sparksmop.internal.ml.StageReader;
import sparksmop.internal.ml.StageWriter;
import sparksmop.internal.ml.VectorNames;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.PathResult;

/**
 * Sparse linear regression with a proof of optimality. By default it solves
 *
 * <pre>minimise Σ sd_j |x_j|  subject to  Σ w_i (b_i − a_i·x − intercept)² ≤ rho²</pre>
 *
 * <p>where sd_j is the sample standard deviation of column j and w_i the weight of row i.
 *
 * <p>Exactly one target says how closely to fit: rho, rhoRatio, noiseSd, lambdaValue, sqrtLasso or
 * sqrtLassoMu. Setting one, by its setter or in a ParamMap, clears the others.
 */
public final class SmopRegression extends Estimator<SmopRegressionModel>
    implements SmopRegressionParams, MLWritable {
  private static final long serialVersionUID = 1L;
  private static final Logger LOG = LoggerFactory.getLogger(SmopRegression.class);

  private final String uid;
  private @Nullable SmopRegressionModel warmStart;

  public SmopRegression() {
    this(Identifiable$.MODULE$.randomUID("SmopRegression"));
  }

  public SmopRegression(String uid) {
    this.uid = uid;
    ParamRules.setDefaults(this);
  }

  public static MLReader<SmopRegression> read() {
    return new StageReader<>(SmopRegression.class, (uid, saved) -> new SmopRegression(uid));
  }

  public static SmopRegression load(String path) {
    return read().load(path);
  }

  /**
   * Fits a model, and logs a warning if a limit stopped the solver first.
   *
   * @throws InvalidInputException for bad data or Params, or a rho that no model reaches
   */
  @Override
  public SmopRegressionModel fit(Dataset<?> dataset) {
    transformSchema(dataset.schema());
    FitResult result =
        (FitResult) Smop.solve(data(dataset), ParamRules.choices(this).target(), settings());
    if (result.status() == Status.INFEASIBLE) {
      throw new InvalidInputException(outOfReach(result));
    }
    warnUnlessConverged(result);
    return model(result, VectorNames.of(dataset.schema(), getFeaturesCol()));
  }

  /** Fits many values of rho on one cached matrix. The estimator's own target plays no part. */
  public SmopRegressionPath fitPath(Dataset<?> dataset, PathSettings pathSettings) {
    Columns.checkForFitting(this, dataset.schema());
    PathResult path = (PathResult) Smop.path(data(dataset), pathSettings, settings());
    if (path.results().isEmpty() && path.tail() != null) {
      throw new InvalidInputException(outOfReach(path.tail()));
    }
    path.results().forEach(this::warnUnlessConverged);
    VectorNames names = VectorNames.of(dataset.schema(), getFeaturesCol());
    return new SmopRegressionPath(path, names, copy(ParamMap.empty()));
  }

  /** Also checks the Params, so that a Pipeline fails before its first stage runs. */
  @Override
  public StructType transformSchema(StructType schema) {
    ParamRules.choices(this).target();
    settings();
    Columns.checkForFitting(this, schema);
    return Columns.withPrediction(this, schema);
  }

  @Override
  public SmopRegression copy(ParamMap extra) {
    SmopRegression copy = copyValues(new SmopRegression(uid), extra);
    ParamRules.clearDisplaced(copy, extra);
    copy.warmStart = warmStart;
    return copy;
  }

  @Override
  public MLWriter write() {
    return new StageWriter(this, null);
  }

  @Override
  public String uid() {
    return uid;
  }

  /** Starts from an earlier model on the same columns, or null for none. Not saved. */
  public SmopRegression setWarmStart(@Nullable SmopRegressionModel model) {
    warmStart = model;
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

  public SmopRegression setRho(double value) {
    return setTarget(rho(), value);
  }

  public SmopRegression setRhoRatio(double value) {
    return setTarget(rhoRatio(), value);
  }

  public SmopRegression setNoiseSd(double value) {
    return setTarget(noiseSd(), value);
  }

  public SmopRegression setLambdaValue(double value) {
    return setTarget(lambdaValue(), value);
  }

  public SmopRegression setSqrtLasso(boolean value) {
    return setTarget(sqrtLasso(), value);
  }

  public SmopRegression setSqrtLassoMu(double value) {
    return setTarget(sqrtLassoMu(), value);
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

  public SmopRegression setRootFinder(String value) {
    return with(rootFinder(), value);
  }

  SmopRegressionModel model(FitResult result, VectorNames names) {
    return copyValues(new SmopRegressionModel(uid, result, names), ParamMap.empty())
        .setParent(this);
  }

  private <T> SmopRegression with(Param<T> param, T value) {
    set(param, value);
    return this;
  }

  private SmopRegression setTarget(Param<Object> target, Object value) {
    set(target, value);
    ParamRules.clearDisplaced(this, new ParamMap().put(target, value));
    return this;
  }

  private Data data(Dataset<?> dataset) {
    return Columns.weighted(this)
        ? Data.of(dataset.toDF(), getFeaturesCol(), getLabelCol(), getWeightCol())
        : Data.of(dataset.toDF(), getFeaturesCol(), getLabelCol());
  }

  private Settings settings() {
    Settings settings =
        ParamRules.choices(this).settings().withProgress(pass -> LOG.info("{}: {}", uid, pass));
    return warmStart == null ? settings : settings.withWarmStart(warmStart.asStart());
  }

  private void warnUnlessConverged(Solution solution) {
    if (solution.status() == Status.NOT_CONVERGED) {
      LOG.warn(
          "{} did not converge: after {} passes the relative gap is {} and the residual norm is {}"
              + " for rho {}. The model is the best iterate; raise maxIter, timeLimit or tol.",
          uid,
          solution.passes(),
          solution.relativeGap(),
          solution.residualNorm(),
          solution.rho());
    }
  }

  private static String outOfReach(FitResult result) {
    return String.format(
        Locale.ROOT,
        "rho %.7g is out of reach: the smallest residual norm of any model is %.7g (rhoRatio %.7g)."
            + " Ask for more than that, or add features.",
        result.rho(),
        result.residualNorm(),
        result.residualNorm() / result.proof().labelNorm());
  }
}
