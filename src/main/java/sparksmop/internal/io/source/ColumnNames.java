package sparksmop.internal.io.source;

import java.util.Arrays;
import java.util.List;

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
}
