package sparksmop.internal.run;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import sparksmop.internal.model.FitQuality;
import sparksmop.internal.model.ScoredRows;
import sparksmop.internal.store.folder.Draft;

/**
 * Writes what the folds predict for the rows that they held out, in the cells of predictions.csv.
 */
final class OutOfFoldTable {
  private OutOfFoldTable() {}

  /** Writes nothing for a model that has no folds. */
  static void write(Draft draft, FitQuality quality) throws IOException {
    ScoredRows scored = quality.shown();
    if (!scored.outOfFold()) {
      return;
    }
    ModelClasses classes = new ModelClasses(quality.classNames(), quality.classes());
    PredictionCells predicted = new PredictionCells(quality.loss(), classes);
    List<String> header = new ArrayList<>(List.of("row", "observed"));
    predicted.titles(null).forEach(title -> header.add(Draft.textCell(title)));
    draft.table(
        "out-of-fold.csv",
        header,
        table -> {
          for (int row : scored.rows()) {
            double label = quality.observed()[row];
            List<Object> cells =
                new ArrayList<>(
                    List.of(row, quality.hasClasses() ? classes.cell((int) label) : label));
            cells.addAll(predicted.of(scored.of(row)));
            table.accept(cells);
          }
        });
  }
}
