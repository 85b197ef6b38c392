package sparksmop.internal.solver.problem;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sparksmop.Settings;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.PhraseSpan;
import sparksmop.internal.matrix.Scaling;
import sparksmop.internal.matrix.Scaling.Spread;
import sparksmop.internal.penalty.PenaltyType;

/**
 * How the settings treat the columns, which is the same for any labels and row weights.
 *
 * @param penaltyWeights by input column
 * @param unpenalised the columns whose penalty weight is 0
 */
public record ColumnOptions(
    boolean intercept,
    boolean standardize,
    double @Nullable [] penaltyWeights,
    List<Column> unpenalised,
    LabelLayout layout,
    double @Nullable [] multiplicities,
    PhraseSpan phrases) {

  static ColumnOptions of(Regression regression, Budget budget) {
    ColumnSource source = regression.source();
    Settings settings = regression.settings();
    LabelLayout layout = regression.layout();
    double[] weights =
        settings
            .penaltyWeights()
            .map(given -> PenaltyType.oneAColumn("penalty weights", given, source.columns()))
            .orElse(null);
    long[] ids = unpenalisedIds(settings);
    long bytes = bytes(ids.length, regression);
    if (bytes > budget.ownColumnBytes()) {
      throw budget.tooLarge(ids.length + " unpenalised columns", bytes);
    }
    List<Column> unpenalised = ids.length == 0 ? List.of() : budget.timed(() -> source.fetch(ids));
    // A loss that ignores the intercept is centred too, to save the digits of columns far from 0.
    boolean centres = settings.intercept() || regression.loss().ignoresIntercept();
    boolean isAllText = source.phrases().size() == source.columns();
    return new ColumnOptions(
        centres,
        settings.standardize() && !(isAllText && !source.phrases().standardized()),
        weights,
        layout.forEachLabel(unpenalised),
        layout,
        source.multiplicities(),
        source.phrases());
  }

  /**
   * What a fit takes for so many unpenalised columns: plain, weighted and orthogonalised. A loss of
   * several outputs also holds the Hessian among all of their coefficients.
   */
  static long bytes(int unpenalised, Regression regression) {
    int outputs = regression.loss().outputs();
    long coupled = outputs == 1 ? 0 : (long) unpenalised * outputs;
    return 3L
        * Double.BYTES
        * ((long) unpenalised * regression.source().rows() + coupled * coupled);
  }

  /** The ids of the input columns whose penalty weight is 0. */
  public static long[] unpenalisedIds(Settings settings) {
    double[] weights = settings.penaltyWeights().orElse(new double[0]);
    return IntStream.range(0, weights.length).filter(j -> weights[j] == 0).asLongStream().toArray();
  }

  /** The factors that turn the penalty on the input's columns into a plain one. */
  Scaling scaling(double[] rowWeights) {
    return standardizing(
        Spread.STANDARD_DEVIATION,
        Spread.ONE,
        spread ->
            new Scaling(
                spread, layout.part(rowWeights, 0), penaltyWeights, intercept, multiplicities));
  }

  /** The first spread for the columns that are standardised, and the second for any others. */
  private Scaling standardizing(Spread standardized, Spread plain, Function<Spread, Scaling> by) {
    if (!standardize) {
      return by.apply(plain);
    }
    return phrases.standardized()
        ? by.apply(standardized)
        : by.apply(standardized).except(phrases, by.apply(plain));
  }

  /** The factors that give each penalised column the length 1. */
  Scaling toUnitLength(double[] rowWeights) {
    double[] inOrOut =
        penaltyWeights == null
            ? null
            : Arrays.stream(penaltyWeights).map(w -> w > 0 && Double.isFinite(w) ? 1 : 0).toArray();
    return standardizing(
        Spread.NORM_UNLESS_CONSTANT,
        Spread.NORM,
        spread -> new Scaling(spread, layout.part(rowWeights, 0), inOrOut, intercept, null));
  }

  List<double[]> intercepts() {
    return intercept ? List.of(Vectors.filled(layout.rows(), 1)) : List.of();
  }

  /** The constant that the intercept takes over from a column far from 0, such as a time. */
  public double offset(Column column) {
    return intercept ? column.offset() : 0;
  }

  /** The column less its offset, which would drown every product with it in rounding. */
  public Column shifted(Column column) {
    double offset = offset(column);
    return offset == 0
        ? column
        : new Column(
            column.id(),
            column.rows(),
            Arrays.stream(column.values()).map(v -> v - offset).toArray());
  }
}
