package sparksmop.internal.fit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;
import sparksmop.internal.fit.solve.Run;
import sparksmop.internal.solver.problem.ScaledProblem;

/**
 * Rows that unpenalised columns fit perfectly, such as those of a batch that holds one class.
 *
 * @param label its number, or 0 where the labels are one problem
 * @param fold the one whose training rows these are; empty for all rows
 * @param columns the ids of the columns, whose coefficients are only as large as the proof needs
 */
public record SeparatedRows(int label, OptionalInt fold, int rows, long[] columns) {

  /** Finds them on all rows, and then in each fold where other columns separate rows. */
  static List<SeparatedRows> of(int label, List<Run> runs) {
    List<SeparatedRows> found = new ArrayList<>();
    for (int i = 0; i < runs.size() && !runs.get(i).hasSignConstraints(); i++) {
      ScaledProblem problem = runs.get(i).problem();
      long[] columns = problem.separatingColumns();
      if (columns.length > 0
          && found.stream().noneMatch(seen -> Arrays.equals(seen.columns, columns))) {
        OptionalInt fold = i == 0 ? OptionalInt.empty() : OptionalInt.of(i - 1);
        found.add(new SeparatedRows(label, fold, problem.separatedRows(), columns));
      }
    }
    return found;
  }
}
