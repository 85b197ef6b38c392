package sparksmop.internal.io.table;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.cell.LevelName;
import sparksmop.internal.io.source.Encoding;
import sparksmop.internal.io.source.InputOptions;
import sparksmop.internal.io.text.CellText;
import sparksmop.internal.loss.multinomial.MultinomialLoss;
import sparksmop.internal.matrix.rows.Batches;
import sparksmop.internal.matrix.rows.Part;

/** What kinds of cell some fields hold, from one pass. Not a record, which Kryo cannot write. */
final class Survey implements Serializable {
  private static final long serialVersionUID = 1L;

  /** Enough to show that a label has more than two. */
  private static final int MOST_WORDS = 4;

  /** What most of a field's cells are, gaps apart. */
  enum Kind {
    NUMBERS,
    TEXT,
    DATES,
    EMPTY
  }

  private final int[] fields;

  /** Whether to count cells such as "3 449" as words, to read an early result's data again. */
  private final boolean groupedAreWords;

  /** Whether a label may have many classes, some of them numbers. */
  private final boolean manyClasses;

  private final long[] numbers;
  private final long[] words;
  private final long[] dates;
  private final long[] gaps;

  // Each sum keeps its rounding error, so that the mean does not depend on the order of the rows.
  private final double[] sums;
  private final double[] errors;
  private final long[] summed;

  private final ArrayList<ArrayList<String>> labelWords = new ArrayList<>();
  private long rows;
  private long skipped;
  private long totals;

  private Survey(int[] fields, int labels, boolean groupedAreWords, boolean manyClasses) {
    this.manyClasses = manyClasses;
    this.fields = fields;
    this.groupedAreWords = groupedAreWords;
    numbers = new long[fields.length];
    words = new long[fields.length];
    dates = new long[fields.length];
    gaps = new long[fields.length];
    sums = new double[fields.length];
    errors = new double[fields.length];
    summed = new long[fields.length];
    IntStream.range(0, labels).forEach(label -> labelWords.add(new ArrayList<>()));
  }

  /** Surveys the roles' fields and some others, over the records that the roles do not skip. */
  static Survey of(Table table, Roles roles, int[] others, InputOptions options) {
    boolean groupedAreWords =
        options.earlier().rules() == Encoding.FIRST_RULES && options.text().decimal() == null;
    boolean manyClasses = options.lossColumns().loss().scoresEachClass();
    int[] fields =
        IntStream.concat(roles.fields(), Arrays.stream(others)).distinct().sorted().toArray();
    BitSet vectors = new BitSet();
    Arrays.stream(fields).filter(table::isVector).forEach(vectors::set);
    return table
        .collect(
            fields,
            false,
            () ->
                new Surveyor(
                    new Survey(fields, roles.labelFields().length, groupedAreWords, manyClasses),
                    roles,
                    vectors))
        .reduce(Survey::plus);
  }

  /** The survey of a table that is taken to hold only numbers. */
  static Survey none(Roles roles) {
    return new Survey(new int[0], roles.labelFields().length, false, false);
  }

  /** A few words among numbers are mistakes, which reading the field refuses with their line. */
  Kind kind(int field) {
    int at = Arrays.binarySearch(fields, field);
    if (at < 0) {
      return Kind.NUMBERS;
    }
    if (words[at] + dates[at] > numbers[at]) {
      return dates[at] > words[at] ? Kind.DATES : Kind.TEXT;
    }
    return numbers[at] == 0 ? Kind.EMPTY : Kind.NUMBERS;
  }

  long gaps(int field) {
    int at = Arrays.binarySearch(fields, field);
    return at < 0 ? 0 : gaps[at];
  }

  /** Without a split's test rows, which must not shape the model. 0 if only they have values. */
  double mean(int field) {
    int at = Arrays.binarySearch(fields, field);
    return (sums[at] + errors[at]) / (double) Math.max(1, summed[at]);
  }

  /** Whether some cell of a field is neither a number nor a gap. */
  boolean hasText(int field) {
    int at = Arrays.binarySearch(fields, field);
    return at >= 0 && words[at] + dates[at] > 0;
  }

