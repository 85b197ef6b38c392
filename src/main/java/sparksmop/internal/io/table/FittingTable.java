package sparksmop.internal.io.table;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;
import sparksmop.internal.io.names.ColumnNames;
import sparksmop.internal.io.names.EncodedNames;
import sparksmop.internal.io.names.ListedNames;
import sparksmop.internal.io.names.PhraseNames;
import sparksmop.internal.io.source.Encoding;
import sparksmop.internal.io.source.Missing;
import sparksmop.internal.io.source.Reading;
import sparksmop.internal.matrix.PhraseSpan;
import sparksmop.internal.matrix.rows.RowBlock;
import sparksmop.internal.phrase.Documents;
import sparksmop.internal.phrase.TextFitting;
import sparksmop.internal.spark.Rows;
import sparksmop.internal.spark.text.PhraseDictionary;

/**
 * A table as a matrix to fit: its numbers in the order of their fields, then its indicators, then
 * its phrases. One that starts with nothing but numbers is not read here; any other is surveyed
 * first.
 */
public final class FittingTable {
  /** With more, a column of words may be sentences, some of which repeat. */
  private static final int MANY_LEVELS = 500;

  private final Reading reading;
  private final Table table;
  private final Header header;
  private final Missing missing;
  private final TableNotes notes;
  private final FieldKinds kinds;
  private final Survey survey;
  private final Roles roles;
  private final Map<String, Double> means = new HashMap<>();
  private final JavaRDD<RowBlock> blocks;
  private final @Nullable PhraseDictionary dictionary;
  private final EncodedNames names;

  /**
   * Reads these fields as the columns of A.
   *
   * @param covariates those of the fields that are not to be penalised
   * @param texts further fields, of free text
   * @param inOrder whether to pay for the order in which the files hold the records
   */
  public FittingTable(
      Reading reading,
      Table table,
      Roles given,
      List<Integer> fields,
      List<Integer> covariates,
      List<Integer> texts,
      boolean inOrder) {
    this.reading = reading;
    this.table = table;
    this.header = table.header();
    this.missing = reading.options().missing();
    notes = new TableNotes(reading, header);
    kinds = new FieldKinds(reading, table, given, fields);
    roles = kinds.roles();
    survey = kinds.survey();
    List<Integer> numeric = kinds.numeric();
    List<Selection.Category> categories = kinds.categories();
    explainGaps(numeric);
    if (survey.hasTotalRow()) {
      notes.add(
          "one row is marked as a total, and is fitted like the others. If it holds sums, remove it");
    }
    FeatureNames numbers =
        new FeatureNames(header.owner(), numeric.stream().map(table::feature).toList());
    numbers.requireDistinct();
    Selection selection =
        new Selection(
            roles,
            numerics(numbers),
            categories,
            numbers.count(),
            texts.isEmpty() ? null : new Selection.Texts(texts, textFitting().phrasing()));
    noteGaps(selection);
    Levels.Encoded encoded = encode(selection, inOrder);
    List<ColumnNames> parts = new ArrayList<>(List.of(numbers, encoded.names()));
    dictionary = texts.isEmpty() ? null : dictionary(encoded.blocks(), texts);
    blocks = dictionary == null ? encoded.blocks().map(Documents::rows) : dictionary.blocks();
    if (dictionary != null) {
      parts.add(new PhraseNames(dictionary));
    }
    Map<String, List<String>> remembered = new HashMap<>();
    categories.stream()
        .filter(c -> kinds.isStatedCategory(c.field()))
        .forEach(c -> remembered.put(c.name(), List.of()));
    Encoding encoding =
        new Encoding(
                roles.labels(),
                missing,
                table.isTransposed(),
                remembered,
                means,
                header.namesOf(covariates))
            .withTexts(dictionary == null ? null : dictionary.texts());
    names = new EncodedNames(parts, encoding, encoded.spans());
  }

  /** These blocks, which are this table's or begin with its columns, as the matrix to load. */
  public Rows rows(JavaRDD<RowBlock> all) {
    return new Rows(
        all, table.stableOrder(), false, dictionary == null ? PhraseSpan.NONE : dictionary.span());
  }

  private TextFitting textFitting() {
    return Objects.requireNonNull(reading.options().table().textFitting());
  }

  private PhraseDictionary dictionary(JavaRDD<Documents> rows, List<Integer> texts) {
    PhraseDictionary made = PhraseDictionary.of(rows, header.namesOf(texts), textFitting());
    reading.onLoaded(made::releaseRows);
    reading.onRelease(made::close);
    notes.addFields(
        texts,
        String.format(
            Locale.ROOT,
            "text, with a column for each phrase (%,d in all): %%s",
            made.span().size()));
    return made;
  }

