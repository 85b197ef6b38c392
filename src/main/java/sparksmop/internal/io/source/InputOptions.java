package sparksmop.internal.io.source;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;
import sparksmop.internal.Require;
import sparksmop.internal.cell.FoldColumn;
import sparksmop.internal.io.text.TextOptions;
import sparksmop.internal.options.LossColumns;

/**
 * What to read. Null or empty means that the user did not say.
 *
 * @param input a file, folder, glob or catalog table
 * @param format its name in lower case
 * @param weight a column; for LIBSVM and Matrix Market, a file of one weight a line
 * @param split a column, or without a table a file, of the words train, validation and test
 * @param id a column that tells rows apart, and is no feature
 * @param labels where b is, if not in the input
 * @param columnNames a file of one name a line
 * @param rowNames the same for rows
 * @param earlier that of the model which is to predict this input, start its fit, or be checked on
 *     it
 */
public record InputOptions(
    String input,
    @Nullable String format,
    List<String> labelColumns,
    PositiveClasses positiveClasses,
    @Nullable String weight,
    @Nullable FoldColumn foldBy,
    @Nullable String split,
    LossColumns lossColumns,
    @Nullable String id,
    @Nullable String labels,
    @Nullable String columnNames,
    @Nullable String rowNames,
    boolean zeroBased,
    TableOptions table,
    TextOptions text,
    GenotypeOptions genotypes,
    Encoding earlier) {

  /**
   * The flags for genotypes, which are named after PLINK's. Null means that the user did not say.
   *
   * @param sample the file that lists the people of BGEN files
   * @param keep a file of the people to use
   * @param extract a file of the ids of the variants to use
   * @param maf the least frequency of a variant's rarer allele
   * @param geno the largest share of a variant's calls that may be missing
   */
  public record GenotypeOptions(
      @Nullable String sample,
      @Nullable String keep,
      @Nullable String extract,
      @Nullable Double maf,
      @Nullable Double geno) {
    public static final GenotypeOptions NONE = new GenotypeOptions(null, null, null, null, null);

    public GenotypeOptions {
      if (maf != null) {
        Require.check(maf >= 0 && maf <= 0.5, "--maf", "from 0 to 0.5", maf);
      }
      if (geno != null) {
        Require.check(geno >= 0 && geno <= 1, "--geno", "from 0 to 1", geno);
      }
    }

    public boolean filtersVariants() {
      return extract != null || maf != null || geno != null;
    }
  }

  /** An input with every default. */
  public static InputOptions of(String input) {
    return new InputOptions(
        input,
        null,
        List.of(),
        PositiveClasses.NONE,
        null,
        null,
        null,
        LossColumns.NONE,
        null,
        null,
        null,
        null,
        false,
        TableOptions.DEFAULTS,
        TextOptions.DEFAULTS,
        GenotypeOptions.NONE,
        Encoding.PLAIN);
  }

  /** These options, with a model's way of reading wherever the user did not say. */
  public InputOptions remembering(Encoding encoding) {
    return with(lossColumns, table, encoding);
  }

  public InputOptions with(LossColumns columns) {
    return with(columns, table, earlier);
  }

  public InputOptions with(TableOptions forTable) {
    return with(lossColumns, forTable, earlier);
  }

  private InputOptions with(LossColumns columns, TableOptions forTable, Encoding encoding) {
    return new InputOptions(
        input,
        format,
        labelColumns,
        positiveClasses,
        weight,
        foldBy,
        split,
        columns,
        id,
        labels,
        columnNames,
        rowNames,
        zeroBased,
        forTable,
        text,
        genotypes,
        encoding);
  }

  /** The same for a new fit, whose labels are its own. */
  public InputOptions startingFrom(Encoding encoding) {
    return remembering(
        new Encoding(
            Encoding.PLAIN.labels(),
            encoding.missing(),
            encoding.transposed(),
            encoding.levels(),
            Map.of(),
            List.of()));
  }

  /** These options for reading a result's own data again: with its classes, and by its rules. */
  public InputOptions repeating(Encoding stored) {
    return remembering(earlier.withLabels(stored.labels()).withRules(stored.rules()));
  }

  public @Nullable String foldByName() {
    return foldBy == null ? null : foldBy.name();
  }

  /** The first label that the user named. */
  public @Nullable String label() {
    return labelColumns.isEmpty() ? null : labelColumns.get(0);
  }

  /** The labels to look for: those named, or else those of the earlier model. */
  public List<String> labelNames() {
    return labelColumns.isEmpty()
        ? earlier.labels().stream().map(Label::name).toList()
        : labelColumns;
  }

  public Missing missing() {
    return Objects.requireNonNullElse(table.missing(), earlier.missing());
  }

  /** Refuses the flags that this kind of input would otherwise pass over in silence. */
  public void allowOnly(String kind, String... allowed) {
    Map<String, Boolean> given = new TreeMap<>();
    given.put("--label", !labelColumns.isEmpty());
    given.put("--id", id != null);
    given.put("--labels", labels != null);
    given.put("--column-names", columnNames != null);
    given.put("--row-names", rowNames != null);
    given.put("--zero-based", zeroBased);
    given.put("--features", !table.features().isEmpty());
    given.put("--ignore-columns", !table.ignoredColumns().isEmpty());
    given.put("--categorical", !table.categorical().isEmpty());
    given.put("--covariates", !table.covariates().isEmpty());
    given.put("--text", !table.texts().isEmpty());
    given.put("--long", !table.longColumns().isEmpty());
    given.put("--missing", table.missing() != null);
    given.put("--transpose", table.transpose());
    given.put("--sample", genotypes.sample() != null);
    given.put("--keep", genotypes.keep() != null);
    given.put("--extract", genotypes.extract() != null);
    given.put("--maf", genotypes.maf() != null);
    given.put("--geno", genotypes.geno() != null);
    given.forEach(
        (flag, isGiven) -> {
          if (isGiven && !List.of(allowed).contains(flag)) {
            throw new InvalidInputException(
                "%s does not apply to %s, which is read as %s. Leave it out, or correct --format"
                    .formatted(flag, input, kind));
          }
        });
  }
}
