package sparksmop.internal.io.table;

import static sparksmop.internal.io.text.BadValue.quote;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import sparksmop.InvalidInputException;
import sparksmop.internal.io.names.EncodedNames;
import sparksmop.internal.io.names.ListedNames;
import sparksmop.internal.io.source.Encoding;
import sparksmop.internal.io.source.InputOptions;
import sparksmop.internal.io.source.Label;
import sparksmop.internal.io.source.Missing;
import sparksmop.internal.io.source.Reading;
import sparksmop.internal.io.text.NumberParser;
import sparksmop.internal.matrix.rows.RowBlock;

/**
 * A table as a matrix to fit: its numbers in the order of their fields, then its indicators. One
 * that starts with nothing but numbers is not read here; any other is surveyed first.
 */
public final class FittingTable {
  private final Reading reading;
  private final InputOptions options;
  private final Table table;
  private final Header header;
  private final Missing missing;
  private final Set<Integer> stated = new HashSet<>();
  private final Survey survey;
  private final Roles roles;
  private final Map<String, Double> means = new HashMap<>();
  private final JavaRDD<RowBlock> blocks;
  private final EncodedNames names;

  /**
   * Decides what each of the fields is.
   *
   * @param covariates those of the fields that are not to be penalised
   * @param inOrder whether to pay for the order in which the files hold the records
   */
  public FittingTable(
      Reading reading,
      Table table,
      Roles given,
      List<Integer> fields,
      List<Integer> covariates,
      boolean inOrder) {
    this.reading = reading;
    this.options = reading.options();
    this.table = table;
    this.header = table.header();
    this.missing = options.missing();
    Stream.concat(
            options.table().categorical().stream(), options.earlier().levels().keySet().stream())
        .map(header::find)
        .forEach(stated::add);
    Survey first = survey(given, fields);
    roles = given.with(labels(given, first));
    // A class such as "none" was taken for a gap.
    boolean misread =
        roles.labels().stream()
            .flatMap(label -> label.classes().stream())
            .anyMatch(NumberParser::isMissing);
    survey = misread ? survey(roles, fields) : first;

    List<Integer> numeric = new ArrayList<>();
    List<Selection.Category> categories = new ArrayList<>();
    sort(fields, numeric, categories);
    explainGaps(numeric);
    if (survey.hasTotalRow()) {
      note(
          "one row is marked as a total, and is fitted like the others. If it holds sums, remove it");
    }
    FeatureNames numbers =
        new FeatureNames(header.owner(), numeric.stream().map(table::feature).toList());
    numbers.requireDistinct();
    Selection selection = new Selection(roles, numerics(numbers), categories, numbers.count());
    noteGaps(selection);
    Levels.Encoded encoded = encode(selection, inOrder);
    blocks = encoded.blocks();
    Map<String, List<String>> remembered = new HashMap<>();
    categories.stream()
        .filter(c -> stated.contains(c.field()))
        .forEach(c -> remembered.put(c.name(), List.of()));
    Encoding encoding =
        new Encoding(
            roles.labels(), missing, table.isTransposed(), remembered, means, namesOf(covariates));
    names = new EncodedNames(List.of(numbers, encoded.names()), encoding, encoded.spans());
  }

  public JavaRDD<RowBlock> blocks() {
    return blocks;
  }

  public EncodedNames names() {
    return names;
  }

  private Survey survey(Roles surveyed, List<Integer> fields) {
    int[] doubtful =
        fields.stream()
            .mapToInt(field -> field)
            .filter(
                field ->
                    !stated.contains(field)
                        && (missing != Missing.REFUSE || table.mayHoldText(field)))
            .toArray();
    boolean needed =
        doubtful.length > 0
            || missing != Missing.REFUSE
            || Arrays.stream(surveyed.labelFields()).anyMatch(table::mayHoldText);
    return needed ? Survey.of(table, surveyed, doubtful) : Survey.none(surveyed);
  }

