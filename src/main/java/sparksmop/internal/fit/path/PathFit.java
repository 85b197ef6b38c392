package sparksmop.internal.fit.path;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import sparksmop.InvalidInputException;
import sparksmop.PathSettings;
import sparksmop.Settings;
import sparksmop.SolutionPath.Validation;
import sparksmop.Target;
import sparksmop.internal.fit.solve.Refit;
import sparksmop.internal.fit.solve.Run;
import sparksmop.internal.fit.solve.SharedScan;
import sparksmop.internal.fit.solve.SignConstraints;
import sparksmop.internal.fit.solve.Solve;
import sparksmop.internal.fit.solve.Track;
import sparksmop.internal.loss.LossFunction;
import sparksmop.internal.model.LinearModel;
import sparksmop.internal.model.PathCheckpoint;
import sparksmop.internal.model.PathResult;
import sparksmop.internal.model.validation.Alternatives;
import sparksmop.internal.solver.problem.Budget;
import sparksmop.internal.solver.problem.Regression;
import sparksmop.internal.solver.problem.ScaledProblem;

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
  private final Folds folds;
  private final PathCheckpoint earlier;

  /** The run on all rows, and then the folds'. */
  private final List<Run> runs = new ArrayList<>();

  /** Each run's solve for the empty model, whose scan finds lambdaMax and the first columns. */
  private final List<Solve> openings = new ArrayList<>();

  /** See {@link Alternatives#covariates}. */
  private List<LinearModel> covariates = List.of();

  /** Goes on from the last point of the checkpoint, if it has any. */
  public PathFit(Regression regression, PathSettings path, Budget budget, PathCheckpoint earlier) {
    this.path = path;
    this.earlier = earlier;
    folds = Folds.of(path, regression);
    Settings settings = regression.settings();
    Budget share = budget.share(1 + folds.count());
    Run all =
        new Run(
            regression.with(earlier.start().map(settings::withWarmStart).orElse(settings)),
            share,
            true);
    runs.add(all);
    Settings loose = settings.withTolerance(Folds.tolerance(path, regression));
    for (int fold = 0; fold < folds.count(); fold++) {
      Settings own = earlier.start(fold).map(loose::withWarmStart).orElse(loose);
      runs.add(
          all.on("the training rows of fold " + fold, folds.trainingWeights(fold), own, share));
    }
  }

  public List<Run> runs() {
    return runs;
  }

  /** Solves the paths side by side, and offers their checkpoints whenever one has grown. */
  public static List<PathResult> solve(
      List<PathFit> fits, RoundProgress round, Consumer<List<PathCheckpoint>> afterPass) {
    SharedScan.finish(fits.stream().flatMap(fit -> fit.open().stream()).toList(), () -> {});
    List<PathPoints> paths = fits.stream().map(fit -> fit.start(round)).toList();
    for (List<PathPoints> going = going(paths); !going.isEmpty(); going = going(going)) {
      List<PathTrack> tracks = going.stream().flatMap(PathPoints::prepareRound).toList();
      round.begin(tracks.size());
      Map<Track, InvalidInputException> refusals = SharedScan.round(tracks);
      List<PathPoints> grown = going.stream().filter(path -> path.endRound(refusals)).toList();
      if (!grown.isEmpty()) {
        afterPass.accept(paths.stream().map(PathPoints::checkpoint).toList());
      }
      grown.forEach(PathPoints::reportProgress);
    }
    return IntStream.range(0, fits.size())
        .mapToObj(i -> fits.get(i).withAlternatives(paths.get(i).result()))
        .toList();
  }

  private PathResult withAlternatives(PathResult result) {
    Map<Integer, List<LinearModel>> refits = new HashMap<>();
    Validation validation = result.validated();
    if (validation != null && runs.get(0).problem().regression().settings().refit()) {
      for (int point : List.of(validation.minimum(), validation.oneStandardError())) {
        List<LinearModel> models = result.foldFits().at(point);
        refits.computeIfAbsent(
            point,
            key ->
                IntStream.range(0, models.size())
                    .mapToObj(fold -> Refit.of(models.get(fold), runs.get(1 + fold).problem()))
                    .toList());
      }
    }
    return result.with(new Alternatives(covariates, refits, List.of()));
  }

  /** Releases the paths that have stopped, and returns the others. */
  private static List<PathPoints> going(List<PathPoints> paths) {
    paths.stream().filter(PathPoints::hasStopped).forEach(PathPoints::release);
    return paths.stream().filter(path -> !path.hasStopped()).toList();
  }

  private List<Solve> open() {
    runs.forEach(run -> openings.add(run.solve(LambdaGrid.EMPTY_MODEL)));
    return openings;
  }

  /** Sets each run on its way, once the openings are solved. */
  private PathPoints start(RoundProgress round) {
    double lambdaMax = openings.get(0).sieve().lambdaMax();
    if (!runs.get(0).problem().freeColumns().isEmpty()) {
      covariates = openings.stream().map(opening -> opening.model().coefficients()).toList();
    }
    List<PathTrack> tracks = new ArrayList<>();
    for (int i = 0; i < runs.size(); i++) {
      PathTrack.Course course = course(i - 1, lambdaMax, round);
      tracks.add(
          openings.get(i) instanceof SignConstraints signs
              ? new SignConstrainedPath(runs.get(i), course, signs)
              : new PathSieve(runs.get(i), course, path.maxNonZeros()));
    }
    openings.clear();
    int count =
        !path.targets().isEmpty() ? path.targets().size() : lambdaMax > 0 ? LambdaGrid.POINTS : 1;
    return new PathPoints(path, folds, tracks, count, earlier);
  }

  /** For a fold, or with −1 for the fit on all rows. */
  private PathTrack.Course course(int fold, double lambdaMax, RoundProgress round) {
    double share = fold < 0 ? 1 : folds.trainingShare(fold);
    LossFunction loss = runs.get(0).problem().inputLoss();
    return new PathTrack.Course(
        point -> target(point, lambdaMax, share, runs.get(1 + fold).problem()),
        fold < 0 && path.targets().isEmpty(),
        earlier.points().size(),
        residual ->
            fold < 0 ? new double[0] : folds.heldOutFigures(fold, loss.predictors(residual)),
        round);
  }

  /** A point's target, for a fit whose rows have this share of the total weight. */
  private Target target(int point, double lambdaMax, double share, ScaledProblem own) {
    if (path.targets().isEmpty()) {
      // Lambda scales with the rows' weight. Unlike a rho, every lambda is in reach of a fold.
      return point == 0
          ? LambdaGrid.EMPTY_MODEL
          : Target.lambda(lambdaMax * LambdaGrid.share(point) * share);
    }
    Target given = path.targets().get(point);
    if (given.kind() == Target.Kind.LAMBDA) {
      return Target.lambda(given.value() * share);
    }
    ScaledProblem all = runs.get(0).problem();
    double rho =
        given.value() * (given.kind() == Target.Kind.RHO_RATIO ? all.centredLabelNorm() : 1);
    return Target.rho(
        own.equals(all)
            ? rho
            : all.regression().loss().rhoOfFold(rho, share, all.emptyNorm(), own.emptyNorm()));
  }

  @Override
  public void close() {
    runs.forEach(Run::close);
  }
}
