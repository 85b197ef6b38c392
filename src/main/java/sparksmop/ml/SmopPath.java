package sparksmop.ml;

import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import sparksmop.SolutionPath;
import sparksmop.internal.loss.LossFamily;
import sparksmop.internal.ml.Columns;
import sparksmop.internal.ml.ParamRules;
import sparksmop.internal.ml.saved.StageWriter;
import sparksmop.internal.stage.Tables;
import sparksmop.internal.stage.Trained;
import sparksmop.internal.stage.TrainedPath;

/** Models for falling values of rho. Points are numbered from 0, the largest rho. */
public abstract class SmopPath<M extends SmopModel<M>> implements MLWritable {
  TrainedPath trained;
  final SmopEstimator<M> estimator;

  SmopPath(TrainedPath trained, SmopEstimator<M> estimator) {
    this.trained = trained;
    this.estimator = estimator;
  }

  /** Each point's certificate, the validation's choices, and why the path stopped. */
  public SolutionPath solutionPath() {
    return trained.path();
  }

  /** One row for each point: its certificate, and its validation error or null. */
  public Dataset<Row> points() {
    return Columns.frame(Tables.points(trained.path(), loss()));
  }

  /** The point, rho, index, name and value of every coefficient that is not 0. */
  public Dataset<Row> coefficientTable() {
    return Columns.frame(Tables.coefficients(trained.path(), trained.names(), trained.classes()));
  }

  /** The model at a point, whose rho and l1Ratio Params are that point's. */
  public M model(int point) {
    Trained chosen = trained.point(point);
    SmopEstimator<M> copy = estimator.copyWith(ParamMap.empty());
    copy.choose(copy.rho(), chosen.result().rho());
    trained.path().chosenL1Ratio().ifPresent(ratio -> copy.choose(copy.l1Ratio(), ratio));
    return copy.model(chosen);
  }

  /** The model with the least validation error. */
  public M bestModel() {
    return model(trained.validation().minimum());
  }

  /** The model of the largest rho whose validation error is within one standard error of that. */
  public M oneStandardErrorModel() {
    return model(trained.validation().oneStandardError());
  }

  /** A self-contained web page with the coefficient paths, trade-off and validation error. */
  public String reportHtml() {
    return trained.reportHtml(loss());
  }

  /** Saves every point with its proof, and the estimator's Params. */
  @Override
  public MLWriter write() {
    return new StageWriter(getClass(), estimator, trained.toJson());
  }

  @Override
  public String toString() {

    return getClass().getSimpleName() + ": " + trained.describe();
  }

  private LossFamily loss() {
    return ParamRules.stage(estimator).lossFor(trained.classes().length);
  }
}
