package sparksmop.internal.cli.predict;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.loss.LossFamily;
import sparksmop.internal.loss.Metrics;
import sparksmop.internal.matrix.rows.RowFacts;
import sparksmop.internal.model.validation.Comparison;

/**
 * Compares a model with that of its covariates alone, on the rows that are scored. The driver holds
 * their scores.
 */
public final class CovariateGain {
  private final LossFamily loss;
  private final int which;

  /** As its labels a row has its own, then the model's scores, and then the covariates'. */
  private final RowFacts.Builder scored = new RowFacts.Builder();

  /** The covariates' model has this place among those that predict. */
  public CovariateGain(LossFamily loss, int which) {
    this.loss = loss;
    this.which = which;
  }

  void add(double label, double[] scores, Predictions block, int row) {
    double[] cells =
        Vectors.joined(List.of(new double[] {label}, scores, block.scores(which, row)));
    if (Arrays.stream(cells).noneMatch(Double::isNaN)) {
      IntStream.range(0, cells.length).forEach(k -> scored.label(k, cells[k]));
      scored.copy(block.facts.forLoss(), row);
      scored.endRow();
    }
  }

  /** After the last row. Empty if none was scored. */
  Optional<Comparison> comparison() {
    RowFacts rows = scored.take();
    if (rows.rows() == 0) {
      return Optional.empty();
    }
    LossFamily own = loss.with(rows.forLoss());
    int outputs = loss.outputs();
    double[] labels = rows.labels().get(0);
    double[] ones = Vectors.filled(labels.length, 1);
    double[] model = Vectors.joined(rows.labels().subList(1, 1 + outputs));
    double[] covariates = Vectors.joined(rows.labels().subList(1 + outputs, 1 + 2 * outputs));
    double[] falls =
        Vectors.plus(
            own.rowErrors(labels, covariates, ones), -1, own.rowErrors(labels, model, ones));
    return Optional.of(
        Comparison.of(
            own.metrics(labels, covariates, ones),
            own.meanError(labels, covariates, ones) - own.meanError(labels, model, ones),
            Metrics.standardError(falls, ones),
            Metrics.variance(labels, ones)));
  }
}
