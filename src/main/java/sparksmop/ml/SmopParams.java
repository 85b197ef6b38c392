package sparksmop.ml;

import org.apache.spark.ml.param.BooleanParam;
import org.apache.spark.ml.param.DoubleArrayParam;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.IntArrayParam;
import org.apache.spark.ml.param.IntParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;
import sparksmop.internal.ml.ParamRules;
import sparksmop.internal.options.Options;

/**
 * The Params that all estimators and models have. Not for implementing: later releases may add
 * methods.
 *
 * <p>Params are equal when their owner's uid and their name are, so each is made on demand.
 */
public interface SmopParams extends Params {
  default Param<String> featuresCol() {
    return ParamRules.text(this, Options.FEATURES_COL);
  }

  default String getFeaturesCol() {
    return getOrDefault(featuresCol());
  }

  default Param<String> labelCol() {
    return ParamRules.text(this, Options.LABEL_COL);
  }

  default String getLabelCol() {
    return getOrDefault(labelCol());
  }

  default Param<String> predictionCol() {
    return ParamRules.text(this, Options.PREDICTION_COL);
  }

  default String getPredictionCol() {
    return getOrDefault(predictionCol());
  }

  default Param<String> weightCol() {
    return ParamRules.text(this, Options.WEIGHT_COL);
  }

  default String getWeightCol() {
    return getOrDefault(weightCol());
  }

  default Param<String> foldByCol() {
    return ParamRules.text(this, Options.FOLD_BY_COL);
  }

  default String getFoldByCol() {
    return getOrDefault(foldByCol());
  }

  default Param<String> timeByCol() {
    return ParamRules.text(this, Options.TIME_BY_COL);
  }

  default String getTimeByCol() {
    return getOrDefault(timeByCol());
  }

  /** A features column is read beside it if there is one, unless featuresCol is empty. */
  default Param<String> textCol() {
    return ParamRules.text(this, Options.TEXT_COL);
  }

  default String getTextCol() {
    return getOrDefault(textCol());
  }

  default IntParam ngrams() {
    return ParamRules.integer(this, Options.NGRAMS);
  }

  default int getNgrams() {
    return (int) getOrDefault(ngrams());
  }

  default Param<String> tokens() {
    return ParamRules.text(this, Options.TOKENS);
  }

  default String getTokens() {
    return getOrDefault(tokens());
  }

  default Param<String> phraseValue() {
    return ParamRules.text(this, Options.PHRASE_VALUE);
  }

  default String getPhraseValue() {
    return getOrDefault(phraseValue());
  }

  default IntParam minDocuments() {
    return ParamRules.integer(this, Options.MIN_DOCUMENTS);
  }

  default int getMinDocuments() {
    return (int) getOrDefault(minDocuments());
  }

  default BooleanParam standardizeText() {
    return ParamRules.toggle(this, Options.STANDARDIZE_TEXT);
  }

  default boolean getStandardizeText() {
    return (boolean) getOrDefault(standardizeText());
  }

  default BooleanParam scaleRidge() {
    return ParamRules.toggle(this, Options.SCALE_RIDGE);
  }

  default boolean getScaleRidge() {
    return (boolean) getOrDefault(scaleRidge());
  }

  default DoubleParam rho() {
    return ParamRules.number(this, Options.RHO);
  }

  default double getRho() {
    return (double) getOrDefault(rho());
  }

  default DoubleParam rhoRatio() {
    return ParamRules.number(this, Options.RHO_RATIO);
  }

  default double getRhoRatio() {
    return (double) getOrDefault(rhoRatio());
  }

  default DoubleParam lambdaValue() {
    return ParamRules.number(this, Options.LAMBDA);
  }

  default double getLambdaValue() {
    return (double) getOrDefault(lambdaValue());
  }

  default Param<String> penalty() {
    return ParamRules.text(this, Options.PENALTY);
  }

  default String getPenalty() {
    return getOrDefault(penalty());
  }

  default Param<String> slopeSequence() {
    return ParamRules.text(this, Options.SLOPE_SEQUENCE);
  }

  default String getSlopeSequence() {
    return getOrDefault(slopeSequence());
  }

  default DoubleParam slopeQ() {
    return ParamRules.number(this, Options.SLOPE_Q);
  }

  default double getSlopeQ() {
    return (double) getOrDefault(slopeQ());
  }

