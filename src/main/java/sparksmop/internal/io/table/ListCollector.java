package sparksmop.internal.io.table;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.matrix.rows.Batches;

/** Makes one item of each record. */
public final class ListCollector<T> implements Table.Collector<List<T>>, Batches<List<T>> {
  private static final int BATCH = 1024;

  private final Function<Table.Cursor, T> maker;
  private List<T> items = new ArrayList<>();

  public ListCollector(Function<Table.Cursor, T> maker) {
    this.maker = maker;
  }

  @Override
  public void add(Table.Cursor record) {
    items.add(maker.apply(record));
  }

  @Override
  public Batches<List<T>> batches() {
    return this;
  }

  @Override
  public boolean isFull() {
    return items.size() >= BATCH;
  }

  @Override
  public @Nullable List<T> take() {
    List<T> batch = items;
    items = new ArrayList<>();
    return batch.isEmpty() ? null : batch;
  }
}
