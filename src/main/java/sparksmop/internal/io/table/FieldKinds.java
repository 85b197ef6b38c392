package sparksmop.internal.io.table;

import static sparksmop.internal.cell.BadValue.quote;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import sparksmop.InvalidInputException;
import sparksmop.internal.cell.BadValue;
import sparksmop.internal.io.source.Encoding;
import sparksmop.internal.io.source.InputOptions;
import sparksmop.internal.io.source.Label;
import sparksmop.internal.io.source.Missing;
import sparksmop.internal.io.source.Reading;
import sparksmop.internal.io.text.NumberParser;
import sparksmop.internal.loss.multinomial.MultinomialLoss;

/** Decides which of a table's fields are numbers and which categories, and each label's classes. */
final class FieldKinds {
  private final Table table;
  private final Header header;
  private final InputOptions options;
  private final Missing missing;
  private final TableNotes notes;
  private final Set<Integer> stated = new HashSet<>();
  private final Survey survey;
  private final Roles roles;
  private final List<Integer> numeric = new ArrayList<>();
  private final List<Selection.Category> categories = new ArrayList<>();

  FieldKinds(Reading reading, Table table, Roles given, List<Integer> fields) {
    options = reading.options();
    this.table = table;
    header = table.header();
    missing = options.missing();
    notes = new TableNotes(reading, header);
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
    sort(fields);
  }

  Survey survey() {
    return survey;
  }

  /** The roles given, with the classes of the labels that hold words. */
  Roles roles() {
    return roles;
  }

  List<Integer> numeric() {
    return numeric;
  }

  List<Selection.Category> categories() {
    return categories;
  }

  /** Whether the user or an earlier model says that the field is categorical. */
  boolean isStatedCategory(int field) {
    return stated.contains(field);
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
    return needed ? Survey.of(table, surveyed, doubtful, options) : Survey.none(surveyed);
  }

  private List<Label> labels(Roles given, Survey found) {
    List<Label> labels = new ArrayList<>(given.labels());
    for (int which = 0; which < labels.size(); which++) {
      int field = given.labelFields()[which];
      String name = labels.get(which).name();
      if (options.lossColumns().loss().scoresEachClass()) {
        if (found.hasText(field)) {
          labels.set(which, ofManyClasses(name, found.labelWords(which), which));
        }
      } else if (found.kind(field) == Survey.Kind.TEXT || found.kind(field) == Survey.Kind.DATES) {
        labels.set(which, ofTwoClasses(name, found.labelWords(which), which, labels.size()));
      }
    }
    return labels;
  }

  private Label ofManyClasses(String name, List<String> found, int which) {
    List<String> words =
        found.stream()
            .filter(
                word ->
                    !NumberParser.isMissing(word)
                        || word.equalsIgnoreCase("none")
                        || (word.equals("-") && found.contains("+")))
            .toList();
    if (found.size() > MultinomialLoss.MOST_CLASSES) {
      throw new InvalidInputException(
          "%s: the label %s has more than %,d classes, such as %s. Check --label"
              .formatted(
                  header.owner(),
                  quote(name),
                  MultinomialLoss.MOST_CLASSES,
                  BadValue.listed(words)));
    }
    List<String> classes = stored(words, which).orElseGet(() -> words.stream().sorted().toList());
    notes.add(
        "the label %s has %s classes: %s", quote(name), classes.size(), BadValue.listed(classes));
    return new Label(name, classes);
  }

  private Label ofTwoClasses(String name, List<String> found, int which, int labels) {
    List<String> words =
        found.size() > 2
            ? found.stream().filter(word -> !NumberParser.isMissing(word)).toList()
            : found;
    if (words.size() != 2) {
      String refusal =
          "%s: the label %s holds text, such as %s. A label must be a number, or one of two classes. For more, pass --loss multinomial"
              .formatted(header.owner(), quote(name), BadValue.listed(words));
      throw words.size() > 2
          ? new InvalidInputException(refusal, new Label.ManyClasses())
          : new InvalidInputException(refusal);
    }
    Label label =
        new Label(name, stored(words, which).orElseGet(() -> ordered(words, which, labels)));
    notes.add(
        "in the label %s, %s is 1 and %s is 0%s",
        quote(name),
        quote(label.classes().get(1)),
        quote(label.classes().get(0)),
        options.positiveClasses().names().isEmpty() ? ". To choose, pass --positive-class" : "");
    return label;
  }

  /** The classes as a result stored them, if they are these words. */
  private Optional<List<String>> stored(List<String> words, int label) {
    return options.earlier().labels().stream()
        .skip(label)
        .findFirst()
        .filter(stored -> words.stream().noneMatch(word -> Double.isNaN(stored.valueOf(word))))
        .map(Label::classes);
  }

  /** The negative class and the positive: as named, or as guessed. */
  private List<String> ordered(List<String> words, int label, int labels) {
    List<String> guessed = ClassWords.ordered(words.get(0), words.get(1));
    return options.positiveClasses().among(guessed, label, labels) == 0
        ? List.of(guessed.get(1), guessed.get(0))
        : guessed;
  }

  /** Parts the fields into numbers, categories and those that are left out. */
  private void sort(List<Integer> fields) {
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
    notes.addFields(dates, "dates and times are left out: %s");
    notes.addFields(empty, "columns with no value are left out: %s");
    if (!categories.isEmpty()) {
      requireUnlikeIndicators(fields);
    }
  }

  private void requireUnlikeIndicators(List<Integer> fields) {
    for (String name :
        header.namesOf(fields).stream().filter(name -> name.contains("=")).toList()) {
      for (Selection.Category category : categories) {
        if (name.startsWith(Encoding.prefix(category.name()))) {
          throw new InvalidInputException(
              "%s: column %s is named like a level of the categorical column %s. Rename one, or leave it out with --ignore-columns"
                  .formatted(header.owner(), quote(name), quote(category.name())));
        }
      }
    }
  }
}
