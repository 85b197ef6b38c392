package sparksmop.internal.matrix;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sparksmop.Groups;
import sparksmop.InvalidInputException;
import sparksmop.internal.matrix.poly.Monomials;
import sparksmop.internal.matrix.rows.RowFacts;
import sparksmop.internal.matrix.rows.RowSummary;

/**
 * A matrix that has been read and found usable, apart from its entries.
 *
 * @param entries the number of non-zeros after any polynomial expansion
 * @param dealingOrder see {@link ColumnSource#dealingOrder}
 */
public record Shape(
    RowFacts facts,
    int inputColumns,
    long columns,
    double entries,
    long fingerprint,
    PhraseSpan phrases,
    int @Nullable [] dealingOrder) {

  /** The square of this, or of its inverse, leaves a little room in a double. */
  private static final double MAGNITUDE = 1e150;

  /** Far above any useful degree; it bounds the work of numbering the monomials. */
  private static final int DEGREE = 1000;

  /** Checks the rows against the layout and the limits. */
  public static Shape of(RowSummary summary, Layout layout, Limits limits) {
    if (summary.rows() == 0) {
      throw new InvalidInputException("the input is empty: it has no rows");
    }
    if (summary.width() == 0) {
      throw new InvalidInputException("the input has labels but no feature columns");
    }
    limits.checkRows(summary.rows());
    double[] weights = summary.facts().weights();
    double heaviest = weights == null ? 1 : Arrays.stream(weights).max().orElseThrow();
    if (heaviest == 0) {
      throw new InvalidInputException("every row has weight 0; give some row a positive weight");
    }
    long columns = countColumns(summary.width(), layout, limits);
    checkMagnitudes(summary, layout.polyDegree(), heaviest);
    return new Shape(
        summary.facts(),
        summary.width(),
        columns,
        summary.expandedEntries(),
        RowSummary.mix(Arrays.stream(summary.hashes()).sum() + summary.width()),
        PhraseSpan.NONE,
        layout.dealsByContent() ? byHash(summary.hashes()) : null);
  }

  /** Rows with equal hashes are alike, so their order does not matter. */
  private static int[] byHash(long[] hashes) {
    return IntStream.range(0, hashes.length)
        .boxed()
        .sorted(Comparator.comparingLong(row -> hashes[row]))
        .mapToInt(row -> row)
        .toArray();
  }

  /** Leaving phrases unstandardised changes the answer, and so the fingerprint. */
  public Shape with(PhraseSpan span) {
    return new Shape(
        facts,
        inputColumns,
        columns,
        entries,
        fingerprint + (span.standardized() ? 0 : 1),
        span,
        dealingOrder);
  }

  public int rows() {
    return facts.rows();
  }

  /** The first label. */
  public double[] labels() {
    return facts.labels().get(0);
  }

  public double @Nullable [] weights() {
    return facts.weights();
  }

  /** About how much memory the columns take when they are stored. */
  public double storedBytes() {
    return Math.min(entries * (Double.BYTES + Integer.BYTES), 8.0 * rows() * columns);
  }

  public boolean canStoreExpansion(Limits limits) {
    return storedBytes() <= limits.expansionBytes().value() && columns <= Integer.MAX_VALUE;
  }

  /** Refuses polynomial columns that are too many to store. */
  public void checkStoredExpansion(Limits limits) {
    limits
        .expansionBytes()
        .check(
            storedBytes(),
            "the polynomial columns of this input must be stored, which takes %s bytes",
            "lower the polynomial degree");
    if (columns > Integer.MAX_VALUE) {
      throw new InvalidInputException(
          "the polynomial expansion has %s columns, and at most %s can be stored; lower the polynomial degree, or raise %s to scan them without storing them"
              .formatted(columns, Integer.MAX_VALUE, limits.implicitBytes().setting()));
    }
  }

  private static long countColumns(int width, Layout layout, Limits limits) {
    int degree = layout.polyDegree();
    if (degree > DEGREE) {
      throw new InvalidInputException(
          "the polynomial degree must be at most " + DEGREE + ", but is " + degree);
    }
    if (degree > 0 && width == Integer.MAX_VALUE) {
      throw new InvalidInputException("the input has too many columns for a polynomial expansion");
    }
    long columns = degree == 0 ? width : new Monomials(width, degree).count();
    String remedy = degree == 0 ? "use fewer" : "lower the polynomial degree";
    limits.columns().check((double) columns, "the matrix has %s columns", remedy);
    Groups groups = layout.groups();
    if (groups != null && layout.listsGroups()) {
      int listed = groups.groupOfColumn().orElseThrow().length;
      if (listed != columns) {
        throw new InvalidInputException(
            "the groups list %s columns, but the matrix has %s; give each column one group"
                .formatted(listed, columns));
      }
    }
    return columns;
  }

  private static void checkMagnitudes(RowSummary summary, int degree, double heaviest) {
    double label =
        summary.facts().labels().stream()
            .flatMapToDouble(Arrays::stream)
            .filter(value -> !Double.isNaN(value))
            .map(Math::abs)
            .max()
            .orElse(0);
    double entry =
        degree == 0 ? summary.largest() : Math.pow(Math.max(summary.largest(), 1), degree);
    double root = Math.sqrt(heaviest);
    checkMagnitude("row weight", heaviest, heaviest);
    checkMagnitude("label", label, label * root);
    String feature =
        degree > 1 ? "feature, which is raised to the power " + degree + "," : "feature";
    checkMagnitude(feature, summary.largest(), entry * root);
    checkMagnitude("feature times the largest label", entry * label, entry * label * heaviest);
  }

  private static void checkMagnitude(String what, double given, double effective) {
    if (effective > MAGNITUDE || (effective > 0 && effective < 1 / MAGNITUDE)) {
      throw new InvalidInputException(
          "the largest %s has magnitude %s, so sums of squares would %s; rescale the data"
              .formatted(what, given, effective > 1 ? "overflow" : "underflow"));
    }
  }
}
