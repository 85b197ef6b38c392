package sparksmop.internal.cli.predict;

import org.apache.spark.api.java.JavaRDD;
import sparksmop.internal.loss.LossFamily;
import sparksmop.internal.loss.Metric;
import sparksmop.internal.loss.Metrics;
import sparksmop.internal.loss.multinomial.MultinomialLoss;
import sparksmop.internal.matrix.rows.LossFacts;
import sparksmop.internal.run.ModelClasses;

/** The likeliest class, and the probability of each. */
public final class ManyClassPrediction implements PredictionKind {
  private final ModelClasses classes;
  private final LossFamily loss;
  private double deviance;
  private double errors;

  public ManyClassPrediction(ModelClasses classes) {
    this.classes = classes;
    loss = new MultinomialLoss(classes.codes(), classes.names());
  }

  @Override
  public boolean isLabel(double value) {
    return classes.numberOf(value) >= 0;
  }

  @Override
  public double coded(double label) {
    return classes.numberOf(label);
  }

  @Override
  public String notALabel() {
    return "none of the model's %s classes".formatted(classes.names().size());
  }

  @Override
  public boolean score(double label, double[] scores, LossFacts facts, int row) {
    Metrics own = loss.metrics(new double[] {classes.numberOf(label)}, scores, new double[] {1});
    deviance += own.get(Metric.DEVIANCE);
    errors += own.get(Metric.ERROR_RATE);
    return true;
  }

  @Override
  public Metrics figures(JavaRDD<Predictions> all, int label, long scored) {
    return Metrics.NONE
        .with(Metric.DEVIANCE, deviance / (double) scored)
        .with(Metric.ERROR_RATE, errors / (double) scored);
  }
}
