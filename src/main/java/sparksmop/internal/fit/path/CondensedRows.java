package sparksmop.internal.fit.path;

import java.util.List;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import sparksmop.PathSettings;
import sparksmop.PathSettings.Score;
import sparksmop.Target;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.Layout;
import sparksmop.internal.matrix.rows.Part;
import sparksmop.internal.matrix.rows.RowBlockBuilder;
import sparksmop.internal.matrix.source.LocalSources;
import sparksmop.internal.matrix.source.RelabelledSource;
import sparksmop.internal.model.LinearModel;
import sparksmop.internal.model.RowVector;
import sparksmop.internal.model.validation.Fold;
import sparksmop.internal.solver.problem.Budget;
import sparksmop.internal.solver.problem.Regression;

/**
 * Least squares with far more rows than columns, as a problem on a few rows that have the same Gram
 * matrix in each fold. The solver takes it like any other, and a point then costs nothing for each
 * of the input's rows.
 */
final class CondensedRows {
  /** By this factor the work of a point must shrink. */
  private static final int LEAST_GAIN = 8;

  /** A point costs about so many multiply-adds for each row, beside its products with columns. */
  private static final int ROW_WORK = 20;

  /** With fewer rows a point costs little anyway. */
  private static final int FEWEST_ROWS = 4096;

  private static final int SAMPLED_COLUMNS = 16;
  private static final int FETCHED_ENTRIES = 1 << 22;

  private final int inputRows;
  private final int rowsEach;

  /** In the order of their stand-ins. The label is the vector after the columns. */
  private final FoldMoments[] folds;

  private final List<Fold> inputFolds;
  private final Regression regression;
  private final double error;

  /** Whether it applies, fits the memory and pays. It may fetch a few columns. */
  static boolean suits(Regression all, PathSettings path, Budget budget) {
    ColumnSource source = all.source();
    // A refit would lose twice the digits, with no proof to show it. A split and a score need each
    // row's error. The stand-ins serve one deal of folds, and their rounding is bounded only for a
    // rho.
    if (!all.loss().isLeastSquares()
        || source.allLabels().size() > 1
        || source.lossFacts().offsets() != null
        || !source.phrases().standardized()
        || all.settings().refit()
        || path.score() != Score.ERROR
        || !FoldPlan.isOneDeal(path)
        || path.targets().stream().anyMatch(target -> target.kind() == Target.Kind.LAMBDA)
        || Part.isSplit(source.foldGroups())) {
      return false;
    }
    double vectors = source.columns() + 1.0;
    double standIns = Math.max(2, path.folds()) * (vectors + 1);
    if (source.rows() < Math.max(FEWEST_ROWS, LEAST_GAIN * standIns)
        || Double.BYTES * vectors * source.rows() > budget.columnBytes()) {
      return false;
    }
    double neededWork = LEAST_GAIN * standIns * vectors - (double) ROW_WORK * source.rows();
    return neededWork <= 0 || productWork(source) >= neededWork;
  }

  /** Of a product with all columns, which goes by their bytes; from a sample. */
  private static double productWork(ColumnSource source) {
    long[] ids =
        LongStream.range(0, SAMPLED_COLUMNS)
            .map(i -> i * source.columns() / SAMPLED_COLUMNS)
            .distinct()
            .toArray();
    return source.fetch(ids).stream().mapToLong(Column::bytes).average().orElse(0)
        * source.columns()
        / Double.BYTES;
  }

