package sparksmop.internal.fit.path;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;
import sparksmop.PathProgress;
import sparksmop.PathSettings;
import sparksmop.SolutionPath.Stop;
import sparksmop.Status;
import sparksmop.internal.fit.path.PathTrack.Step;
import sparksmop.internal.fit.solve.Track;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.matrix.rows.Part;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.FoldModel;
import sparksmop.internal.model.PathCheckpoint;
import sparksmop.internal.model.PathResult;
import sparksmop.internal.model.validation.Alternatives;
import sparksmop.internal.model.validation.FoldFits;
import sparksmop.internal.solver.problem.Budget;
import sparksmop.internal.solver.problem.ScaledProblem;
import sparksmop.internal.solver.sieve.Sieve;

/** The points of a path that are done, with their errors by fold, and why there are no more. */
final class PathPoints {
  /** A column at this cosine to the residual could shorten it by a millionth at most. */
  private static final double ORTHOGONAL = 1e-3;

  /** With more chosen columns, solving a needless point in every fold costs more than a pass. */
  private static final int MANY_COLUMNS = 200;

  private final PathSettings path;
  private final Folds folds;
  private final List<PathTrack> tracks;

  private final ScaledProblem problem;

  private final int count;

  /** Whether this is the default path, which finds its own end, and not a list of given targets. */
  private final boolean adaptive;

  private final StopRules rules;
  private final List<FitResult> points = new ArrayList<>();
  private final List<double[]> errors = new ArrayList<>();
  private final List<List<FoldModel>> foldModels = new ArrayList<>();
  private long foldModelBytes;
  private final PathWarnings warnings;

  /** The first target that is out of reach, with its proof. */
  private @Nullable FitResult tail;

  private @Nullable Stop stop;
  private String reason = "";

  /**
   * Begins with the points of the checkpoint.
   *
   * @param tracks the fit on all rows, and then the folds'
   * @param count the most points that the path may have
   */
  PathPoints(
      PathSettings path, Folds folds, List<PathTrack> tracks, int count, PathCheckpoint earlier) {
    this.path = path;
    this.folds = folds;
    this.tracks = new ArrayList<>(tracks);
    this.count = count;
    problem = tracks.get(0).run.problem();
    warnings = new PathWarnings(Part.isSplit(problem.regression().source().foldGroups()));
    adaptive = path.targets().isEmpty();
    rules = new StopRules(problem.space().degreesOfFreedom());
    for (int i = 0; i < earlier.points().size() && stop == null; i++) {
      FitResult point = earlier.points().get(i);
      add(
          point,
          folds.count() == 0 ? new double[0] : earlier.foldErrors().get(i),
          earlier.foldModels(i));
    }
  }

  private int size() {
    return points.size();
  }

  /** Prepares the next round, and returns the fits that have work in it. */
  Stream<PathTrack> prepareRound() {
    boolean costly =
        adaptive
            && folds.count() > 0
            && size() > 0
            && last().coefficients().nonZeros() > MANY_COLUMNS;
    int end = Math.min(count, size() + (costly ? rules.pointsToVerdict() : Sieve.MOST_SEARCHES));
    return tracks.stream().filter(track -> !track.isOutOfReach() && track.prepareRound(end));
  }

  /** Lets go of the fits, whose columns and factors then leave the heap. */
  void release() {
    tracks.forEach(track -> track.run.release());
    tracks.clear();
    problem.budget().held().reserve(-foldModelBytes);
  }

  boolean hasStopped() {
    return stop != null;
  }

  /**
   * Ends a round, and returns whether the path has grown. A fit that outgrew the driver's memory
   * ends the path, and without a point to keep that is an error.
   */
  boolean endRound(Map<Track, InvalidInputException> refusals) {
    int before = size();
    Optional<InvalidInputException> refusal =
        tracks.stream().flatMap(track -> Stream.ofNullable(refusals.get(track))).findFirst();
    if (refusal.isEmpty()) {
      collect(problem.budget().expired());
    } else if (before > 0) {
      stopAtLimit(String.valueOf(refusal.get().getMessage()));
    } else {
      throw refusal.get();
    }
    return size() > before;
  }

