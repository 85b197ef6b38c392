package sparksmop.internal.fit.path;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;
import sparksmop.PathProgress;
import sparksmop.PathSettings;
import sparksmop.SolutionPath.Stop;
import sparksmop.Status;
import sparksmop.internal.fit.path.PathTrack.Step;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.PathCheckpoint;
import sparksmop.internal.model.PathResult;
import sparksmop.internal.solver.path.PathSieve;
import sparksmop.internal.solver.path.StopRules;
import sparksmop.internal.solver.problem.Budget;

/** The points of a path that are done, with their errors by fold, and why there are no more. */
final class PathPoints {
  /** A column at this cosine to the residual could shorten it by a millionth at most. */
  private static final double ORTHOGONAL = 1e-3;

  /** With so many chosen columns, a point of all folds costs more than a pass. */
  private static final int MANY_COLUMNS = 200;

  private final PathSettings path;

  private final Folds folds;
  private final PathTrack whole;
  private final List<PathTrack> foldTracks;
  private final int count;
  private final boolean adaptive;
  private final StopRules rules;
  private final List<FitResult> points = new ArrayList<>();
  private final List<double[]> errors = new ArrayList<>();
  private final PathWarnings warnings = new PathWarnings();
  private @Nullable FitResult tail;
  private @Nullable Stop stop;
  private String reason = "";

  /** For at most so many points, from the fit on all rows and then the folds'. */
  PathPoints(
      PathSettings path, Folds folds, List<PathTrack> tracks, int count, PathCheckpoint earlier) {

    this.path = path;

    this.folds = folds;
    this.count = count;
    whole = tracks.get(0);
    foldTracks = tracks.subList(1, tracks.size());
    adaptive = path.targets().isEmpty();
    rules = new StopRules(whole.problem().degreesOfFreedom());
    for (int i = 0; i < earlier.points().size() && stop == null; i++) {
      FitResult point = earlier.points().get(i);
      add(point, folds.count() == 0 ? new double[0] : earlier.foldErrors().get(i));
    }
  }

  int size() {
    return points.size();
  }

  /** The point before which the next round should end. */
  int horizon() {
    boolean costly =
        adaptive
            && folds.count() > 0
            && size() > 0
            && last().coefficients().nonZeros() > MANY_COLUMNS;
    return Math.min(count, size() + (costly ? rules.pointsToVerdict() : PathSieve.LONGEST_STRETCH));
  }

  boolean hasStopped() {
    return stop != null;
  }

  /** Takes the points that every fit has finished, or all that are proved if the time is up. */
  void collect(boolean expired) {
    int before = size();
    while (stop == null
        && whole.hasNext()
        && (expired || foldTracks.stream().allMatch(PathTrack::hasNext))) {
      take(Objects.requireNonNull(whole.next()), expired);
    }
    if (stop == null && expired) {
      stopAtLimit("the time limit was reached");
    }
    if (stop == null
        && adaptive
        && size() > before
        && rules.isResidualFlat()
        && whole.largestCosine(last().dual()) <= ORTHOGONAL) {
      stopAtLeastResidual();
    }
  }

  private void take(Step step, boolean expired) {
    FitResult result = Objects.requireNonNull(step.result());
    String cause =
        expired ? "the time limit was reached" : "the solver met its iteration limit, or rounding";
    if (step.status() == Status.INFEASIBLE) {
      tail = result;
      stop(
          Stop.LEAST_RESIDUAL,
          String.format(
              Locale.ROOT,
              "rho = %.6g is out of reach: no coefficients give a residual norm below %.6g",
              result.rho(),
              result.residualNorm()));
    } else if (step.status() != Status.OPTIMAL && (expired || adaptive) && size() > 0) {
      stopAtLimit(cause);
    } else {
      if (step.status() != Status.OPTIMAL) {
        warnings.unproved(size(), cause);
      }
      add(result, takeErrors(cause));
    }
  }

