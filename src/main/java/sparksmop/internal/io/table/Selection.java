package sparksmop.internal.io.table;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.cell.BadValue;
import sparksmop.internal.cell.LevelName;
import sparksmop.internal.io.source.Encoding;
import sparksmop.internal.matrix.rows.Batches;
import sparksmop.internal.matrix.rows.Part;
import sparksmop.internal.matrix.rows.RowBlock;
import sparksmop.internal.matrix.rows.RowBlockBuilder;

/**
 * How a table's records become rows of A.
 *
 * @param width the number of columns that the numeric fields are placed among
 */
public record Selection(Roles roles, List<Numeric> numerics, List<Category> categories, int width)
    implements Table.Collector.Factory<RowsWithLevels> {

  /** What becomes of a missing number. */
  public enum OnGap {
    REFUSE,
    DROP_ROW,
    /** The entry is the field's fill, which may be NaN. */
    FILL,
    /** New data has a gap, and the model has nothing to put there. */
    REFUSE_TO_PREDICT
  }

  /** A number or a vector, at the columns from {@code offset} on. */
  public record Numeric(int field, int offset, int width, boolean vector, OnGap onGap, double fill)
      implements Serializable {}

  /** A categorical field, and the name that its indicators are called by. */
  public record Category(int field, String name) implements Serializable {}

  JavaRDD<RowsWithLevels> read(Table table, boolean inOrder) {
    IntStream features =
        IntStream.concat(
            numerics.stream().mapToInt(Numeric::field),
            categories.stream().mapToInt(Category::field));
    return table.collect(
        IntStream.concat(roles.fields(), features).distinct().toArray(), inOrder, this);
  }

  @Override
  public Table.Collector<RowsWithLevels> open() {
    return new Gatherer(this);
  }

  private static final class Gatherer
      implements Table.Collector<RowsWithLevels>, Batches<RowsWithLevels> {
    /** Bounds a batch's text as {@link RowBlock#ENTRIES} bounds its numbers. */
    private static final int MOST_CHARACTERS = 1 << 22;

    private final Roles roles;
    private final Numeric[] numerics;
    private final List<Category> categories;
    private final RowBlockBuilder rows;
    private List<String> indicators = new ArrayList<>();
    private long characters;

    Gatherer(Selection selection) {
      roles = selection.roles();
      numerics = selection.numerics().toArray(Numeric[]::new);
      categories = selection.categories();
      rows = new RowBlockBuilder(selection.width());
    }

    @Override
    public void add(Table.Cursor record) {
      Part part = roles.part(record);
      if (!roles.isWanted(record) || roles.skips(record, part)) {
        return;
      }
      roles.read(record, part, rows.facts());
      if (part == Part.NONE) {
        categories.forEach(category -> indicators.add(RowsWithLevels.NO_LEVEL));
        rows.endRow();
        return;
      }
      for (Numeric numeric : numerics) {
        double value = numeric.vector() ? Double.NaN : record.tryNumber(numeric.field());
        if (Double.isNaN(value)) {
          if (!addUnusual(record, numeric)) {
            rows.abandonRow();
            return;
          }
        } else if (value != 0) {
          rows.add(numeric.offset(), value);
        }
      }
      for (Category category : categories) {
        String name =
            Encoding.prefix(category.name()) + LevelName.of(record.text(category.field()));
        indicators.add(name);
        characters += name.length();
      }
      rows.endRow();
    }

    /** Takes a vector, a gap or a mistake. Returns whether the row is kept. */
    private boolean addUnusual(Table.Cursor record, Numeric numeric) {
      int field = numeric.field();
      boolean refusesItself = numeric.vector() && numeric.onGap() == OnGap.REFUSE;
      if (refusesItself || !record.isMissing(field)) {
        record.addTo(rows, field, numeric.offset(), numeric.width());
        return true;
      }
      return switch (numeric.onGap()) {
        case REFUSE -> throw Gaps.refusal(record, field);
        case REFUSE_TO_PREDICT ->
            throw new BadValue(
                "%s is %s. Fill it in, or pass --missing drop to predict the other rows, or fit with --missing mean",
                record.subject(field), record.shown(field));
        case DROP_ROW -> false;
        case FILL -> {
          for (int element = 0; element < numeric.width(); element++) {
            rows.add(numeric.offset() + element, numeric.fill());
          }
          yield true;
        }
      };
    }

    @Override
    public Batches<RowsWithLevels> batches() {
      return this;
    }

    @Override
    public boolean isFull() {
      return rows.isFull() || characters >= MOST_CHARACTERS;
    }

    @Override
    public @Nullable RowsWithLevels take() {
      RowBlock block = rows.take();
      RowsWithLevels batch = block == null ? null : new RowsWithLevels(block, indicators);
      indicators = new ArrayList<>();
      characters = 0;
      return batch;
    }
  }
}
