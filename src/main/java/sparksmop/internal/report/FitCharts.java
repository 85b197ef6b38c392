package sparksmop.internal.report;

import static sparksmop.internal.report.NumberText.count;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.LongToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import sparksmop.Pass;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.loss.cox.KaplanMeier;
import sparksmop.internal.loss.cox.Outcomes;
import sparksmop.internal.model.FitQuality;
import sparksmop.internal.model.ScoredRows;
import sparksmop.internal.report.Chart.Scale;

/** The plots of one model. */
final class FitCharts {
  /** More would only blacken the plot and swell the page. */
  private static final int DRAWN_ROWS = 2000;

  private static final int PROBABILITY_BINS = 20;
  private static final int DRAWN_TIMES = 200;
  private static final List<String> RISKS = List.of("Low risk", "Middle risk", "High risk");

  private FitCharts() {}

  /** How the predictions compare with the labels. */
  static List<Chart> ofFit(FitQuality quality) {
    ScoredRows shown = quality.shown();
    List<Chart> charts = new ArrayList<>();
    if (quality.model().outputs() == 1) {
      charts.add(
          quality
              .loss()
              .timesToEvent(quality.observed(), shown.weights())
              .map(outcomes -> byRisk(outcomes, shown))
              .orElseGet(
                  () -> quality.hasClasses() ? byClass(quality, shown) : scatter(quality, shown)));
    }
    if (quality.hasClasses() && shown.outOfFold()) {
      charts.add(ClassSections.calibration(quality, shown));
    }
    return charts;
  }

  /** For columns whose order means something. A run of equal values is drawn by its two ends. */
  static Chart inColumnOrder(FitQuality quality) {
    long[] chosen = quality.model().indices();
    double[] values = quality.model().values();
    LongToDoubleFunction coefficient =
        column -> {
          int place = Arrays.binarySearch(chosen, column);
          return place < 0 ? 0 : values[place];
        };
    LongStream steps =
        LongStream.of(chosen)
            .flatMap(column -> LongStream.of(column - 1, column))
            .filter(left -> coefficient.applyAsDouble(left) != coefficient.applyAsDouble(left + 1))
            .flatMap(left -> LongStream.of(left, left + 1));
    long[] ends =
        LongStream.concat(steps, LongStream.of(0, quality.columns() - 1))
            .filter(column -> column >= 0 && column < quality.columns())
            .sorted()
            .distinct()
            .toArray();
    return new Chart("The coefficients, in the order of the columns.")
        .x("Column, from 0", Scale.WHOLE, LongStream.of(ends).asDoubleStream().toArray())
        .y("Coefficient", Scale.LINEAR)
        .line("Coefficient", LongStream.of(ends).mapToDouble(coefficient).toArray());
  }

  static Chart accuracy(List<Pass> history) {
    return byPass("Distance from a proof, relative. A point at exactly 0 is left out.", history)
        .y("", Scale.LOG)
        .line("From optimal", each(history, pass -> Math.abs(pass.relativeGap())))
        .line("From rho", each(history, pass -> Math.abs(pass.residualNorm() / pass.rho() - 1)));
  }

  static Chart workingSet(List<Pass> history) {
    return byPass("Columns on the driver, and those of them in the model.", history)
        .y("", Scale.WHOLE)
        .line("On the driver", each(history, Pass::workingSet))
        .line("Chosen", each(history, Pass::nonZeros));
  }

  private static Chart scatter(FitQuality quality, ScoredRows shown) {
    int[] rows = shown.rows();
    int[] drawn = rows;
    String which = "the " + shown.name();
    String kind = shown.outOfFold() ? "Predicted" : "Fitted";
    if (rows.length > DRAWN_ROWS) {
      IntStream places = new SplittableRandom(0).ints(0, rows.length).distinct().limit(DRAWN_ROWS);
      drawn = places.map(place -> rows[place]).toArray();
      which = count(DRAWN_ROWS) + " of " + which;
    }
    return new Chart(kind + " against observed, on " + which + ".")
        .x("Observed", Scale.LINEAR, at(quality.observed(), drawn))
        .y(kind, Scale.LINEAR)
        .dots(
            kind,
            DoubleStream.of(at(shown.predictors(), drawn)).map(quality.loss()::mean).toArray());
  }

  /** Dots at 0 and 1 would hide each other, so the rows of each class are counted. */
  private static Chart byClass(FitQuality quality, ScoredRows shown) {
    double[][] counts = new double[2][PROBABILITY_BINS];
    for (int row : shown.rows()) {
      double probability = quality.loss().mean(shown.predictors()[row]);
      int bin = Math.min(PROBABILITY_BINS - 1, (int) (probability * PROBABILITY_BINS));
      counts[(int) quality.observed()[row]][bin]++;
    }
    double[] centres = new double[PROBABILITY_BINS];
    Arrays.setAll(centres, bin -> (bin + 0.5) / PROBABILITY_BINS);
    return new Chart("Probability by observed class, on the " + shown.name() + ".")
        .x("Probability of the positive class", Scale.LINEAR, centres)
        .y("Rows", Scale.WHOLE)
        .bars("Positive", counts[1])
        .bars("Negative", counts[0]);
  }

  /** Rows of equal risk stay together, so a small model may fill fewer than three groups. */
  private static Chart byRisk(Outcomes outcomes, ScoredRows shown) {
    int[] rows = shown.rows();
    double[] predictors = shown.predictors();
    double last = Vectors.max(at(outcomes.times(), rows));
    double[] times =
        IntStream.rangeClosed(0, DRAWN_TIMES)
            .mapToDouble(step -> last * step / DRAWN_TIMES)
            .toArray();
    Chart chart =
        new Chart(
                shown.outOfFold()
                    ? "Kaplan-Meier curves by thirds of the held-out risk."
                    : "Kaplan-Meier curves by thirds of the fitted risk. On other rows they lie closer.")
            .x("Time", Scale.LINEAR, times)
            .y("Share without the event", Scale.LINEAR);
    double[] sorted = DoubleStream.of(at(predictors, rows)).sorted().toArray();
    double low = sorted[sorted.length / 3];
    double high = sorted[sorted.length - 1 - sorted.length / 3];
    for (int group = 0; group < RISKS.size(); group++) {
      int wanted = group;
      int[] own =
          IntStream.of(rows)
              .filter(row -> (predictors[row] < low ? 0 : predictors[row] > high ? 2 : 1) == wanted)
              .toArray();
      if (own.length > 0) {
        chart.line(RISKS.get(group), KaplanMeier.of(outcomes, own, times));
      }
    }
    return chart;
  }

  private static Chart byPass(String caption, List<Pass> history) {
    return new Chart(caption).x("Pass", Scale.WHOLE, each(history, Pass::number));
  }

  private static double[] at(double[] values, int[] rows) {
    return Arrays.stream(rows).mapToDouble(row -> values[row]).toArray();
  }

  private static double[] each(List<Pass> history, ToDoubleFunction<Pass> value) {
    return history.stream().mapToDouble(value).toArray();
  }
}