  private List<Label> labels(Roles given, Survey found) {
    List<Label> labels = new ArrayList<>(given.labels());
    for (int which = 0; which < labels.size(); which++) {
      Survey.Kind kind = found.kind(given.labelFields()[which]);
      if (kind != Survey.Kind.TEXT && kind != Survey.Kind.DATES) {
        continue;
      }
      String name = labels.get(which).name();
      List<String> words = found.labelWords(which);
      if (words.size() > 2) {
        words = words.stream().filter(word -> !NumberParser.isMissing(word)).toList();
      }
      if (words.size() != 2) {
        throw new InvalidInputException(
            "%s: the label %s holds text, such as %s. A label must be a number, or one of two classes"
                .formatted(header.owner(), quote(name), Header.listed(words)));
      }
      Label label = Label.ofWords(name, words.get(0), words.get(1));
      note(
          "in the label %s, %s is 1 and %s is 0",
          quote(name), quote(label.classes().get(1)), quote(label.classes().get(0)));
      labels.set(which, label);
    }
    return labels;
  }

  /** Parts the fields into numbers, categories and those that are left out. */
  private void sort(
      List<Integer> fields, List<Integer> numeric, List<Selection.Category> categories) {
    List<Integer> dates = new ArrayList<>();
    List<Integer> empty = new ArrayList<>();
    for (int field : fields) {
      Survey.Kind kind =
          stated.contains(field) && !table.isVector(field) ? Survey.Kind.TEXT : survey.kind(field);
      if (kind == Survey.Kind.TEXT) {
        // Refuses a type that is neither text nor a number, and a name that is repeated.
        categories.add(
            new Selection.Category(
                header.require(table.feature(field).fieldName(), "--features"),
                header.names().get(field)));
      } else if (kind == Survey.Kind.DATES) {
        dates.add(field);
      } else {
        (kind == Survey.Kind.EMPTY && missing != Missing.REFUSE ? empty : numeric).add(field);
      }
    }
    noteFields(dates, "dates and times are left out: %s");
    noteFields(empty, "columns with no value are left out: %s");
    if (!categories.isEmpty()) {
      requireUnlikeIndicators(fields, categories);
    }
  }

  private void requireUnlikeIndicators(List<Integer> fields, List<Selection.Category> categories) {
    for (String name : namesOf(fields).stream().filter(name -> name.contains("=")).toList()) {
      for (Selection.Category category : categories) {
        if (name.startsWith(Encoding.prefix(category.name()))) {
          throw new InvalidInputException(
              "%s: column %s is named like a level of the categorical column %s. Rename one, or leave it out with --ignore-columns"
                  .formatted(header.owner(), quote(name), quote(category.name())));
        }
      }
    }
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
            Gaps.explained(message, header, fields, () -> Survey.of(table, roles, features)));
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
      noteFields(holed, "missing cells take their column's mean in %s");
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
      note("%s of %s rows are left out, since they have missing cells", all - kept, all);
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
          selection.read(table, inOrder).map(RowsWithLevels::rows),
          new ListedNames(List.of()),
          Map.of());
    }
    Levels levels = new Levels(reading, table, gapsOnly(selection, selection.categories()));
    List<Selection.Category> kept = new ArrayList<>();
    List<Integer> unique = new ArrayList<>();
    for (Selection.Category category : selection.categories()) {
      if (!stated.contains(category.field()) && levels.differsInNearlyEveryRow(category.field())) {
        unique.add(category.field());
      } else {
        kept.add(category);
      }
    }
    noteFields(
        unique,
        "text that differs in nearly every row is left out: %s. To keep it, use --categorical");
    noteFields(
        kept.stream().map(Selection.Category::field).toList(),
        "categorical, with a column for each level ("
            + kept.stream().mapToLong(c -> levels.count(c.field())).sum()
            + " in all): %s");
    return levels.encode(
        table, new Selection(roles, selection.numerics(), kept, selection.width()), inOrder);
  }

  private List<String> namesOf(List<Integer> fields) {
    return fields.stream().map(header.names()::get).toList();
  }

  private void noteFields(List<Integer> fields, String format) {
    if (!fields.isEmpty()) {
      note(format, Header.listed(namesOf(fields)));
    }
  }

  @SuppressWarnings("AnnotateFormatMethod")
  private void note(String format, Object... values) {
    reading.note(header.owner() + ": " + format.formatted(values));
  }
}
