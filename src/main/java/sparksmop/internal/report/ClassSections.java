package sparksmop.internal.report;

import static sparksmop.internal.report.NumberText.count;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import sparksmop.internal.linalg.Ranking;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.loss.Metrics;
import sparksmop.internal.loss.multinomial.Softmax;
import sparksmop.internal.model.FitQuality;
import sparksmop.internal.model.ScoredRows;

/** The parts of a page that only a model of classes has. */
final class ClassSections {
  /** With more classes, the matrix's columns go by number, and the page folds it away. */
  private static final int FEW = 12;

  /** A calibration plot has up to so many dots, each for at least so many rows. */
  private static final int MOST_DOTS = 10;

  private static final int ROWS_A_DOT = 15;

  private ClassSections() {}

  /** Of two classes it is about the positive one, and of more about each row's likeliest. */
  static Chart calibration(FitQuality quality, ScoredRows shown) {
    int outputs = quality.model().outputs();
    int[] rows = shown.rows();
    int[] likeliest = Softmax.likeliest(shown.predictors(), outputs);
    double[] probabilities = new double[likeliest.length];
    for (int row : rows) {
      probabilities[row] =
          outputs == 1
              ? quality.loss().mean(shown.predictors()[row])
              : Softmax.probabilities(shown.of(row))[likeliest[row]];
    }
    Ranking.sort(rows, probabilities);
    int dots = Math.max(1, Math.min(MOST_DOTS, rows.length / ROWS_A_DOT));
    double[] predicted = new double[dots];
    double[] observed = new double[dots];
    for (int dot = 0; dot < dots; dot++) {
      int[] own =
          Arrays.copyOfRange(
              rows,
              (int) ((dots - 1L - dot) * rows.length / dots),
              (int) ((dots - (long) dot) * rows.length / dots));
      double[] weights = Vectors.gather(shown.weights(), own);
      predicted[dot] = Metrics.mean(weights, i -> probabilities[own[i]]);
      observed[dot] =
          Metrics.mean(
              weights,
              i -> quality.observed()[own[i]] == (outputs == 1 ? 1 : likeliest[own[i]]) ? 1 : 0);
    }
    return new Chart(
            "Calibration on the "
                + shown.name()
                + ", grouped by their probability. Probabilities that hold lie on the diagonal.")
        .x(
            "Probability of the " + (outputs == 1 ? "positive" : "likeliest") + " class",
            Chart.Scale.LINEAR,
            predicted)
        .y("Share of that class", Chart.Scale.LINEAR)
        .dots("Share", observed);
  }

  /** The confusion matrix. */
  static void confusion(Page page, FitQuality quality) {
    int classes = quality.model().outputs();
    int[][] counts = new int[classes][classes];
    ScoredRows shown = quality.shown();
    int[] predicted = Softmax.likeliest(shown.predictors(), classes);
    for (int row : shown.rows()) {
      counts[(int) quality.observed()[row]][predicted[row]]++;
    }
    boolean few = classes <= FEW;
    List<String> header = new ArrayList<>(List.of("Observed"));
    List<List<String>> rows = new ArrayList<>();
    for (int k = 0; k < classes; k++) {
      header.add(few ? quality.className(k) : Integer.toString(k));
      List<String> row =
          new ArrayList<>(List.of(quality.className(k) + (few ? "" : " (" + k + ")")));
      IntStream.of(counts[k]).forEach(cell -> row.add(few || cell > 0 ? count(cell) : ""));
      rows.add(row);
    }
    page.section(
        "Confusion matrix",
        "The %s of each class, with a column for each class that is predicted.%s"
            .formatted(
                shown.name(),
                shown.outOfFold() ? "" : " New rows are usually confused more often."));
    page.foldedTable(count(classes) + " classes", few, header, rows);
  }
}
