package sparksmop.internal.io.table;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.cell.BadValue;
import sparksmop.internal.cell.LevelName;
import sparksmop.internal.io.source.Encoding;
import sparksmop.internal.matrix.rows.Batches;
import sparksmop.internal.matrix.rows.Part;
import sparksmop.internal.matrix.rows.RowBlock;
import sparksmop.internal.matrix.rows.RowBlockBuilder;
import sparksmop.internal.phrase.Documents;
import sparksmop.internal.phrase.Phrasing;

/**
 * How a table's records become rows of A.
 *
 * @param width the number of columns that the numeric fields are placed among
 */
public record Selection(
    Roles roles,
    List<Numeric> numerics,
    List<Category> categories,
    int width,
    @Nullable Texts texts)
    implements Table.Collector.Factory<RowsWithLevels> {

  public Selection(Roles roles, List<Numeric> numerics, List<Category> categories, int width) {
    this(roles, numerics, categories, width, null);
  }

  /** The fields of free text, and how they will be cut. */
  public record Texts(List<Integer> fields, Phrasing phrasing) implements Serializable {}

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
    Stream<IntStream> fields =
        Stream.of(
            roles.fields(),
            numerics.stream().mapToInt(Numeric::field),
            categories.stream().mapToInt(Category::field),
            textFields().stream().mapToInt(field -> field));
    return table.collect(fields.flatMapToInt(some -> some).distinct().toArray(), inOrder, this);
  }

  private List<Integer> textFields() {
    return texts == null ? List.of() : texts.fields;
  }

  Selection with(List<Category> others) {
    return new Selection(roles, numerics, others, width, texts);
  }

  @Override
  public Table.Collector<RowsWithLevels> open() {
    return new Gatherer(this);
  }

  private static final class Gatherer
      implements Table.Collector<RowsWithLevels>, Batches<RowsWithLevels> {
    private final Roles roles;
    private final Numeric[] numerics;
    private final List<Category> categories;
    private final RowBlockBuilder rows;
    private List<String> indicators = new ArrayList<>();
    private final @Nullable Texts texts;
    private List<String> documents = new ArrayList<>();

    /** The length of the levels, and the work on the documents. */
    private long characters;

    Gatherer(Selection selection) {
      roles = selection.roles();
      numerics = selection.numerics().toArray(Numeric[]::new);
      categories = selection.categories();
      texts = selection.texts();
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
        addDocuments(record, false);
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
      addDocuments(record, true);
      rows.endRow();
    }

    private void addDocuments(Table.Cursor record, boolean isRead) {
      if (texts == null) {
        return;
      }
      for (int field : texts.fields) {
        String document = isRead ? record.text(field) : "";
        characters += texts.phrasing.work(document, () -> record.subject(field));
        documents.add(document);
      }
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
    public boolean predictsFromText() {
      return texts != null && roles.unlabelled().compareTo(Roles.Unlabelled.KEPT) >= 0;
    }

    @Override
    public boolean isFull() {
      return rows.isFull() || characters >= Documents.MOST_WORK;
    }

    @Override
    public @Nullable RowsWithLevels take() {
      RowBlock block = rows.take();
      RowsWithLevels batch =
          block == null ? null : new RowsWithLevels(block, indicators, documents);
      documents = new ArrayList<>();
      indicators = new ArrayList<>();
      characters = 0;
      return batch;
    }
  }
}
