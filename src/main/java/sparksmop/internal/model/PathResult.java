package sparksmop.internal.model;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import sparksmop.Solution;
import sparksmop.SolutionPath;

/**
 * A solved path, or as much of it as is done.
 *
 * @param foldErrors for each point, each fold's error on its held-out rows, NaN where the fold is
 *     unproved; empty without folds
 */
public record PathResult(
    List<FitResult> results,
    @Nullable FitResult tail,
    @Nullable Validation validated,
    List<double[]> foldErrors,
    Stop stop,
    String stopReason,
    List<String> warnings,
    int passes,
    double solveSeconds)
    implements SolutionPath {
  @Override
  public List<Solution> points() {
    return List.copyOf(results);
  }

  @Override
  public Optional<Solution> infeasibleTail() {
    return Optional.ofNullable(tail);
  }

  @Override
  public Optional<Validation> validation() {
    return Optional.ofNullable(validated);
  }
}
