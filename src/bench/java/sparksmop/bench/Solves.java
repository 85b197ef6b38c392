package sparksmop.bench;

import java.util.HashMap;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.LongStream;
import sparksmop.Settings;
import sparksmop.Status;
import sparksmop.bench.paper.Admm;
import sparksmop.bench.paper.Columns;
import sparksmop.bench.paper.Estimate;
import sparksmop.bench.paper.LevelSet;
import sparksmop.bench.paper.SmoothingNewton;
import sparksmop.internal.fit.Fit;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.solver.problem.Budget;
import sparksmop.internal.solver.smop.Iterate;
import sparksmop.internal.solver.smop.Subproblem;

/** Timed solves on the loaded matrix, as replies. */
final class Solves {
  /** A warm subproblem starts from the answer at this multiple of its lambda. */
  private static final double PREVIOUS_LAMBDA = 1.5;

  private Solves() {}

  static Map<String, Object> solve(ColumnSource source, Request request) {
    long start = System.nanoTime();
    FitResult result = fit(source, request);
    Map<String, Object> reply = timed(start, result.status() == Status.OPTIMAL);
    reply.put("indices", result.coefficients().indices());
    reply.put("values", result.coefficients().values());
    reply.put("dual", result.dual());
    reply.put("nonZeros", result.coefficients().nonZeros());
    reply.put("objective", result.objective());
    reply.put("lambda", result.lambda());
    reply.put("lambdaMax", result.lambdaMax());
    reply.put("residualRatio", result.residualNorm() / result.proof().labelNorm());
    reply.put("passes", result.passes());
    reply.put("steps", result.statistics().rootSteps());
    reply.put("scanSeconds", result.statistics().scanSeconds());
    if (request.degree() > 0) {
      reply.put("factors", result.coefficients().factors());
    }
    return reply;
  }

  /** The level-set method or ADMM, on all columns. */
  static Map<String, Object> baseline(ColumnSource source, Request request) {
    Settings settings = request.settings();
    Columns columns =
        Columns.of(source, LongStream.range(0, source.columns()).toArray(), settings.penalty());
    double rho = request.rhoRatio() * Vectors.norm(source.labels());
    long start = System.nanoTime();
    Budget budget = new Budget(source, settings);
    Estimate estimate =
        request.operation().equals("admm")
            ? new Admm(columns, rho).solve(settings.tolerance(), budget)
            : LevelSet.solve(columns, rho, settings.tolerance(), budget);
    Map<String, Object> reply = timed(start, estimate.error() <= settings.tolerance());
    int[] support = Vectors.support(estimate.x());
    reply.put("indices", support);
    reply.put("values", Vectors.gather(estimate.x(), support));
    reply.put("dual", estimate.y());
    reply.put("error", estimate.error());
    reply.put("steps", estimate.steps());
    return reply;
  }

  /** Both subproblem solvers on a solve's last working set, from 0 and from a larger lambda. */
  static Map<String, Object> subproblem(ColumnSource source, Request request) {
    FitResult result = fit(source, request);
    Settings settings = request.settings();
    double tolerance = settings.tolerance();
    Columns columns =
        Columns.of(
            source,
            LongStream.of(result.warmStartColumns()).sorted().toArray(),
            settings.penalty());
    Subproblem problem = columns.at(result.lambda());
    Iterate warm = columns.origin();
    Columns.ssnal(new Budget(source, settings))
        .solve(columns.at(PREVIOUS_LAMBDA * result.lambda()), warm, norm -> tolerance);
    Predicate<Iterate> ssnal =
        from -> Columns.ssnal(new Budget(source, settings)).solve(problem, from, norm -> tolerance);
    Predicate<Iterate> smoothing =
        from -> new SmoothingNewton(problem).solve(from, tolerance, new Budget(source, settings));
    return Map.of(
        "rows", source.rows(),
        "columns", columns.matrix().size(),
        "cold",
            Map.of(
                "ssnal",
                race(ssnal, columns.origin()),
                "smoothing",
                race(smoothing, columns.origin())),
        "warm", Map.of("ssnal", race(ssnal, warm), "smoothing", race(smoothing, warm)));
  }

  /** The last of three runs, which is warm, or the first that fails. */
  private static Map<String, Object> race(Predicate<Iterate> solver, Iterate from) {
    for (int run = 1; ; run++) {
      Iterate iterate = new Iterate(from.x.clone(), from.y.clone(), from.z.clone());
      long start = System.nanoTime();
      boolean solved = solver.test(iterate);
      if (!solved || run == 3) {
        return timed(start, solved);
      }
    }
  }

  private static FitResult fit(ColumnSource source, Request request) {
    return Fit.solve(source, request.target(), request.settings()).get(0);
  }

  private static Map<String, Object> timed(long start, boolean finished) {
    return new HashMap<>(Map.of("seconds", Stopwatch.secondsSince(start), "finished", finished));
  }
}