  public JavaRDD<RowBlock> blocks() {
    return blocks;
  }

  public EncodedNames names() {
    return names;
  }

  private List<Selection.Numeric> numerics(FeatureNames numbers) {
    List<Selection.Numeric> numerics = new ArrayList<>();
    for (Feature feature : numbers.features()) {
      int field = feature.field();
      boolean vector = table.isVector(field);
      boolean filled = missing == Missing.MEAN && !vector;
      if (filled) {
        means.put(feature.fieldName(), survey.mean(field));
      }
      Selection.OnGap onGap =
          filled
              ? Selection.OnGap.FILL
              : missing == Missing.DROP ? Selection.OnGap.DROP_ROW : Selection.OnGap.REFUSE;
      numerics.add(
          new Selection.Numeric(
              field,
              numbers.offset(numerics.size()),
              feature.width(),
              vector,
              onGap,
              filled ? survey.mean(field) : 0));
    }
    return numerics;
  }

  private void explainGaps(List<Integer> numeric) {
    int[] features = numeric.stream().mapToInt(field -> field).toArray();
    int[] fields =
        IntStream.concat(
                roles.fields().filter(field -> field != roles.id()), Arrays.stream(features))
            .toArray();
    reading.onRefusal(
        message ->
            Gaps.explained(
                message,
                header,
                fields,
                () -> Survey.of(table, roles, features, reading.options())));
  }

  private void noteGaps(Selection selection) {
    if (missing == Missing.REFUSE) {
      return;
    }
    List<Integer> holed =
        selection.numerics().stream()
            .map(Selection.Numeric::field)
            .filter(field -> survey.gaps(field) > 0)
            .toList();
    long kept = survey.rows();
    if (missing == Missing.MEAN) {
      notes.addFields(holed, "missing cells take their column's mean in %s");
    } else if (!holed.isEmpty()) {
      kept =
          gapsOnly(selection, List.of())
              .read(table, false)
              .map(block -> (long) block.rows().rows())
              .fold(0L, Long::sum);
    }
    long all = survey.rows() + survey.skipped();
    if (kept == 0 && all > 0) {
      throw new InvalidInputException(
          "%s: each of its %s rows has a missing cell, so none is left. Check --label, leave out columns with --ignore-columns, or pass --missing mean"
              .formatted(header.owner(), all));
    }
    if (kept < all) {
      notes.add("%s of %s rows are left out, since they have missing cells", all - kept, all);
    }
  }

  /** The same rows, with only those numbers that decide whether a row is dropped. */
  private Selection gapsOnly(Selection selection, List<Selection.Category> categories) {
    List<Selection.Numeric> deciding =
        selection.numerics().stream()
            .filter(n -> missing == Missing.DROP && survey.gaps(n.field()) > 0)
            .toList();
    return new Selection(roles, deciding, categories, selection.width());
  }

  private Levels.Encoded encode(Selection selection, boolean inOrder) {
    if (selection.categories().isEmpty()) {
      return new Levels.Encoded(
          selection.read(table, inOrder).map(block -> new Documents(block.rows(), block.texts())),
          new ListedNames(List.of()),
          Map.of());
    }
    Levels levels = new Levels(reading, table, gapsOnly(selection, selection.categories()));
    List<Selection.Category> kept = new ArrayList<>();
    List<Integer> unique = new ArrayList<>();
    for (Selection.Category category : selection.categories()) {
      if (!kinds.isStatedCategory(category.field())
          && levels.differsInNearlyEveryRow(category.field())) {
        unique.add(category.field());
      } else {
        kept.add(category);
      }
    }
    notes.addFields(
        unique,
        "text that differs in nearly every row is left out: %s. To fit its phrases, name it in --text; to keep it as categories, in --categorical");
    notes.addFields(
        kept.stream().map(Selection.Category::field).toList(),
        "categorical, with a column for each level ("
            + kept.stream().mapToLong(c -> levels.count(c.field())).sum()
            + " in all): %s");
    notes.addFields(
        kept.stream()
            .map(Selection.Category::field)
            .filter(field -> !kinds.isStatedCategory(field) && levels.count(field) > MANY_LEVELS)
            .toList(),
        "each distinct cell is a level of its own in %s. If that is free text, name it in --text");
    return levels.encode(table, selection.with(kept), inOrder);
  }
}