  private double[] takeErrors(String cause) {
    double[][] residuals = new double[folds.count()][];
    for (int fold = 0; fold < residuals.length; fold++) {
      PathTrack track = foldTracks.get(fold);
      Step step = track.next();
      if (step != null && step.status() == Status.OPTIMAL) {
        residuals[fold] = step.residual();
      } else {
        boolean outOfReach =
            step == null ? track.isOutOfReach() : step.status() == Status.INFEASIBLE;
        warnings.unvalidated(
            size(), fold, outOfReach ? "the rho is out of reach on those rows" : cause);
      }
    }
    return folds.errors(whole.problem().inputLabels(), residuals);
  }

  private void add(FitResult point, double[] foldErrors) {
    long[] ids = whole.penalisedIds(point);
    long chosen =
        Arrays.stream(ids).map(whole.problem().options().layout()::inputId).distinct().count();
    if (chosen > path.maxNonZeros() && size() > 0) {
      stop(
          Stop.MAX_NON_ZEROS,
          String.format(
              Locale.ROOT,
              "the next point chooses %,d columns, and the limit is %,d",
              chosen,
              path.maxNonZeros()));
      return;
    }
    points.add(point);
    errors.add(foldErrors);
    double empty = points.get(0).residualNorm();
    rules.add(
        empty > 0 ? point.residualNorm() / empty : 0,
        ids.length,
        folds.mean(foldErrors, 0),
        folds.standardError(foldErrors));
    if (adaptive && rules.hasErrorTurned()) {
      stop(
          Stop.ERROR_TURNED,
          "the validation error has turned, and is now more than a standard error above its least");
    } else if (adaptive && rules.isSaturated()) {
      stop(
          Stop.SATURATED,
          String.format(Locale.ROOT, "the fit is saturated, at a rho ratio of %.3g", ratio(point)));
    } else if (size() == count && adaptive) {
      stopAtLeastResidual();
    } else if (size() == count) {
      stop(Stop.END_OF_GRID, "every point of the grid is done");
    }
  }

  private void stopAtLeastResidual() {
    stop(
        Stop.LEAST_RESIDUAL,
        String.format(
            Locale.ROOT,
            "the residual has stopped shrinking, at a rho ratio of %.3g",
            ratio(last())));
  }

  /** Ends the path at the driver's memory limit. Without a point to keep, that is an error. */
  void stopFor(InvalidInputException refusal) {
    if (size() == 0) {
      throw refusal;
    }
    stopAtLimit(String.valueOf(refusal.getMessage()));
  }

  private void stopAtLimit(String cause) {
    stop(Stop.LIMIT, cause);
    warnings.missing(size(), adaptive ? -1 : count - 1, cause);
  }

  private void stop(Stop why, String sentence) {
    stop = why;
    reason = sentence;
  }

  private FitResult last() {
    return points.get(size() - 1);
  }

  private static double ratio(FitResult point) {
    return point.proof().labelNorm() > 0 ? point.rho() / point.proof().labelNorm() : 1;
  }

  /** The points before the first that a limit left unproved, on all rows or in a fold. */
  PathCheckpoint checkpoint() {
    int sound = Math.min(size(), warnings.firstPoint());
    return new PathCheckpoint(
        List.copyOf(points.subList(0, sound)),
        folds.count() == 0 ? List.of() : List.copyOf(errors.subList(0, sound)));
  }

  PathProgress progress(Budget budget) {
    return new PathProgress(
        size(),
        folds.count(),
        ratio(last()),
        last().coefficients().nonZeros(),
        folds.mean(errors.get(size() - 1), 0),
        budget.passes(),
        budget.seconds());
  }

  PathResult result(Budget budget) {
    return new PathResult(
        List.copyOf(points),
        tail,
        folds.validation(errors),
        folds.count() == 0 ? List.of() : List.copyOf(errors),
        Objects.requireNonNull(stop),
        reason,
        warnings.sentences(),
        budget.fallbacks(),
        budget.passes(),
        budget.seconds());
  }
}
