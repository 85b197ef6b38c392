package sparksmop.internal.io.table;

import static sparksmop.internal.cell.BadValue.quote;
import static sparksmop.internal.io.table.Header.ABSENT;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;
import sparksmop.internal.cell.BadValue;
import sparksmop.internal.cell.FoldColumn;
import sparksmop.internal.cell.LevelName;
import sparksmop.internal.io.source.InputOptions;
import sparksmop.internal.io.source.Label;
import sparksmop.internal.io.source.Missing;
import sparksmop.internal.io.source.Reading;
import sparksmop.internal.io.text.NumberParser;
import sparksmop.internal.matrix.rows.Part;
import sparksmop.internal.matrix.rows.RowFacts;

/**
 * The fields of a table that give a row's facts. A role that no field plays is Header.ABSENT.
 *
 * @param labels what each of the label fields holds
 * @param onlyIds the records to read; null for all
 */
public record Roles(
    int[] labelFields,
    List<Label> labels,
    int weight,
    int foldBy,
    @Nullable FoldColumn foldColumn,
    int split,
    LossFields forLoss,
    int id,
    Unlabelled unlabelled,
    @Nullable Set<String> onlyIds)
    implements Serializable {

  /** What becomes of a record that lacks every label, or another cell with a role. */
  public enum Unlabelled {
    REFUSED,
    SKIPPED,
    /** Its labels are NaN. */
    KEPT,
    /** The same, and so is a label that cannot be read. */
    KEPT_WHATEVER_IT_HOLDS
  }

  /** The roles that the flags name, in a table that is to be fitted. */
  public static Roles forFitting(
      InputOptions options, Header header, int id, @Nullable String weight) {
    List<String> names = options.labelNames();
    int[] fields = names.stream().mapToInt(name -> header.require(name, "--label")).toArray();
    if (Arrays.stream(fields).distinct().count() < fields.length) {
      throw new InvalidInputException("--label names a column twice: " + BadValue.listed(names));
    }
    return new Roles(
        fields,
        Arrays.stream(fields).mapToObj(field -> Label.numeric(header.names().get(field))).toList(),
        header.optional(weight, "--weight"),
        options.foldBy() == null
            ? ABSENT
            : header.require(options.foldBy().name(), options.foldBy().flag()),
        options.foldBy(),
        header.optional(options.split(), "--split"),
        LossFields.forFitting(options.lossColumns(), header),
        id,
        options.missing() == Missing.REFUSE ? Unlabelled.REFUSED : Unlabelled.SKIPPED,
        null);
  }

  /** Whichever of the model's labels the table has. */
  public static Roles forPrediction(Reading reading, Header header, int id) {
    InputOptions options = reading.options();
    List<String> names = options.labelNames();
    List<Label> fitted = options.earlier().labels();
    if (names.size() != fitted.size()) {
      throw new InvalidInputException(
          "the model has %s labels. Give --label once for each, or not at all"
              .formatted(fitted.size()));
    }
    boolean named = options.label() != null;
    names.stream()
        .filter(name -> named && header.find(name) == ABSENT)
        .forEach(name -> reading.note(header.owner() + " has no label column " + quote(name)));
    return new Roles(
        names.stream().mapToInt(header::find).toArray(),
        fitted,
        ABSENT,
        ABSENT,
        null,
        ABSENT,
        LossFields.forPrediction(reading, header),
        id,
        named ? Unlabelled.KEPT : Unlabelled.KEPT_WHATEVER_IT_HOLDS,
        null);
  }

  /** For a table whose labels are elsewhere. */
  public static Roles idOnly(int id, @Nullable Set<String> onlyIds) {
    return new Roles(
        new int[0],
        List.of(),
        ABSENT,
        ABSENT,
        null,
        ABSENT,
        LossFields.NONE,
        id,
        Unlabelled.KEPT,
        onlyIds);
  }

  /** These roles for the records of some ids. Any of those may lack its label. */
  public Roles joinedTo(Set<String> ids) {
    Unlabelled rule = unlabelled == Unlabelled.REFUSED ? Unlabelled.SKIPPED : unlabelled;
    return new Roles(
        labelFields, labels, weight, foldBy, foldColumn, split, forLoss, id, rule, ids);
  }

  Roles with(List<Label> described) {
    return new Roles(
        labelFields,
        described,
        weight,
        foldBy,
        foldColumn,
        split,
        forLoss,
        id,
        unlabelled,
        onlyIds);
  }

  public IntStream fields() {
    return Stream.of(
            IntStream.of(labelFields), IntStream.of(weight, foldBy, split, id), forLoss.fields())
        .flatMapToInt(fields -> fields)
        .filter(field -> field != ABSENT);
  }

  boolean isWanted(Table.Cursor record) {
    return onlyIds == null || onlyIds.contains(record.text(id));
  }

  /**
   * The record's part; TRAIN if there is no split, and null if its cell names none. A record in
   * {@link Part#NONE} stays a row unless it is joined by id, since other files may go by position.
   * But its numbers and levels are not read, and so may be missing.
   */
  @Nullable Part part(Table.Cursor record) {
    return split == ABSENT ? Part.TRAIN : PartCells.find(record.text(split));
  }

  boolean skips(Table.Cursor record, @Nullable Part part) {
    if (part == Part.NONE) {
      return onlyIds != null;
    }
    if (unlabelled != Unlabelled.SKIPPED) {
      return false;
    }
    return IntStream.range(0, labelFields.length).allMatch(which -> lacksLabel(record, which))
        || forLoss.gap(record) != ABSENT
        || (weight != ABSENT && record.isMissing(weight))
        || (foldBy != ABSENT && foldValue(record).equals(LevelName.MISSING_LEVEL));
  }

  void read(Table.Cursor record, @Nullable Part part, RowFacts.Builder facts) {
    if (split != ABSENT) {
      if (part == null) {
        throw PartCells.refusal(record.subject(split), record.text(split));
      }
      facts.foldGroup(part.group());
    }
    if (part == Part.NONE) {
      IntStream.range(0, labelFields.length).forEach(which -> facts.label(which, Double.NaN));
      if (weight != ABSENT) {
        facts.weight(0);
      }
      forLoss.skip(facts);
    } else {
      readValues(record, facts);
    }
    if (id != ABSENT) {
      facts.id(record.text(id));
    }
  }

  private void readValues(Table.Cursor record, RowFacts.Builder facts) {
    for (int which = 0; which < labelFields.length; which++) {
      double label = label(record, which);
      forLoss.checkLabel(label, record, labelFields[which]);
      facts.label(which, label);
      if (Double.isNaN(label) && labelFields[which] != ABSENT && !lacksLabel(record, which)) {
        facts.unreadLabel(which, record.text(labelFields[which]));
      }
    }
    if (unlabelled == Unlabelled.REFUSED && forLoss.gap(record) != ABSENT) {
      throw Gaps.refusal(record, forLoss.gap(record));
    }
    forLoss.read(record, unlabelled == Unlabelled.KEPT_WHATEVER_IT_HOLDS, facts);
    if (weight != ABSENT) {
      if (record.isMissing(weight)) {
        throw Gaps.refusal(record, weight);
      }
      facts.weight(NumberParser.checkedWeight(record.number(weight)));
    }
    if (foldColumn != null) {
      String value = foldValue(record);
      if (value.equals(LevelName.MISSING_LEVEL)) {
        throw Gaps.refusal(record, foldBy);
      }
      // The table knows its decimal mark.
      double time = foldColumn.holdsTimes() ? record.tryNumber(foldBy) : Double.NaN;
      facts.foldGroup(foldColumn.group(Double.isNaN(time) ? value : Double.toString(time)));
    }
  }

  private String foldValue(Table.Cursor record) {
    return LevelName.of(record.text(foldBy));
  }

  private double label(Table.Cursor record, int which) {
    int field = labelFields[which];
    if (field == ABSENT || lacksLabel(record, which)) {
      if (unlabelled == Unlabelled.REFUSED && labelFields.length == 1) {
        throw Gaps.refusal(record, field);
      }
      return Double.NaN;
    }
    Label label = labels.get(which);
    double value =
        label.classes().isEmpty() ? record.tryNumber(field) : label.valueOf(record.text(field));
    if (!Double.isNaN(value) || unlabelled == Unlabelled.KEPT_WHATEVER_IT_HOLDS) {
      return value;
    }
    if (label.classes().isEmpty()) {
      throw NumberParser.fault(record.text(field), record.subject(field), "Correct the label");
    }
    throw new BadValue(
        "%s is %s, but its classes are %s. Correct the label",
        record.subject(field), record.shown(field), BadValue.listed(label.classes()));
  }

  private boolean lacksLabel(Table.Cursor record, int which) {
    int field = labelFields[which];
    return record.isMissing(field) && Double.isNaN(labels.get(which).valueOf(record.text(field)));
  }
}