  default DoubleParam slopeSpread() {
    return ParamRules.number(this, Options.SLOPE_SPREAD);
  }

  default double getSlopeSpread() {
    return (double) getOrDefault(slopeSpread());
  }

  default DoubleArrayParam slopeWeights() {
    return ParamRules.numbers(this, Options.SLOPE_WEIGHTS);
  }

  default double[] getSlopeWeights() {
    return getOrDefault(slopeWeights());
  }

  default IntParam groupSize() {
    return ParamRules.integer(this, Options.GROUP_SIZE);
  }

  default int getGroupSize() {
    return (int) getOrDefault(groupSize());
  }

  default IntArrayParam groups() {
    return ParamRules.integers(this, Options.GROUPS);
  }

  default int[] getGroups() {
    return getOrDefault(groups());
  }

  default DoubleArrayParam groupWeights() {
    return ParamRules.numbers(this, Options.GROUP_WEIGHTS);
  }

  default double[] getGroupWeights() {
    return getOrDefault(groupWeights());
  }

  default DoubleParam l1Ratio() {
    return ParamRules.number(this, Options.L1_RATIO);
  }

  default double getL1Ratio() {
    return (double) getOrDefault(l1Ratio());
  }

  default DoubleArrayParam penaltyWeights() {
    return ParamRules.numbers(this, Options.PENALTY_WEIGHTS);
  }

  default double[] getPenaltyWeights() {
    return getOrDefault(penaltyWeights());
  }

  default BooleanParam fitIntercept() {
    return ParamRules.toggle(this, Options.INTERCEPT);
  }

  default boolean getFitIntercept() {
    return (boolean) getOrDefault(fitIntercept());
  }

  default BooleanParam standardization() {
    return ParamRules.toggle(this, Options.STANDARDIZE);
  }

  default boolean getStandardization() {
    return (boolean) getOrDefault(standardization());
  }

  default BooleanParam nonNegative() {
    return ParamRules.toggle(this, Options.NON_NEGATIVE);
  }

  default boolean getNonNegative() {
    return (boolean) getOrDefault(nonNegative());
  }

  default IntParam polyDegree() {
    return ParamRules.integer(this, Options.POLY_DEGREE);
  }

  default int getPolyDegree() {
    return (int) getOrDefault(polyDegree());
  }

  default DoubleParam tol() {
    return ParamRules.number(this, Options.TOL);
  }

  default double getTol() {
    return (double) getOrDefault(tol());
  }

  default IntParam maxIter() {
    return ParamRules.integer(this, Options.MAX_ITER);
  }

  default int getMaxIter() {
    return (int) getOrDefault(maxIter());
  }

  default DoubleParam timeLimit() {
    return ParamRules.number(this, Options.TIME_LIMIT);
  }

  default double getTimeLimit() {
    return (double) getOrDefault(timeLimit());
  }

  /** "smop" is the paper's method alone. "auto" prefers Newton continuation along a path. */
  default Param<String> solver() {
    return ParamRules.text(this, Options.SOLVER);
  }

  default String getSolver() {
    return getOrDefault(solver());
  }

  default Param<String> rootFinder() {
    return ParamRules.text(this, Options.ROOT_FINDER);
  }

  default String getRootFinder() {
    return getOrDefault(rootFinder());
  }

  default Param<String> offsetCol() {
    return ParamRules.text(this, Options.OFFSET_COL);
  }

  default String getOffsetCol() {
    return getOrDefault(offsetCol());
  }

  default Param<String> resultFolder() {
    return ParamRules.text(this, Options.RESULT_FOLDER);
  }

  default String getResultFolder() {
    return getOrDefault(resultFolder());
  }

  default BooleanParam overwrite() {
    return ParamRules.toggle(this, Options.OVERWRITE);
  }

  default boolean getOverwrite() {
    return (boolean) getOrDefault(overwrite());
  }

  default BooleanParam restart() {
    return ParamRules.toggle(this, Options.RESTART);
  }

  default boolean getRestart() {
    return (boolean) getOrDefault(restart());
  }

  default DoubleParam checkpointSeconds() {
    return ParamRules.number(this, Options.CHECKPOINT_SECONDS);
  }

  default double getCheckpointSeconds() {
    return (double) getOrDefault(checkpointSeconds());
  }
}
