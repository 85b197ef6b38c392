package sparksmop.internal.cli.predict;

import static sparksmop.internal.io.text.BadValue.quote;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.commons.lang3.math.NumberUtils;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;
import sparksmop.internal.io.source.Label;
import sparksmop.internal.loss.LossFamily;
import sparksmop.internal.store.StoredResult;
import sparksmop.internal.store.folder.Draft;

/** One label's cells in predictions.csv, and how well they match the labels that the input has. */
public final class PredictedLabel {
  private final String name;
  private final LossFamily loss;
  private final List<String> classes;

  /** The numbers that the input has for those classes. */
  private final double[] codes;

  /** Its place among the model's labels. */
  private final int which;

  /** Whether the user named its column, so that a cell which is no label is an error. */
  private final boolean named;

  private final long[] scoredByClass = new long[2];
  private final @Nullable SurvivalPrediction survival;
  private double error;
  private long rows;
  private long scored;
  private long empty;
  private long foreign;
  private String firstForeign = "";

  public PredictedLabel(
      int which,
      Label label,
      StoredResult model,
      boolean named,
      @Nullable SurvivalPrediction survival) {
    this.survival = survival;
    loss = model.loss();
    this.which = which;
    this.named = named;
    this.name = label.name();
    classes = model.classes();
    this.codes =
        label.classes().isEmpty()
            ? classes.stream().mapToDouble(text -> NumberUtils.toDouble(text, Double.NaN)).toArray()
            : new double[] {0, 1};
  }

  public String name() {
    return name;
  }

  /** The rows that got no prediction. */
  public long empty() {
    return empty;
  }

  public List<String> titles(boolean alone) {
    String value = alone ? "prediction" : Draft.textCell(name);
    if (survival != null) {
      return Stream.concat(Stream.of(value), survival.titles().stream()).toList();
    }
    return classes.isEmpty()
        ? List.of(value)
        : List.of(value, alone ? "class" : Draft.textCell(name + " class"));
  }

  /** Takes note of a row, and gives its value, or its probability and its likelier class. */
  public List<?> cells(Predictions block, int row) {
    double score = block.scores[which][row];
    rows++;
    if (Double.isNaN(score)) {
      empty++;
      return Collections.nCopies(titles(true).size(), "");
    }
    compare(score, block, row);
    if (survival != null) {
      return Stream.concat(
              Stream.of(loss.mean(score)),
              survival.cells(block.facts.forLoss(), row, score).stream())
          .toList();
    }
    if (classes.isEmpty()) {
      return List.of(loss.mean(score));
    }
    String likelier = classes.get(score > 0 ? 1 : 0);
    return List.of(
        loss.mean(score), likelier.matches("-?[\\d.]+") ? likelier : Draft.textCell(likelier));
  }

  private void compare(double score, Predictions block, int row) {
    double label = block.label(which, row);
    String unread = block.facts.unreadLabel(which, row);
    if (Double.isNaN(label)) {
      if (unread != null) {
        countForeign(unread);
      }
    } else if (!isLabel(label)) {
      countForeign(BigDecimal.valueOf(label).stripTrailingZeros().toPlainString());
    } else if (survival != null) {
      scored += survival.score(block.facts.forLoss(), row, label, score) ? 1 : 0;
    } else if (classes.isEmpty()) {
      scored++;
      error += loss.meanError(new double[] {label}, new double[] {score}, new double[] {1});
    } else {
      scored++;
      scoredByClass[label == codes[1] ? 1 : 0]++;
    }
  }

  private boolean isLabel(double value) {
    return classes.isEmpty()
        ? value >= 0 || loss.takesNegativeLabels()
        : value == codes[0] || value == codes[1];
  }

  private void countForeign(String cell) {
    if (named) {
      throw new InvalidInputException(
          "row %s, counting from 0, has the label %s, which is %s. Code the label as it was in the fit"
              .formatted(rows - 1, quote(cell), notALabel()));
    }
    firstForeign = foreign++ == 0 ? cell : firstForeign;
  }

  private String notALabel() {
    return classes.isEmpty()
        ? "no number" + (loss.takesNegativeLabels() ? "" : " from 0 up")
        : "neither of the model's classes %s and %s"
            .formatted(quote(classes.get(0)), quote(classes.get(1)));
  }

  /** Labels coded 1 and 2 have a 1 too, but it is not the 1 of a model of 0 and 1. */
  private boolean looksRecoded() {
    return !classes.isEmpty() && foreign > 0 && (scoredByClass[0] == 0 || scoredByClass[1] == 0);
  }

  /** The rows that the figures cover. */
  public long scored() {
    return looksRecoded() ? 0 : scored;
  }

  /** Why rows were not scored, unless all were or none has a label. After the last row. */
  public Optional<String> note() {
    if (scored == rows || scored + foreign == 0) {
      return Optional.empty();
    }
    List<String> reasons = new ArrayList<>();
    if (foreign > 0) {
      reasons.add(
          "%s have a label that is %s, such as %s"
              .formatted(foreign, notALabel(), quote(firstForeign)));
    }
    if (looksRecoded() && scored > 0) {
      reasons.add("the others hold only one of those classes, so the label may be coded otherwise");
    }
    if (rows > scored + foreign + empty) {
      reasons.add("%s have no label".formatted(rows - scored - foreign - empty));
    }
    if (empty > 0) {
      reasons.add("%s have no prediction".formatted(empty));
    }
    return Optional.of(
        "%s of %s rows are scored against %s: %s"
            .formatted(scored(), rows, quote(name), String.join("; ", reasons)));
  }

  /** Over the rows that are scored. After the last row. */
  public Map<String, Double> figures(JavaRDD<Predictions> predictions) {
    if (scored() == 0) {
      return Map.of();
    }
    if (survival != null) {
      return survival.figures().byName();
    }
    if (classes.isEmpty()) {
      return loss.ofError(error / (double) scored, Double.NaN).byName();
    }
    int label = which;
    double[] values = codes;
    return ClassFigures.of(
            loss, predictions.map(block -> block.scoresByClass(label, values)), scored)
        .byName();
  }
}
