package sparksmop.internal.cli.predict;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import sparksmop.internal.matrix.rows.LossFacts;
import sparksmop.internal.model.FitQuality;
import sparksmop.internal.model.ScoredRows;
import sparksmop.internal.store.folder.Draft;

/**
 * Writes what the folds predict for the rows that they held out, in the cells of predictions.csv.
 */
public final class OutOfFoldTable {
  private OutOfFoldTable() {}

  /** Writes nothing for a model that has no folds. */
  public static void write(Draft draft, FitQuality quality) throws IOException {
    ScoredRows scored = quality.shown();
    if (!scored.outOfFold()) {
      return;
    }
    ModelClasses classes = new ModelClasses(quality.classNames(), quality.classes());
    PredictionKind kind = PredictionKind.of(quality.loss(), classes);
    List<String> header = new ArrayList<>(List.of("row", "observed"));
    kind.titles(null).forEach(title -> header.add(Draft.textCell(title)));
    draft.table(
        "out-of-fold.csv",
        header,
        table -> {
          for (int row : scored.rows()) {
            double label = quality.observed()[row];
            List<Object> cells =
                new ArrayList<>(
                    List.of(row, quality.hasClasses() ? classes.cell((int) label) : label));
            cells.addAll(kind.cells(scored.of(row), LossFacts.NONE, row));
            table.accept(cells);
          }
        });
  }
}
