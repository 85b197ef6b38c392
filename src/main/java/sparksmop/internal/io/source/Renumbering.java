package sparksmop.internal.io.source;

import static sparksmop.internal.cell.BadValue.quote;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import sparksmop.InvalidInputException;
import sparksmop.internal.io.names.ColumnNames;
import sparksmop.internal.io.names.NumberedNames;
import sparksmop.internal.matrix.rows.RowBlock;
import sparksmop.internal.matrix.rows.RowBlockBuilder;

/**
 * Gives an input's columns a model's numbers, and drops those that it does not use.
 *
 * @param sources ascending columns of the input
 * @param targets the model's number for each
 */
public record Renumbering(int[] sources, int[] targets, int width) implements Serializable {

  public static Renumbering of(Map<Integer, Integer> targetOfSource, int width) {
    Map<Integer, Integer> sorted = new TreeMap<>(targetOfSource);
    return new Renumbering(
        sorted.keySet().stream().mapToInt(Integer::intValue).toArray(),
        sorted.values().stream().mapToInt(Integer::intValue).toArray(),
        width);
  }

  /** For an input whose columns have only numbers, counted from {@code first}. */
  public static Renumbering ofNumbered(ModelColumns model, int first, Reading reading) {
    boolean byNumber =
        !model.isPositional()
            && model.used().values().stream()
                .allMatch(name -> NumberedNames.position(name, first) >= 0);
    if (!byNumber && !model.isPositional()) {
      reading.note(
          "the model's columns have names and those of %s have none, so they are matched by position"
              .formatted(reading.options().input()));
    }
    Map<Integer, Integer> targets = new TreeMap<>();
    model
        .used()
        .forEach(
            (index, name) ->
                targets.put(byNumber ? NumberedNames.position(name, first) : index, index));
    return of(targets, model.width());
  }

  /** For an input that names its columns. One that it lacks is all zeros. */
  public static Renumbering ofNamed(ModelColumns model, ColumnNames names, Reading reading) {
    int[] sources = names.indices(List.copyOf(model.used().values()));
    Map<Integer, Integer> targets = new TreeMap<>();
    int position = 0;
    for (int index : model.used().keySet()) {
      targets.put(sources[position++], index);
    }
    targets.remove(-1);
    if (targets.isEmpty() && sources.length > 0) {
      throw new InvalidInputException(
          "%s names none of the columns that the model uses, such as %s"
              .formatted(
                  reading.options().columnNames(), quote(model.used().values().iterator().next())));
    }
    if (targets.size() < sources.length) {
      reading.note(
          "%s lacks %s of the %s columns that the model uses. They count as 0"
              .formatted(
                  reading.options().input(), sources.length - targets.size(), sources.length));
    }
    return of(targets, model.width());
  }

  public RowBlock apply(RowBlock rows) {
    RowBlockBuilder renumbered = new RowBlockBuilder(width);
    for (int row = 0; row < rows.rows(); row++) {
      for (int entry = rows.starts()[row]; entry < rows.starts()[row + 1]; entry++) {
        int found = Arrays.binarySearch(sources, rows.columns()[entry]);
        if (found >= 0) {
          renumbered.add(targets[found], rows.values()[entry]);
        }
      }
      renumbered.facts().copy(rows.facts(), row);
      renumbered.endRow();
    }
    return renumbered.build(width);
  }
}
