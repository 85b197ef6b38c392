package sparksmop.internal.cli.predict;

import static sparksmop.internal.cell.BadValue.quote;

import java.util.BitSet;
import org.apache.spark.api.java.JavaRDD;
import sparksmop.internal.loss.LossFamily;
import sparksmop.internal.loss.Metrics;
import sparksmop.internal.matrix.rows.LossFacts;
import sparksmop.internal.run.ModelClasses;

/** The probability of the positive class, and the likelier class. */
public final class TwoClassPrediction implements PredictionKind {
  private final LossFamily loss;
  private final ModelClasses classes;
  private final BitSet seen = new BitSet();

  public TwoClassPrediction(LossFamily loss, ModelClasses classes) {
    this.loss = loss;
    this.classes = classes;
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
    return "neither of the model's classes %s and %s"
        .formatted(quote(classes.names().get(0)), quote(classes.names().get(1)));
  }

  @Override
  public boolean score(double label, double[] scores, LossFacts facts, int row) {
    seen.set(classes.numberOf(label));
    return true;
  }

  /** Labels coded 1 and 2 have a 1 too, but it is not the 1 of a model of 0 and 1. */
  @Override
  public boolean mayBeRecoded() {
    return seen.cardinality() < 2;
  }

  @Override
  public Metrics figures(JavaRDD<Predictions> all, int label, long scored) {
    double[] codes = classes.codes();
    return ClassFigures.of(loss, all.map(block -> block.scoresByClass(label, codes)), scored);
  }
}
