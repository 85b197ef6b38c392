package sparksmop.bench;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import sparksmop.SolutionPath;
import sparksmop.Status;
import sparksmop.internal.fit.Fit;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.PathResult;

/** Timed fits of every label, with as much of their proofs as the harness judges. */
final class Proofs {
  /** The judge sees the last point of a path and every tenth before it. */
  private static final int SAMPLE_EVERY = 10;

  private Proofs() {}

  static Map<String, Object> path(ColumnSource source, Request request) {
    long start = System.nanoTime();
    List<PathResult> paths = Fit.path(source, request.path(), request.settings());
    double seconds = Stopwatch.secondsSince(start);
    PathResult first = paths.get(0);
    List<List<FitResult>> points =
        IntStream.range(0, first.results().size())
            .mapToObj(index -> paths.stream().map(path -> path.results().get(index)).toList())
            .toList();
    Map<String, Object> reply = reply(points, seconds, isComplete(first, request), first.passes());
    reply.put("fallbacks", first.fallbacks());
    reply.put("stop", first.stopReason());
    first.validation().ifPresent(folds -> reply.put("best", point(points, folds.minimum())));
    return reply;
  }

  static Map<String, Object> fit(ColumnSource source, Request request) {
    long start = System.nanoTime();
    List<FitResult> results = Fit.solve(source, request.target(), request.settings());
    double seconds = Stopwatch.secondsSince(start);
    int passes = results.stream().mapToInt(FitResult::passes).max().orElseThrow();
    Map<String, Object> reply = reply(List.of(results), seconds, true, passes);
    reply.put("scanSeconds", results.get(0).statistics().scanSeconds());
    return reply;
  }

  private static boolean isComplete(PathResult path, Request request) {
    boolean hasAllPoints =
        request.rhoRatios() == null
            ? path.stop() != SolutionPath.Stop.LIMIT
            : path.results().size() == request.rhoRatios().length;
    boolean hasAllFolds =
        path.validation()
            .map(folds -> folds.meanSquaredErrors().stream().allMatch(Double::isFinite))
            .orElse(request.folds() == 0);
    return hasAllPoints && hasAllFolds;
  }

  /** Each point has a result for each label. */
  private static Map<String, Object> reply(
      List<List<FitResult>> points, double seconds, boolean isComplete, int passes) {
    int last = points.size() - 1;
    Map<String, Object> reply = new HashMap<>();
    reply.put("seconds", seconds);
    reply.put(
        "finished",
        isComplete
            && points.stream().flatMap(List::stream).allMatch(r -> r.status() == Status.OPTIMAL));
    reply.put("passes", passes);
    reply.put("points", points.size());
    reply.put("nonZeros", last < 0 ? 0 : points.get(last).get(0).coefficients().nonZeros());
    reply.put(
        "sample",
        IntStream.iterate(last, index -> index >= 0, index -> index - SAMPLE_EVERY)
            .mapToObj(index -> point(points, index))
            .toList());
    return reply;
  }

  private static Map<String, Object> point(List<List<FitResult>> points, int index) {
    return Map.of("index", index, "models", points.get(index).stream().map(Proofs::model).toList());
  }

  private static Map<String, Object> model(FitResult result) {
    return Map.of(
        "indices", result.coefficients().indices(),
        "values", result.coefficients().values(),
        "intercept", result.coefficients().intercept(),
        "dual", result.dual(),
        "lambda", result.lambda(),
        "rhoRatio", result.rho() / result.proof().labelNorm());
  }
}
