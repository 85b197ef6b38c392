package sparksmop.internal.cli;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import org.apache.commons.lang3.math.NumberUtils;
import sparksmop.Loss;
import sparksmop.internal.io.source.Label;
import sparksmop.internal.model.Metrics;
import sparksmop.internal.store.folder.Draft;

/** One label's cells in predictions.csv, and how well they match the labels that the input has. */
final class PredictedLabel {
  private final String name;
  private final List<String> classes;

  /** The numbers that the input has for those classes. */
  private final double[] codes;

  private final DoubleStream.Builder labels = DoubleStream.builder();
  private final DoubleStream.Builder scores = DoubleStream.builder();
  private double squaredError;
  private long compared;
  private long empty;

  PredictedLabel(Label label, List<String> classes) {
    this.name = label.name();
    this.classes = classes;
    this.codes =
        label.classes().isEmpty()
            ? classes.stream().mapToDouble(text -> NumberUtils.toDouble(text, Double.NaN)).toArray()
            : new double[] {0, 1};
  }

  String name() {
    return name;
  }

  /** The rows that got no prediction. */
  long empty() {
    return empty;
  }

  List<String> titles(boolean alone) {
    String value = alone ? "prediction" : Draft.textCell(name);
    return classes.isEmpty()
        ? List.of(value)
        : List.of(value, alone ? "class" : Draft.textCell(name + " class"));
  }

  /** Takes note of a row, and gives its value, or its probability and its likelier class. */
  List<?> cells(double score, double label) {
    if (Double.isNaN(score)) {
      empty++;
      return Collections.nCopies(classes.isEmpty() ? 1 : 2, "");
    }
    if (classes.isEmpty()) {
      if (!Double.isNaN(label)) {
        compared++;
        squaredError += (score - label) * (score - label);
      }
      return List.of(score);
    }
    if (label == codes[0] || label == codes[1]) {
      compared++;
      labels.add(label == codes[1] ? 1 : 0);
      scores.add(score);
    }
    String likelier = classes.get(score > 0 ? 1 : 0);
    return List.of(
        Metrics.probability(score),
        likelier.matches("-?[\\d.]+") ? likelier : Draft.textCell(likelier));
  }

  /** Over the rows that have a label. To be called once, after the last row. */
  Map<String, Double> figures() {
    if (compared == 0) {
      return Map.of();
    }
    return classes.isEmpty()
        ? Map.of("rootMeanSquaredError", Math.sqrt(squaredError / (double) compared))
        : Metrics.of(Loss.LOGISTIC, labels.build().toArray(), scores.build().toArray(), null)
            .byName();
  }
}
