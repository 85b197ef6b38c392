package sparksmop.internal.model;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sparksmop.PathSettings.Score;
import sparksmop.Solution;
import sparksmop.SolutionPath;
import sparksmop.SolutionPath.Stop;
import sparksmop.SolutionPath.Validation;
import sparksmop.internal.model.validation.Alternatives;
import sparksmop.internal.model.validation.Fold;
import sparksmop.internal.model.validation.FoldFits;

/**
 * A solved path, or as much of it as is done.
 *
 * @param fallbacks how often continuation did not finish, on all rows or in a fold
 * @param foldErrors for each point, each fold's error on its held-out rows, NaN where the fold is
 *     unproved; empty without folds
 * @param foldTolerance to which the folds were proved; NaN where an earlier version did not record
 *     it
 */
public record PathResult(
    List<FitResult> results,
    @Nullable FitResult tail,
    @Nullable Validation validated,
    List<double[]> foldErrors,
    FoldFits foldFits,
    Alternatives alternatives,
    double foldTolerance,
    Stop stop,
    String stopReason,
    List<String> warnings,
    int fallbacks,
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

  @Override
  public List<L1RatioTrial> l1RatioTrials() {
    return alternatives.l1Ratios();
  }

  /** Present if validation chose it among several. */
  public Optional<Double> chosenL1Ratio() {
    return l1RatioTrials().stream().findFirst().map(L1RatioTrial::l1Ratio);
  }

  /** By which its point was chosen. */
  public Score score() {
    return validated == null ? Score.ERROR : validated.score();
  }

  /**
   * The same path on other rows, with these results for its points and these rows for its folds.
   */
  public PathResult with(List<FitResult> others, List<Fold> folds) {
    return with(others, tail, new FoldFits(folds, foldFits.models()), alternatives);
  }

  public PathResult with(Alternatives others) {
    return with(results, tail, foldFits, others);
  }

  /** With another path's reason to stop, and these warnings. */
  public PathResult endedAs(PathResult other, List<String> allWarnings) {
    return new PathResult(
        results,
        tail,
        validated,
        foldErrors,
        foldFits,
        alternatives,
        foldTolerance,
        other.stop,
        other.stopReason,
        allWarnings,
        fallbacks,
        passes,
        solveSeconds);
  }

  /** The path of each of so many {@link LinearModel#outputs}, with their joint validation. */
  public List<PathResult> byOutput(int outputs) {
    return outputs == 1
        ? List.of(this)
        : IntStream.range(0, outputs)
            .mapToObj(
                k ->
                    with(
                        results.stream().map(point -> point.output(k)).toList(),
                        tail == null ? null : tail.output(k),
                        foldFits.output(k),
                        alternatives.output(k)))
            .toList();
  }

  private PathResult with(
      List<FitResult> others,
      @Nullable FitResult otherTail,
      FoldFits otherFits,
      Alternatives otherAlternatives) {
    return new PathResult(
        others,
        otherTail,
        validated,
        foldErrors,
        otherFits,
        otherAlternatives,
        foldTolerance,
        stop,
        stopReason,
        warnings,
        fallbacks,
        passes,
        solveSeconds);
  }
}
