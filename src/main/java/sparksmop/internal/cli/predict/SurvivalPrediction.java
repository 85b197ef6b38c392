package sparksmop.internal.cli.predict;

import static sparksmop.internal.cell.BadValue.quote;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.DoubleStream;
import org.apache.spark.api.java.JavaRDD;
import sparksmop.InvalidInputException;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.loss.LabelText;
import sparksmop.internal.loss.LossFamily;
import sparksmop.internal.loss.Metrics;
import sparksmop.internal.loss.cox.Baseline;
import sparksmop.internal.matrix.rows.LossFacts;
import sparksmop.internal.matrix.rows.RowFacts;
import sparksmop.internal.store.folder.Draft;

/**
 * The relative risk and the chances of survival, with the deviance and the C index on the rows that
 * have an outcome.
 */
public final class SurvivalPrediction implements PredictionKind {
  private final LossFamily loss;
  private final int eventCode;
  private final List<Double> times;
  private final Baseline baseline;

  /** Each scored row, with its time and its score as labels. */
  private final RowFacts.Builder scored = new RowFacts.Builder();

  /** The code is what stood for an event in the fit. The baseline is needed only for the times. */
  public SurvivalPrediction(LossFamily loss, int eventCode, List<Double> times, Baseline baseline) {
    this.loss = loss;
    this.eventCode = eventCode;
    this.times = times;
    this.baseline = baseline;
  }

  @Override
  public List<String> furtherTitles() {
    return times.stream().map(time -> "survival at " + LabelText.of(time)).toList();
  }

  @Override
  public List<?> furtherCells(double[] scores, LossFacts facts, int row) {
    double score = scores[0];
    String stratum = Draft.textCell(facts.stratum(row));
    boolean known = baseline.logHazards().containsKey(stratum);
    if (!times.isEmpty() && !known && !lacksStratum(facts, row)) {
      throw new InvalidInputException(
          facts.strata() == null
              ? "--times needs each row's stratum, but the input lacks the model's column of strata. Name it with --strata"
              : "the stratum %s was not fitted, so it has no baseline hazard. Leave out its rows, or --times"
                  .formatted(quote(facts.stratum(row))));
    }
    List<Object> cells = new ArrayList<>();
    times.forEach(time -> cells.add(known ? baseline.survival(stratum, score, time) : ""));
    return cells;
  }

  private static boolean lacksStratum(LossFacts facts, int row) {
    return facts.strata() != null && facts.stratum(row).isEmpty();
  }

  @Override
  public boolean isLabel(double time) {
    return time >= 0;
  }

  @Override
  public String notALabel() {
    return "no number from 0 up";
  }

  @Override
  public boolean score(double time, double[] scores, LossFacts facts, int row) {
    double[] events = facts.events();
    if (events == null || Double.isNaN(events[row]) || lacksStratum(facts, row)) {
      return false;
    }
    scored
        .label(0, time)
        .label(1, scores[0])
        .event(events[row])
        .stratum(facts.stratum(row))
        .endRow();
    return true;
  }

  @Override
  public Metrics figures(JavaRDD<Predictions> all, int label, long count) {
    RowFacts rows = scored.take();
    // Rows that are all censored have no 2 by which to tell their coding.
    if (eventCode == 2
        && DoubleStream.of(Objects.requireNonNull(rows.forLoss().events()))
            .allMatch(code -> code == 1)) {
      return Metrics.NONE;
    }
    return loss.with(rows.forLoss())
        .metrics(rows.labels().get(0), rows.labels().get(1), Vectors.filled(rows.rows(), 1));
  }
}
