package sparksmop.internal.matrix.block;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.linalg.coded.TwoBitVector;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.matrix.Layout;

/** Stores input that is already by columns, making each block as it is asked for. */
public final class ColumnPacker implements Iterator<ColumnBlock> {
  private final Iterator<Column> columns;
  private final int height;
  private final Layout layout;
  private Iterator<ColumnBlock> ready = Collections.emptyIterator();
  private @Nullable Column waiting;

  /** Takes whole units, one after another, with ascending ids within each. */
  public ColumnPacker(Iterator<Column> columns, int height, Layout layout) {
    this.columns = columns;
    this.height = height;
    this.layout = layout;
    waiting = columns.hasNext() ? columns.next() : null;
  }

  @Override
  public boolean hasNext() {
    while (!ready.hasNext() && waiting != null) {
      ready = pack(nextUnits()).iterator();
    }
    return ready.hasNext();
  }

  @Override
  public ColumnBlock next() {
    if (!hasNext()) {
      throw new NoSuchElementException();
    }
    return ready.next();
  }

  private List<Column> nextUnits() {
    List<Column> taken = new ArrayList<>();
    long words = 0;
    int unit = -1;
    while (waiting != null) {
      int next = unitOf(waiting);
      if (next != unit && CompressedColumns.isFull(words, taken.size())) {
        break;
      }
      unit = next;
      words += waiting.bytes() / Long.BYTES + 1;
      taken.add(waiting);
      waiting = columns.hasNext() ? columns.next() : null;
    }
    return taken;
  }

  /** A unit stays compact if all its columns are, whatever its neighbours hold. */
  private List<ColumnBlock> pack(List<Column> units) {
    Set<Integer> plainUnits =
        units.stream()
            .filter(column -> layout.explicit() || !column.isCompact())
            .map(this::unitOf)
            .collect(Collectors.toSet());
    List<Column> compact = new ArrayList<>();
    List<Column> plain = new ArrayList<>();
    units.forEach(column -> (plainUnits.contains(unitOf(column)) ? plain : compact).add(column));
    List<ColumnBlock> blocks = new ArrayList<>();
    if (!compact.isEmpty()) {
      blocks.add(compactBlock(compact));
    }
    if (!plain.isEmpty()) {
      blocks.addAll(plainBlocks(plain));
    }
    return blocks;
  }

  private ColumnBlock compactBlock(List<Column> units) {
    StoredMembers members = StoredMembers.of(ids(units), layout, new Bucket(0, 1, layout));
    List<TwoBitVector> coded =
        units.stream()
            .map(Column::coded)
            .filter(TwoBitVector.class::isInstance)
            .map(TwoBitVector.class::cast)
            .toList();
    return coded.size() == units.size()
        ? new TwoBitBlock(members, coded)
        : new DosageBlock(members, units);
  }

  private List<ColumnBlock> plainBlocks(List<Column> units) {
    int[] ids = ids(units);
    int[] starts = new int[ids.length + 1];
    IntStream.Builder rows = IntStream.builder();
    DoubleStream.Builder entries = DoubleStream.builder();
    for (int j = 0; j < ids.length; j++) {
      int[] ownRows = units.get(j).rows();
      double[] values = units.get(j).values();
      starts[j + 1] = starts[j];
      for (int k = 0; k < values.length; k++) {
        if (values[k] != 0) {
          rows.add(ownRows == null ? k : ownRows[k]);
          entries.add(values[k]);
          starts[j + 1]++;
        }
      }
    }
    return new CompressedColumns(
            height, ids, starts, rows.build().toArray(), entries.build().toArray())
        .toBlocks(layout, new Bucket(0, 1, layout));
  }

  private int unitOf(Column column) {
    return layout.unitOf((int) column.id());
  }

  private static int[] ids(List<Column> columns) {
    return columns.stream().mapToInt(column -> (int) column.id()).toArray();
  }
}
