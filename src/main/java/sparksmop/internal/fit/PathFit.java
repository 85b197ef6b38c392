package sparksmop.internal.fit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import sparksmop.InvalidInputException;
import sparksmop.Loss;
import sparksmop.PathSettings;
import sparksmop.Settings;
import sparksmop.Target;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.ScanRequest;
import sparksmop.internal.matrix.ScanResult;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.LinearModel;
import sparksmop.internal.model.PathCheckpoint;
import sparksmop.internal.model.PathResult;
import sparksmop.internal.solver.path.LambdaGrid;
import sparksmop.internal.solver.problem.Budget;
import sparksmop.internal.solver.problem.ScaledProblem;

/**
 * Solves a path from the empty model down. The fit on all rows and the folds advance together:
 *
 * <pre>
 * until the path stops
 *   each fit solves a stretch of points on its pool       (on all of the driver's cores)
 *   one scan checks the stretches of all fits
 *   the points that every fit has finished join the path  ({@link PathPoints})
 * </pre>
 */
final class PathFit implements AutoCloseable {
  private final PathSettings path;
  private final Settings settings;
  private final Budget budget;
  private final Folds folds;
  private final PathCheckpoint earlier;

  /** The fit on all rows, and then the folds'. */
  private final List<PathTrack> tracks = new ArrayList<>();

  PathFit(
      ColumnSource given,
      double[] weights,
      PathSettings path,
      Settings settings,
      PathCheckpoint earlier) {
    this.path = path;
    this.settings = settings;
    this.earlier = earlier;
    double[] classes = settings.loss() == Loss.LOGISTIC ? given.labels() : null;
    folds = new Folds(path.folds(), path.seed(), weights, given.foldGroups(), classes);
    budget = new Budget(given, settings).share(1 + folds.count());
    int done = earlier.points().size();
    Settings from =
        done == 0 ? settings : settings.withWarmStart(start(earlier.points().get(done - 1), given));
    Run run = new Run(given.collectedIfSmall(), weights, from, budget, new ArrayList<>());
    tracks.add(new PathTrack(run, false, settings.refit(), done));
    for (int fold = 0; fold < folds.count(); fold++) {
      tracks.add(new PathTrack(run.forFold(folds.trainingWeights(fold)), true, false, done));
    }
  }

  /** A point without the intercepts of stacked labels, which follow the last column. */
  private static FitResult start(FitResult point, ColumnSource source) {
    LinearModel model = point.coefficients();
    long[] ids = Arrays.stream(model.indices()).filter(id -> id < source.columns()).toArray();
    double[] values = Arrays.copyOf(model.values(), ids.length);
    return FitResult.start(
        new LinearModel(ids, values, 0, model.inputColumns(), model.polyDegree()),
        point.lambda(),
        point.warmStartColumns());
  }

  PathResult solve(Consumer<PathCheckpoint> afterPass) {
    round(0);
    double lambdaMax = tracks.get(0).lambdaMax();
    long tasks = tracks.get(0).problem().options().stacking().tasks();
    int mostEntries = (int) Math.min(Integer.MAX_VALUE, tasks * path.maxNonZeros());
    for (int i = 0; i < tracks.size(); i++) {
      double share = i == 0 ? 1 : folds.trainingShare(i - 1);
      tracks
          .get(i)
          .follow(
              point -> target(point, lambdaMax, share), i == 0 ? mostEntries : Integer.MAX_VALUE);
    }
    int count =
        !path.targets().isEmpty() ? path.targets().size() : lambdaMax > 0 ? LambdaGrid.POINTS : 1;
    PathPoints points = new PathPoints(path, settings, folds, tracks, count, earlier);
    while (!points.hasStopped()) {
      int before = points.size();
      try {
        round(points.horizon());
        points.collect(budget.expired());
      } catch (InvalidInputException refusal) {
        points.stopFor(refusal);
      }
      if (points.size() > before) {
        afterPass.accept(points.checkpoint());
        path.progress().accept(points.progress(budget));
      }
    }
    return points.result(budget);
  }

  /** A point's target, for a fit on this share of the weight. */
  private Target target(int point, double lambdaMax, double share) {
    if (path.targets().isEmpty()) {
      // Equal lambda for each unit of weight, which every fold can reach.
      return Target.lambda(
          point == 0 ? Double.MAX_VALUE : lambdaMax * LambdaGrid.share(point) * share);
    }
    Target given = path.targets().get(point);
    double unit =
        given.kind() == Target.Kind.RHO_RATIO ? tracks.get(0).problem().centredLabelNorm() : 1;
    // The same mean squared residual on fewer rows is a shorter residual.
    return Target.rho(given.value() * unit * Math.sqrt(share));
  }

  private void round(int end) {
    tracks.parallelStream().forEach(track -> track.solveOnPool(end));
    ScanResult[] results = new ScanResult[tracks.size()];
    List<Integer> scanning = new ArrayList<>();
    List<ScanRequest> requests = new ArrayList<>();
    for (int i = 0; i < results.length; i++) {
      ScanRequest request = tracks.get(i).request();
      if (request != null && tracks.get(i).holdsEveryColumn()) {
        results[i] = ScanResult.empty(request);
      } else if (request != null) {
        scanning.add(i);
        requests.add(request);
      }
    }
    if (!requests.isEmpty()) {
      List<ScaledProblem> problems = scanning.stream().map(i -> tracks.get(i).problem()).toList();
      Iterator<ScanResult> found = ScaledProblem.scanTogether(problems, requests).iterator();
      scanning.forEach(i -> results[i] = found.next());
    }
    IntStream.range(0, results.length).parallel().forEach(i -> tracks.get(i).judge(results[i]));
    tracks.get(0).reportPass();
  }

  @Override
  public void close() {
    tracks.forEach(PathTrack::close);
  }
}
