package sparksmop.internal.report;

import static sparksmop.internal.report.NumberText.count;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.loss.multinomial.Softmax;
import sparksmop.internal.model.FitQuality;

/** The parts of a page that only a model with coefficients for each class has. */
final class ClassSections {
  /** With more classes, the matrix's columns go by number, and the page folds it away. */
  private static final int FEW = 12;

  private ClassSections() {}

  /** The confusion matrix. */
  static void confusion(Page page, FitQuality quality) {
    int classes = quality.model().outputs();
    int[][] counts = new int[classes][classes];
    int[] predicted = Softmax.likeliest(quality.predictors(), classes);
    for (int row : Vectors.support(quality.weights())) {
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
        "The fitted rows of each class, with a column for each class that is predicted. New rows are usually confused more often.");
    page.foldedTable(count(classes) + " classes", few, header, rows);
  }
}