  CondensedRows(Regression all, PathSettings path) {
    ColumnSource source = all.source();
    int vectors = (int) source.columns() + 1;
    double[] weights = source.weights();
    inputRows = source.rows();
    // With fewer than two rows for each column, a path without folds would count as saturated.
    rowsEach = (path.folds() == 0 ? 2 : 1) * (vectors + 1);
    int count = Math.max(1, path.folds());
    int[][] dealt =
        path.folds() == 0
            ? new int[][] {Vectors.support(weights)}
            : FoldDealer.deal(count, path.seed(), all);
    // The path will deal the stand-ins too, and each fold must get its own.
    long[] groups =
        LongStream.range(0, (long) count * rowsEach).map(row -> row / rowsEach).toArray();
    int[][] places = FoldDealer.deal(count, path.seed(), groups);
    folds = new FoldMoments[count];
    for (int fold = 0; fold < count; fold++) {
      folds[places[fold][0] / rowsEach] = new FoldMoments(dealt[fold], weights, vectors);
    }
    inputFolds = Stream.of(dealt).limit(path.folds()).map(Fold::holdingOut).toList();
    read(source);
    List<FoldMoments.StandIns> standIns =
        Stream.of(folds).parallel().map(fold -> fold.standIns(rowsEach)).toList();
    error = standIns.stream().mapToDouble(FoldMoments.StandIns::error).max().orElseThrow();
    regression = new Regression(source(standIns, all), all.loss(), all.settings());
  }

  private void read(ColumnSource source) {
    set((int) source.columns(), source.labels());
    int batch = Math.max(1, FETCHED_ENTRIES / inputRows);
    for (long from = 0; from < source.columns(); from += batch) {
      source.checkCancelled();
      source
          .fetch(LongStream.range(from, Math.min(source.columns(), from + batch)).toArray())
          .parallelStream()
          .forEach(column -> set((int) column.id(), column.dense(inputRows)));
    }
  }

  private void set(int vector, double[] values) {
    for (FoldMoments fold : folds) {
      fold.set(vector, values);
    }
  }

  private ColumnSource source(List<FoldMoments.StandIns> standIns, Regression all) {
    int columns = (int) all.columns();
    RowBlockBuilder rows = new RowBlockBuilder(true, () -> "the Gram matrix");
    double[] multiplicities = new double[folds.length * rowsEach];
    for (int row = 0; row < multiplicities.length; row++) {
      FoldMoments.StandIns fold = standIns.get(row / rowsEach);
      for (int j = 0; j < columns; j++) {
        rows.add(j, fold.values()[j][row % rowsEach]);
      }
      rows.facts().foldGroup(row / rowsEach);
      rows.endRow(fold.values()[columns][row % rowsEach], fold.weight());
      multiplicities[row] = fold.multiplicity();
    }
    ColumnSource local =
        LocalSources.open(
            List.of(rows.build(columns)), Layout.of(all.settings().withPolyDegree(0)));
    return new StandInSource(local, all.source().inputColumns(), multiplicities);
  }

  /** The stand-ins, whose columns are expanded already. */
  private static final class StandInSource extends RelabelledSource {
    private final int inputColumns;
    private final double[] multiplicities;

    StandInSource(ColumnSource rows, int inputColumns, double[] multiplicities) {
      super(rows, rows.allLabels(), rows.weights());
      this.inputColumns = inputColumns;
      this.multiplicities = multiplicities;
    }

    @Override
    public int inputColumns() {
      return inputColumns;
    }

    @Override
    public double[] multiplicities() {
      return multiplicities;
    }
  }

  List<Fold> inputFolds() {
    return inputFolds;
  }

  Regression regression() {
    return regression;
  }

  /** Of a product of two centred columns, as a share of the product of their lengths. */
  double error() {
    return error;
  }

  /**
   * A model's weighted residual on the input's rows.
   *
   * @param onStandIns the same on the stand-ins, which gives its mean in each fold
   */
  RowVector residual(LinearModel model, double[] onStandIns) {
    double[] coefficients = new double[(int) regression.columns() + 1];
    Vectors.scatter(
        Vectors.scaled(-1, model.values()),
        LongStream.of(model.indices()).mapToInt(id -> (int) id).toArray(),
        coefficients);
    coefficients[coefficients.length - 1] = 1;
    double[] weights = regression.weights();
    double[] means = new double[folds.length];
    for (int row = 0; row < weights.length; row++) {
      means[row / rowsEach] += onStandIns[row] / Math.sqrt(weights[row]) / rowsEach;
    }
    return new RowVector(
        inputRows,
        () -> {
          double[] residual = new double[inputRows];
          for (int fold = 0; fold < folds.length; fold++) {
            folds[fold].combine(coefficients, means[fold], residual);
          }
          return residual;
        });
  }
}
