package sparksmop.internal.fit.path;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;
import sparksmop.PathSettings;
import sparksmop.Settings;
import sparksmop.Target;
import sparksmop.internal.fit.solve.Goals;
import sparksmop.internal.fit.solve.Run;
import sparksmop.internal.fit.solve.SharedScan;
import sparksmop.internal.fit.solve.Solve;
import sparksmop.internal.fit.solve.Track;
import sparksmop.internal.model.PathCheckpoint;
import sparksmop.internal.model.PathResult;
import sparksmop.internal.solver.path.LambdaGrid;
import sparksmop.internal.solver.problem.Budget;
import sparksmop.internal.solver.problem.Regression;

/**
 * One label's path from the empty model down. The fit on all rows and the folds advance together,
 * and with those of any other labels:
 *
 * <pre>
 * until the path stops
 *   each fit solves a stretch of points on its pool       (on all of the driver's cores)
 *   one scan checks the stretches of all fits
 *   the points that every fit has finished join the path  ({@link PathPoints})
 * </pre>
 */
public final class PathFit implements AutoCloseable {
  private final PathSettings path;

  private final Budget budget;
  private final Folds folds;
  private final PathCheckpoint earlier;

  /** The run on all rows, and then the folds'. */
  private final List<Run> runs = new ArrayList<>();

  private final List<Solve> openings = new ArrayList<>();
  private final List<PathTrack> tracks = new ArrayList<>();
  private @Nullable PathPoints points;

  public PathFit(Regression regression, PathSettings path, Budget whole, PathCheckpoint earlier) {
    this.path = path;

    Settings settings = regression.settings();
    this.earlier = earlier;
    folds = new Folds(path.folds(), path.seed(), regression);
    budget = whole.share(1 + folds.count());
    int done = earlier.points().size();
    Settings from = done == 0 ? settings : settings.withWarmStart(earlier.points().get(done - 1));
    runs.add(new Run(regression.with(from), budget));
    for (int fold = 0; fold < folds.count(); fold++) {
      runs.add(runs.get(0).forFold(fold, folds.trainingWeights(fold)));
    }
  }

  public List<Run> runs() {
    return runs;
  }

  /** Solves the paths side by side, and offers their checkpoints whenever one has grown. */
  public static List<PathResult> solve(
      List<PathFit> fits, Consumer<List<PathCheckpoint>> afterPass) {
    SharedScan.finish(fits.stream().flatMap(fit -> fit.open().stream()).toList(), () -> {});
    fits.forEach(PathFit::startTracks);
    for (List<PathFit> going = going(fits); !going.isEmpty(); going = going(going)) {
      Map<Track, InvalidInputException> refusals =
          SharedScan.round(going.stream().flatMap(PathFit::prepareRound).toList());
      List<PathFit> grown = going.stream().filter(fit -> fit.collect(refusals)).toList();
      if (!grown.isEmpty()) {
        afterPass.accept(fits.stream().map(fit -> fit.points().checkpoint()).toList());
      }
      grown.forEach(fit -> fit.path.progress().accept(fit.points().progress(fit.budget)));
    }
    return fits.stream().map(fit -> fit.points().result(fit.budget)).toList();
  }

  private static List<PathFit> going(List<PathFit> fits) {
    return fits.stream().filter(fit -> !fit.points().hasStopped()).toList();
  }

  /** The solves for the empty model, whose scan finds its lambda and the first columns. */
  private List<Solve> open() {
    runs.forEach(run -> openings.add(run.solve(Goals.EMPTY_MODEL, true)));
    return openings;
  }

  private void startTracks() {
    double lambdaMax = openings.get(0).sieve().lambdaMax();
    long tasks = runs.get(0).problem().options().layout().labels();
    int done = earlier.points().size();
    for (int i = 0; i < runs.size(); i++) {
      Run run = runs.get(i);
      boolean isFold = i > 0;
      double share = isFold ? folds.trainingShare(i - 1) : 1;
      IntFunction<Target> targets = point -> target(point, lambdaMax, share);
      int mostChosen =
          isFold
              ? Integer.MAX_VALUE
              : (int) Math.min(Integer.MAX_VALUE, tasks * path.maxNonZeros());
      tracks.add(
          run.hasSignConstraints()
              ? new SignConstrainedPath(run, openings.get(i), targets, done, isFold)
              : new SievedPath(run, openings.get(i).sieve(), targets, done, isFold, mostChosen));
    }
    int count =
        !path.targets().isEmpty() ? path.targets().size() : lambdaMax > 0 ? LambdaGrid.POINTS : 1;
    points = new PathPoints(path, folds, tracks, count, earlier);
  }

  private PathPoints points() {
    return Objects.requireNonNull(points);
  }

  private Stream<PathTrack> prepareRound() {
    int end = points().horizon();
    return tracks.stream().filter(track -> track.prepareRound(end));
  }

  /** Ends a round, and returns whether the path has grown. */
  private boolean collect(Map<Track, InvalidInputException> refusals) {
    int before = points().size();
    tracks.stream()
        .flatMap(track -> Stream.ofNullable(refusals.get(track)))
        .findFirst()
        .ifPresentOrElse(points()::stopFor, () -> points().collect(budget.expired()));
    return points().size() > before;
  }

  /** A point's target, for a fit on this share of the weight. */
  private Target target(int point, double lambdaMax, double share) {
    if (path.targets().isEmpty()) {
      // Equal lambda for each unit of weight, which every fold can reach.
      return point == 0
          ? Goals.EMPTY_MODEL
          : Target.lambda(lambdaMax * LambdaGrid.share(point) * share);
    }
    Target given = path.targets().get(point);
    double unit =
        given.kind() == Target.Kind.RHO_RATIO ? runs.get(0).problem().centredLabelNorm() : 1;
    // The same mean squared residual on fewer rows is a shorter residual.
    return Target.rho(given.value() * unit * Math.sqrt(share));
  }

  @Override
  public void close() {
    runs.forEach(Run::close);
  }
}
