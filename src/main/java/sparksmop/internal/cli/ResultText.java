package sparksmop.internal.cli;

import java.util.Comparator;
import java.util.Locale;
import java.util.stream.IntStream;
import sparksmop.SolutionPath.Validation;
import sparksmop.Status;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.LinearModel;
import sparksmop.internal.model.PathResult;
import sparksmop.internal.store.PathFiles;
import sparksmop.internal.store.ResultFiles;
import sparksmop.internal.store.Terms;
import sparksmop.internal.store.folder.StoragePath;

/** A result as a person reads it on the console. */
record ResultText(Console console, Terms terms) {
  /** With the figures above them, they fill a small terminal. */
  private static final int LARGEST_SHOWN = 10;

  ExitStatus print(FitResult result, StoragePath folder) {
    String verdict = ResultFiles.word(result.status()) + ": " + explanation(result);
    console.result("%s", verdict);
    if (result.status() != Status.INFEASIBLE) {
      console.result(
          "  objective  %.9g (lower bound %.9g)", result.objective(), result.lowerBound());
    }
    console.result("  residual   %.9g (rho %.9g)", result.residualNorm(), result.rho());
    console.result("  lambda     %.6g (lambdaMax %.6g)", result.lambda(), result.lambdaMax());
    console.result("  passes     %d in %.2f s", result.passes(), result.solveSeconds());
    model(result.coefficients());
    console.result("written to %s", folder);
    return ExitStatus.of(result.status(), verdict);
  }

  ExitStatus print(PathResult path, StoragePath folder) {
    Status status = PathFiles.status(path);
    long proved = path.results().stream().filter(p -> p.status() == Status.OPTIMAL).count();
    String verdict =
        "%s: %s of %s points proved optimal%s"
            .formatted(
                ResultFiles.word(status),
                proved,
                path.results().size(),
                path.tail() == null ? "" : "; " + PathFiles.reason(path.tail()));
    console.result("%s", verdict);
    console.result("  passes     %d in %.2f s", path.passes(), path.solveSeconds());
    if (!path.results().isEmpty()) {
      points(path);
      console.result("point %d is the chosen one", PathFiles.chosenPoint(path));
      model(path.results().get(PathFiles.chosenPoint(path)).coefficients());
    }
    console.result("written to %s", folder);
    return ExitStatus.of(status, verdict);
  }

  private static String explanation(FitResult result) {
    return switch (result.status()) {
      case OPTIMAL ->
          String.format(
              Locale.ROOT, "proved over all columns, relative gap %.1e", result.relativeGap());
      case INFEASIBLE -> PathFiles.reason(result) + ". Raise rho above that";
      case NOT_CONVERGED ->
          String.format(
              Locale.ROOT,
              "stopped at relative gap %.1e. Raise --max-iter, --time-limit or --tol; --warm-start"
                  + " goes on from this folder",
              result.relativeGap());
    };
  }

  private void points(PathResult path) {
    Validation validation = path.validated();
    console.result(
        "  point          rho    objective       gap  non-zeros%s",
        validation == null ? "" : "  validation error");
    for (int i = 0; i < path.results().size(); i++) {
      FitResult point = path.results().get(i);
      console.result(
          "  %5d %12.6g %12.6g %9.1e %10d%s%s",
          i,
          point.rho(),
          point.objective(),
          point.relativeGap(),
          point.coefficients().nonZeros(),
          validation == null ? "" : validationCell(validation, i),
          point.status() == Status.OPTIMAL ? "" : "  " + ResultFiles.word(point.status()));
    }
  }

  private static String validationCell(Validation validation, int point) {
    return String.format(Locale.ROOT, " %17.6g", validation.meanSquaredErrors().get(point))
        + (point == validation.oneStandardError() ? "  1se" : "")
        + (point == validation.minimum() ? "  min" : "");
  }

  private void model(LinearModel model) {
    if (model.intercept() != 0) {
      console.result("  intercept  %.6g", model.intercept());
    }
    long[] indices = model.indices();
    double[] values = model.values();
    console.result(
        "  non-zeros  %d%s", values.length, values.length > LARGEST_SHOWN ? ", the largest:" : "");
    IntStream.range(0, values.length)
        .boxed()
        .sorted(Comparator.comparingDouble(i -> -Math.abs(values[i])))
        .limit(LARGEST_SHOWN)
        .forEachOrdered(i -> console.result("  %14.6g  %s", values[i], terms.name(indices[i])));
  }
}
