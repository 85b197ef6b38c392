package sparksmop.internal.io.plink;

import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.cell.BadValue;
import sparksmop.internal.io.file.Storage;
import sparksmop.internal.io.text.TextFile;

/**
 * A .bim or a .pvar. A .bim is a .pvar without a header, whose first allele is ALT.
 *
 * @param ofPgen whether PLINK 2's additions hold: a header, and several ALT alleles with commas
 */
record VariantText(Storage storage, TextFile file, boolean ofPgen) implements VariantList {
  private static final String HEADER = "#CHROM";
  private static final List<String> NEEDED = List.of("ID", "POS", "ALT", "REF");
  private static final Columns BIM = Columns.of(List.of(HEADER, "ID", "CM", "POS", "ALT", "REF"));
  private static final Columns SHORT_BIM = Columns.of(List.of(HEADER, "ID", "POS", "ALT", "REF"));

  /** The titles end with the last column that is used. The chromosome is always first. */
  private record Columns(List<String> titles, int id, int position, int counted, int other) {
    static Columns of(List<String> titles) {
      if (!titles.containsAll(NEEDED)) {
        throw new BadValue("the header must name the columns POS, ID, REF and ALT");
      }
      int last = NEEDED.stream().mapToInt(titles::indexOf).max().orElseThrow();
      return new Columns(
          titles.subList(0, last + 1),
          titles.indexOf("ID"),
          titles.indexOf("POS"),
          titles.indexOf("ALT"),
          titles.indexOf("REF"));
    }
  }

  @Override
  public String name() {
    return file.name();
  }

  @Override
  public void visit(Consumer<Entry> visitor) {
    Fields.visit(
        storage,
        file,
        new Consumer<>() {
          private @Nullable Columns columns = ofPgen ? null : BIM;

          @Override
          public void accept(Fields fields) {
            if (columns == null && fields.isComment()) {
              columns = fields.text(0).equals(HEADER) ? Columns.of(fields.all()) : null;
              return;
            }
            if (columns == null) {
              columns = fields.has(BIM.titles.size()) ? BIM : SHORT_BIM;
            }
            fields.require(columns.titles);
            visitor.accept(new Line(fields, columns, ofPgen));
          }
        });
  }

  private record Line(Fields fields, Columns columns, boolean ofPgen) implements Entry {
    @Override
    public String id() {
      return fields.text(columns.id);
    }

    @Override
    public long idHash() {
      return fields.hash(columns.id);
    }

    @Override
    public boolean hasTwoAlleles() {
      return !ofPgen || !fields.text(columns.counted).contains(",");
    }

    @Override
    public Variant variant() {
      return new Variant(
          fields.text(0),
          fields.text(columns.position),
          id(),
          fields.text(columns.counted),
          fields.text(columns.other),
          false);
    }
  }
}
