package sparksmop.internal.cli.predict;

import static sparksmop.internal.cell.BadValue.quote;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;
import sparksmop.internal.loss.LabelText;
import sparksmop.internal.model.validation.Comparison;
import sparksmop.internal.run.PredictionCells;
import sparksmop.internal.store.folder.Draft;

/** One label's cells in predictions.csv, and how well they match the labels that the input has. */
public final class PredictedLabel {
  private final String name;
  private final PredictionCells cells;
  private final PredictionKind kind;

  /** Its place among the model's labels. */
  private final int which;

  /** Whether the user named its column, so that a cell which is no label is an error. */
  private final boolean named;

  private final @Nullable CovariateGain gain;

  private long rows;
  private long scored;
  private long empty;
  private long foreign;
  private String firstForeign = "";

  public PredictedLabel(
      int which,
      String name,
      PredictionCells cells,
      PredictionKind kind,
      @Nullable CovariateGain gain,
      boolean named) {
    this.cells = cells;
    this.gain = gain;
    this.which = which;
    this.name = name;
    this.kind = kind;
    this.named = named;
  }

  public String name() {
    return name;
  }

  /** The rows that got no prediction. */
  public long empty() {
    return empty;
  }

  public List<String> titles(boolean alone) {
    return Stream.concat(cells.titles(alone ? null : name).stream(), kind.furtherTitles().stream())
        .map(Draft::textCell)
        .toList();
  }

  /** Takes note of a row, and gives its cells. */
  public List<?> cells(Predictions block, int row) {
    double[] scores = block.scores(which, row);
    rows++;
    if (Arrays.stream(scores).anyMatch(Double::isNaN)) {
      empty++;
      return Collections.nCopies(titles(true).size(), "");
    }
    compare(scores, block, row);
    return Stream.concat(
            cells.of(scores).stream(),
            kind.furtherCells(scores, block.facts.forLoss(), row).stream())
        .toList();
  }

  private void compare(double[] scores, Predictions block, int row) {
    double label = block.label(which, row);
    String unread = block.facts.unreadLabel(which, row);
    if (Double.isNaN(label)) {
      if (unread != null) {
        countForeign(unread);
      }
    } else if (!kind.isLabel(label)) {
      countForeign(LabelText.of(label));
    } else if (kind.score(label, scores, block.facts.forLoss(), row)) {
      scored++;
      if (gain != null) {
        gain.add(kind.coded(label), scores, block, row);
      }
    }
  }

  private void countForeign(String cell) {
    if (named) {
      throw new InvalidInputException(
          "row %s, counting from 0, has the label %s, which is %s. Code the label as it was in the fit"
              .formatted(rows - 1, quote(cell), kind.notALabel()));
    }
    firstForeign = foreign++ == 0 ? cell : firstForeign;
  }

  private boolean looksRecoded() {
    return foreign > 0 && kind.mayBeRecoded();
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
              .formatted(foreign, kind.notALabel(), quote(firstForeign)));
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

  /** With the covariates alone, if the model has any. After the last row. */
  public Optional<Comparison> comparison() {
    return gain == null || scored() == 0 ? Optional.empty() : gain.comparison();
  }

  /** Over the rows that are scored. After the last row. */
  public Map<String, Double> figures(JavaRDD<Predictions> predictions) {
    return scored() == 0 ? Map.of() : kind.figures(predictions, which, scored).byName();
  }
}
