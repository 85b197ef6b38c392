package sparksmop.internal.cli.predict;

import org.apache.commons.math3.stat.descriptive.moment.Variance;
import org.apache.spark.api.java.JavaRDD;
import sparksmop.internal.loss.LossFamily;
import sparksmop.internal.loss.Metrics;
import sparksmop.internal.matrix.rows.LossFacts;

/** The expected value of a label that is a number. */
public final class MeanPrediction implements PredictionKind {
  private final LossFamily loss;
  private final Variance variance = new Variance(false);
  private double error;

  public MeanPrediction(LossFamily loss) {
    this.loss = loss;
  }

  @Override
  public boolean isLabel(double value) {
    return value >= 0 || loss.takesNegativeLabels();
  }

  @Override
  public String notALabel() {
    return "no number" + (loss.takesNegativeLabels() ? "" : " from 0 up");
  }

  @Override
  public boolean score(double label, double[] scores, LossFacts facts, int row) {
    error += loss.meanError(new double[] {label}, scores, new double[] {1});
    variance.increment(label);
    return true;
  }

  @Override
  public Metrics figures(JavaRDD<Predictions> all, int label, long scored) {
    return loss.ofError(error / (double) scored, variance.getResult());
  }
}
