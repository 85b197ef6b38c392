package sparksmop.internal.fit.path;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import sparksmop.InvalidInputException;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.loss.LossFamily;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.rows.Part;
import sparksmop.internal.matrix.source.RelabelledSource;

/**
 * A source whose rows are split into train, validation and test. A path fits the first two parts,
 * and has one fold, which holds out the second.
 */
public final class RowSplit {
  private final ColumnSource source;
  private final long[] parts;

  /** For a source whose fold groups are {@link Part}s. */
  public RowSplit(ColumnSource source) {
    this.source = source;
    parts = Objects.requireNonNull(source.foldGroups());
  }

  public int count(Part part) {
    return (int) Arrays.stream(parts).filter(group -> group == part.group()).count();
  }

  /** Refuses a label that cannot be fitted, validated or scored on these parts. */
  public void check(int label, LossFamily loss) {
    double[] labels = source.allLabels().get(label);
    double[] weights = source.weights().clone();
    Arrays.setAll(weights, row -> Double.isNaN(labels[row]) ? 0 : weights[row]);
    for (Part part : List.of(Part.TRAIN, Part.VALIDATION)) {
      if (Vectors.support(part.weights(parts, weights)).length == 0) {
        throw new InvalidInputException(
            (count(part) == 0
                        ? "no row is marked %s"
                        : "no row that is marked %s has the label and a positive weight")
                    .formatted(part.word())
                + ". A split needs train rows to fit, and validation rows to choose the point");
      }
    }
    // The fit never sees the test rows' labels, and so cannot refuse one that is of no class.
    Arrays.setAll(weights, row -> parts[row] == Part.NONE.group() ? 0 : weights[row]);
    loss.requireSignal(
        loss.coded(hidden(labels, weights)), Part.TRAIN.weights(parts, weights), "the train rows");
    double[] classes = loss.classes(labels, Part.TRAIN.weights(parts, weights));
    if (Arrays.stream(classes).distinct().count() < classes.length) {
      throw new InvalidInputException(
          "the train rows are all of one class. Mark rows of both classes train");
    }
  }

  /**
   * What the path is fitted to. The other rows have weight 0, and a fitted row's label in the place
   * of their own, so that theirs cannot reach the fit even through rounding.
   */
  public ColumnSource fitted() {
    double[] weights = Part.fittedWeights(parts, source.weights());
    return new RelabelledSource(
        source, source.allLabels().stream().map(own -> hidden(own, weights)).toList(), weights);
  }

  private static double[] hidden(double[] labels, double[] weights) {
    double standIn =
        IntStream.range(0, labels.length)
            .filter(row -> weights[row] > 0 && !Double.isNaN(labels[row]))
            .mapToDouble(row -> labels[row])
            .findFirst()
            .orElseThrow();
    return IntStream.range(0, labels.length)
        .mapToDouble(row -> weights[row] > 0 ? labels[row] : standIn)
        .toArray();
  }

  /** The rows that the one fold holds out, ascending. */
  int[] validationRows() {
    return Vectors.support(Part.VALIDATION.weights(parts, source.weights()));
  }
}