  /** Takes the points that every fit has finished, or all that are proved if the time is up. */
  private void collect(boolean expired) {
    PathTrack whole = tracks.get(0);
    int before = size();
    while (stop == null
        && (expired ? whole.hasNext() : tracks.stream().allMatch(PathTrack::hasNext))) {
      take(Objects.requireNonNull(whole.next()), expired);
    }
    if (stop == null && expired) {
      stopAtLimit(PathWarnings.cause(true));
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
    String cause = PathWarnings.cause(expired);
    if (step.status() == Status.INFEASIBLE) {
      tail = result;
      stop(
          Stop.LEAST_RESIDUAL,
          "rho = %.6g is out of reach: no coefficients give a residual norm below %.6g",
          result.rho(),
          result.residualNorm());
    } else if (step.status() != Status.OPTIMAL && (expired || adaptive) && size() > 0) {
      stopAtLimit(cause);
    } else {
      if (step.status() != Status.OPTIMAL) {
        warnings.unproved(size(), cause);
      }
      takeFolds(result, cause);
    }
  }

  private void takeFolds(FitResult point, String cause) {
    List<FoldModel> models = new ArrayList<>();
    double[][] figures = new double[folds.count()][];
    for (int fold = 0; fold < figures.length; fold++) {
      PathTrack track = tracks.get(1 + fold);
      Step step = track.next();
      if (step != null && step.status() == Status.OPTIMAL) {
        figures[fold] = step.heldOutFigures();
        models.add(step.model());
      } else {
        figures[fold] = folds.noFigures();
        boolean outOfReach =
            step == null ? track.isOutOfReach() : step.status() == Status.INFEASIBLE;
        warnings.unvalidated(
            size(), fold, outOfReach ? "the rho is out of reach on those rows" : cause);
      }
    }
    add(point, folds.errors(figures), models.size() == figures.length ? models : List.of());
  }

  private void add(FitResult point, double[] foldErrors, List<FoldModel> models) {
    long[] ids = penalisedIds(point);
    int chosen = problem.options().layout().inputIds(ids).length;
    if (chosen > path.maxNonZeros() && size() > 0) {
      stop(
          Stop.MAX_NON_ZEROS,
          "the next point chooses %,d columns, and the limit is %,d",
          chosen,
          path.maxNonZeros());
      return;
    }
    points.add(point);
    errors.add(foldErrors);
    foldModels.add(models);
    long bytes =
        models.stream()
            .mapToLong(
                model -> (long) (Long.BYTES + Double.BYTES) * model.coefficients().nonZeros())
            .sum();
    foldModelBytes += bytes;
    problem.budget().held().reserve(bytes);
    double empty = points.get(0).residualNorm();
    rules.add(
        empty > 0 ? point.residualNorm() / empty : 0,
        ids.length,
        folds.mean(foldErrors, 0),
        folds.standardError(foldErrors),
        folds.signedScore(foldErrors));
    if (adaptive && rules.hasErrorTurned()) {
      stop(
          Stop.ERROR_TURNED,
          "the validation error has turned, and is now more than a standard error above its least");
    } else if (adaptive && rules.isSaturated()) {
      stop(Stop.SATURATED, "the fit is saturated, at a rho ratio of %.3g", ratio(point));
    } else if (size() == count && adaptive) {
      stopAtLeastResidual();
    } else if (size() == count) {
      stop(Stop.END_OF_GRID, "every point of the grid is done");
    }
  }

  /** Leaves out the unpenalised columns. */
  private long[] penalisedIds(FitResult point) {
    long[] free = problem.freeColumns().stream().mapToLong(Column::id).sorted().toArray();
    return Arrays.stream(point.coefficients().indices())
        .filter(id -> Arrays.binarySearch(free, id) < 0)
        .toArray();
  }

  private void stopAtLeastResidual() {
    stop(
        Stop.LEAST_RESIDUAL,
        "the residual has stopped shrinking, at a rho ratio of %.3g",
        ratio(last()));
  }

  private void stopAtLimit(String cause) {
    stop(Stop.LIMIT, "%s", cause);
    warnings.missing(size(), adaptive ? -1 : count - 1, cause);
  }

  @SuppressWarnings("AnnotateFormatMethod") // The annotation would be a runtime dependency.
  private void stop(Stop why, String sentence, Object... values) {
    stop = why;
    reason = String.format(Locale.ROOT, sentence, values);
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
        folds.count() == 0 ? List.of() : List.copyOf(errors.subList(0, sound)),
        List.copyOf(foldModels.subList(0, sound)));
  }

  void reportProgress() {
    PathProgress progress =
        new PathProgress(
            size(),
            folds.count(),
            ratio(last()),
            last().coefficients().nonZeros(),
            folds.mean(errors.get(size() - 1), 0),
            problem.budget().passes(),
            problem.budget().seconds());
    path.progress().accept(progress);
  }

  PathResult result() {
    Budget budget = problem.budget();
    return new PathResult(
        List.copyOf(points),
        tail,
        folds.validation(errors),
        folds.count() == 0 ? List.of() : List.copyOf(errors),
        new FoldFits(folds.plan(), List.copyOf(foldModels)),
        Alternatives.NONE,
        Folds.tolerance(path, problem.regression()),
        Objects.requireNonNull(stop),
        reason,
        warnings.sentences(),
        budget.fallbacks(),
        budget.passes(),
        budget.seconds());
  }
}
