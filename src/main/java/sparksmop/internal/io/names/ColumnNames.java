package sparksmop.internal.io.names;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import sparksmop.internal.io.source.Encoding;
import sparksmop.internal.model.LinearModel;
import sparksmop.internal.model.Site;

/** What the user calls the input's columns, which count from 0 here. */
public interface ColumnNames {
  String name(int column);

  /** Many names at once. Where names live on the executors this is one job, and is remembered. */
  default List<String> names(int[] columns) {
    return Arrays.stream(columns).mapToObj(this::name).toList();
  }

  /** The column of each name, or -1 where there is none. */
  int[] indices(List<String> names);

  /** The number of columns. For LIBSVM, which does not state it, the first call reads the input. */
  int count();

  /** The indicators of each categorical column, which are neighbours. */
  default Map<String, Span> categories() {
    return Map.of();
  }

  /** The columns that are not to be penalised. */
  default int[] covariates() {
    return new int[0];
  }

  /** What a model that uses these columns must remember. */
  default Encoding encoding(int[] used) {
    return Encoding.PLAIN;
  }

  /** The sites of those of these columns that are variants. */
  default Map<Long, Site> sites(int[] columns) {
    return Map.of();
  }

  /** A model in the forms that this input's own tools take. */
  default Export export(LinearModel model) {
    return new Export(Map.of(), Map.of(), List.of());
  }

  /** The same for a model of any number of classes, whose files then begin with their numbers. */
  default Export exportEachOutput(LinearModel model) {
    List<Export> parts = model.byOutput().stream().map(this::export).toList();
    Map<String, String> files = new TreeMap<>();
    for (int k = 0; k < parts.size(); k++) {
      String prefix = parts.size() == 1 ? "" : "class" + k + "-";
      parts.get(k).files().forEach((name, text) -> files.put(prefix + name, text));
    }
    return new Export(
        files,
        parts.get(0).scripts(),
        parts.stream().flatMap(part -> part.notes().stream()).distinct().toList());
  }

  /**
   * Files for a result's folder.
   *
   * @param files the text of each file that holds the model, by the file's name
   * @param scripts the same for files that do not depend on the model, which verify does not check
   * @param notes what their user must know
   */
  record Export(Map<String, String> files, Map<String, String> scripts, List<String> notes) {}

  /** The columns from one up to, but not including, another. */
  record Span(int from, int to) {
    public int[] columns() {
      return IntStream.range(from, to).toArray();
    }
  }
}
