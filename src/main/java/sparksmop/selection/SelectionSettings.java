package sparksmop.selection;

import java.util.OptionalInt;
import sparksmop.internal.Require;

/** How to tell which columns are real, by fits to random halves of the rows. Immutable. */
public final class SelectionSettings {
  private int subsamples = 100;
  private OptionalInt columnsPerFit = OptionalInt.empty();
  private double falseColumns = 1;
  private boolean pValues;
  private long seed;

  private SelectionSettings() {}

  /** 100 halves, one false column allowed on average, and no p-values. */
  public static SelectionSettings defaults() {
    return new SelectionSettings();
  }

  /** How many halves are fitted. Each split of the rows gives two. */
  public SelectionSettings withSubsamples(int subsamples) {
    SelectionSettings copy = copy();
    copy.subsamples = Require.atLeast("the number of subsamples", 2, subsamples);
    return copy;
  }

  /**
   * The most columns that a half may choose. By default it is as many as put the threshold at 3/4,
   * but no more than a quarter of a half's rows.
   */
  public SelectionSettings withColumnsPerFit(int columns) {
    SelectionSettings copy = copy();
    copy.columnsPerFit = OptionalInt.of(Require.atLeast("the columns per fit", 1, columns));
    return copy;
  }

  /** How many of the stable columns may be false, on average. It sets the threshold. */
  public SelectionSettings withFalseColumns(double expected) {
    SelectionSettings copy = copy();
    copy.falseColumns = Require.positive("the number of false columns", expected);
    return copy;
  }

  /** Also tests each half's columns on the other half, and combines the tests into p-values. */
  public SelectionSettings withPValues(boolean pValues) {
    SelectionSettings copy = copy();
    copy.pValues = pValues;
    return copy;
  }

  /** Splits the rows. Where the data has fold groups, each stays in one half. */
  public SelectionSettings withSeed(long seed) {
    SelectionSettings copy = copy();
    copy.seed = seed;
    return copy;
  }

  public int subsamples() {
    return subsamples;
  }

  /** Empty where the data decides. */
  public OptionalInt columnsPerFit() {
    return columnsPerFit;
  }

  public double falseColumns() {
    return falseColumns;
  }

  public boolean pValues() {
    return pValues;
  }

  public long seed() {
    return seed;
  }

  private SelectionSettings copy() {
    SelectionSettings copy = new SelectionSettings();
    copy.subsamples = subsamples;
    copy.columnsPerFit = columnsPerFit;
    copy.falseColumns = falseColumns;
    copy.pValues = pValues;
    copy.seed = seed;
    return copy;
  }
}