  /** The first distinct words of a label: one more than it may have classes. */
  List<String> labelWords(int label) {
    return labelWords.get(label);
  }

  /** The number of records that were not skipped. */
  long rows() {
    return rows;
  }

  long skipped() {
    return skipped;
  }

  /** Whether just one cell says "Total", as in the last row of a spreadsheet. */
  boolean hasTotalRow() {
    return totals == 1;
  }

  private Survey plus(Survey other) {
    for (int at = 0; at < fields.length; at++) {
      numbers[at] += other.numbers[at];
      words[at] += other.words[at];
      dates[at] += other.dates[at];
      gaps[at] += other.gaps[at];
      errors[at] += other.errors[at];
      summed[at] += other.summed[at];
      addToSum(at, other.sums[at]);
    }
    for (int label = 0; label < labelWords.size(); label++) {
      for (String word : other.labelWords(label)) {
        addWord(label, word);
      }
    }
    rows += other.rows;
    skipped += other.skipped;
    totals += other.totals;
    return this;
  }

  private void count(Table.Cursor record, int at, boolean inMean) {
    double value = record.tryNumber(fields[at]);
    if (groupedAreWords && CellText.wasWord(record.text(fields[at]))) {
      words[at]++;
    } else if (!Double.isNaN(value)) {
      numbers[at]++;
      if (inMean) {
        summed[at]++;
        addToSum(at, value);
      }
    } else if (record.isMissing(fields[at])) {
      gaps[at]++;
    } else {
      String text = record.text(fields[at]);
      totals += CellText.isTotal(text) ? 1 : 0;
      (CellText.isDate(text) ? dates : CellText.isLikeNumber(text) ? numbers : words)[at]++;
    }
  }

  /** Knuth's two-sum. */
  private void addToSum(int at, double value) {
    double sum = sums[at] + value;
    double part = sum - sums[at];
    errors[at] += (sums[at] - (sum - part)) + (value - part);
    sums[at] = sum;
  }

  private void addWord(int label, String word) {
    List<String> known = labelWords(label);
    if (known.size() < (manyClasses ? MultinomialLoss.MOST_CLASSES + 1 : MOST_WORDS)
        && known.stream().noneMatch(word::equalsIgnoreCase)) {
      known.add(word);
    }
  }

  /** Makes one survey of all the records that it is given. */
  private static final class Surveyor implements Table.Collector<Survey>, Batches<Survey> {
    private final Survey survey;
    private final Roles roles;
    private final BitSet vectors;
    private boolean taken;

    Surveyor(Survey survey, Roles roles, BitSet vectors) {
      this.survey = survey;
      this.roles = roles;
      this.vectors = vectors;
    }

    @Override
    public void add(Table.Cursor record) {
      if (!roles.isWanted(record)) {
        return;
      }
      Part part = roles.part(record);
      boolean isRead = part != Part.NONE;
      for (int label = 0; label < roles.labelFields().length && isRead; label++) {
        int field = roles.labelFields()[label];
        if ((survey.manyClasses || Double.isNaN(record.tryNumber(field)))
            && !LevelName.of(record.text(field)).equals(LevelName.MISSING_LEVEL)) {
          survey.addWord(label, record.text(field));
        }
      }
      if (roles.skips(record, part)) {
        survey.skipped++;
        return;
      }
      survey.rows++;
      for (int at = 0; at < survey.fields.length && isRead; at++) {
        if (vectors.get(survey.fields[at])) {
          (record.isMissing(survey.fields[at]) ? survey.gaps : survey.numbers)[at]++;
        } else {
          survey.count(record, at, part != Part.TEST);
        }
      }
    }

    @Override
    public Batches<Survey> batches() {
      return this;
    }

    @Override
    public boolean isFull() {
      return false;
    }

    @Override
    public @Nullable Survey take() {
      boolean first = !taken;
      taken = true;
      return first ? survey : null;
    }
  }
}
