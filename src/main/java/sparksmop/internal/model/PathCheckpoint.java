package sparksmop.internal.model;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import sparksmop.internal.model.validation.FoldFits;

/**
 * The first points of a path, all proved, from which a later run goes on.
 *
 * @param foldErrors for each point, each fold's error on its held-out rows; empty without folds
 * @param foldModels as in {@link FoldFits}; empty where an earlier version did not keep them
 */
public record PathCheckpoint(
    List<FitResult> points, List<double[]> foldErrors, List<List<FoldModel>> foldModels) {

  public static final PathCheckpoint NONE = new PathCheckpoint(List.of(), List.of(), List.of());

  /** Where the fit on all rows goes on from, if any point is done. */
  public Optional<FitResult> start() {
    return points.isEmpty() ? Optional.empty() : Optional.of(points.get(points.size() - 1));
  }

  /** The same for a fold. The model of all rows would do, but many of its columns differ. */
  public Optional<FitResult> start(int fold) {
    if (foldModels(points.size() - 1).isEmpty()) {
      return start();
    }
    FoldModel own = foldModels(points.size() - 1).get(fold);
    return start()
        .map(all -> FitResult.start(own.coefficients(), own.lambda(), all.warmStartColumns()));
  }

  public List<FoldModel> foldModels(int point) {
    return point >= 0 && point < foldModels.size() ? foldModels.get(point) : List.of();
  }

  /** For a problem of so many outputs and columns, from whichever format it was read. */
  public PathCheckpoint withOutputs(int outputs, long columns) {
    return new PathCheckpoint(
        points.stream().map(point -> migrated(point, outputs, columns)).toList(),
        foldErrors,
        foldModels);
  }

  /**
   * Earlier releases kept the intercepts of joint labels as the coefficients of one more column.
   */
  private static FitResult migrated(FitResult point, int outputs, long columns) {
    LinearModel refitted = point.refitted();
    return point.coefficients().outputs() == outputs
        ? point
        : new FitResult(
            migrated(point.coefficients(), outputs, columns),
            refitted == null ? null : migrated(refitted, outputs, columns),
            point.warmStartColumns(),
            point.proof(),
            point.statistics());
  }

  private static LinearModel migrated(LinearModel model, int outputs, long columns) {
    long[] indices = model.indices();
    double[] values = model.values();
    double[] intercepts = new double[outputs];
    int count = indices.length;
    while (count > 0 && indices[count - 1] / outputs == columns) {
      count--;
      intercepts[(int) (indices[count] % outputs)] = values[count];
    }
    return new LinearModel(
        Arrays.copyOf(indices, count),
        Arrays.copyOf(values, count),
        intercepts,
        model.inputColumns(),
        model.polyDegree());
  }
}
