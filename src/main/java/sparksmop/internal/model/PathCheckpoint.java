package sparksmop.internal.model;

import java.util.Arrays;
import java.util.List;

/**
 * The first points of a path, all proved, from which a later run goes on.
 *
 * @param foldErrors for each point, each fold's error on its held-out rows; empty without folds
 */
public record PathCheckpoint(List<FitResult> points, List<double[]> foldErrors) {
  public static final PathCheckpoint NONE = new PathCheckpoint(List.of(), List.of());

  /** For a problem of so many outputs and columns, from whichever format it was read. */
  public PathCheckpoint withOutputs(int outputs, long columns) {
    return new PathCheckpoint(
        points.stream().map(point -> migrated(point, outputs, columns)).toList(), foldErrors);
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
