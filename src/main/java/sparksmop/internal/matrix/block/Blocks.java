package sparksmop.internal.matrix.block;

import java.util.Iterator;
import java.util.Map;
import sparksmop.internal.matrix.Column;

/** All the blocks of a matrix, within this process's reach and dealt into shares of equal work. */
public interface Blocks {
  Iterator<ColumnBlock> share(int share);

  /** The columns with these ascending ids, by id. Empty ones may be left out. */
  Map<Long, Column> find(long[] ids);

  long storedBytes();
}
