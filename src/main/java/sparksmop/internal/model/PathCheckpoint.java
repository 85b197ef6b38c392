package sparksmop.internal.model;

import java.util.List;

/**
 * The first points of a path, all proved, from which a later run goes on.
 *
 * @param foldErrors for each point, each fold's error on its held-out rows; empty without folds
 */
public record PathCheckpoint(List<FitResult> points, List<double[]> foldErrors) {
  public static final PathCheckpoint NONE = new PathCheckpoint(List.of(), List.of());
}
