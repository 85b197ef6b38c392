package sparksmop.internal.fit.path;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.NonPositiveDefiniteMatrixException;
import org.jspecify.annotations.Nullable;
import sparksmop.PathSettings;
import sparksmop.Status;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.loss.WeightedSpace;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.LinearModel;
import sparksmop.internal.model.PathCheckpoint;
import sparksmop.internal.model.PathResult;
import sparksmop.internal.model.Proof;
import sparksmop.internal.model.RowVector;
import sparksmop.internal.penalty.Gauge;
import sparksmop.internal.solver.problem.Budget;
import sparksmop.internal.solver.problem.Regression;
import sparksmop.internal.solver.problem.ScaledProblem;

/**
 * A path on {@link CondensedRows}. A proof there is one for the input, but for the rounding of the
 * Gram matrices, so each point's bound is lowered by what that could change. Where a point then
 * misses the tolerance, the path goes on from the one before, on the input's own rows.
 */
public final class CondensedPath {
  /** The share by which storing a stand-in's value may change it. */
  private static final double STORED = 2 * Vectors.EPSILON;

  private final CondensedRows rows;
  private final ScaledProblem problem;
  private final List<Column> columns;

  /** Of each column and then the label: the weighted length, and that about any intercept. */
  private final double[] lengths;

  private final double[] centredLengths;

  /**
   * The polars of the scaled columns' lengths, which turn an error of the residual into one of
   * lambda.
   */
  private final double reach;

  private final double centredReach;

  private CondensedPath(CondensedRows rows, Budget budget) {
    this.rows = rows;
    Regression regression = rows.regression();
    problem = ScaledProblem.of(regression, regression.weights(), budget);
    columns = regression.source().fetch(LongStream.range(0, problem.columns()).toArray());
    List<double[]> vectors =
        Stream.concat(
                columns.stream().map(column -> column.dense(problem.rows())),
                Stream.of(problem.residualAtZero()))
            .toList();
    List<double[]> ones =
        regression.settings().intercept() ? List.of(Vectors.filled(problem.rows(), 1)) : List.of();
    WeightedSpace centring = new WeightedSpace(regression.weights(), ones, 1);
    lengths = vectors.stream().map(centring::weighted).mapToDouble(Vectors::norm).toArray();
    centredLengths = vectors.stream().map(centring::projected).mapToDouble(Vectors::norm).toArray();
    reach = polar(lengths);
    centredReach = polar(centredLengths);
  }

  private double polar(double[] byColumn) {
    Gauge whole = problem.regression().gauge();
    List<Column> byUnit =
        columns.stream()
            .sorted(Comparator.comparingLong(column -> whole.unitOf(column.id())))
            .toList();
    return whole
        .on(byUnit.stream().mapToLong(Column::id).toArray())
        .polar(
            byUnit.stream()
                .mapToDouble(column -> problem.factor(column) * byColumn[(int) column.id()])
                .toArray());
  }

  /**
   * What could be proved from Gram matrices.
   *
   * @param whole the finished path; null if it must go on from the checkpoint
   */
  public record Outcome(@Nullable PathResult whole, PathCheckpoint proved) {
    public static final Outcome NOTHING = new Outcome(null, PathCheckpoint.NONE);
  }

  public static Outcome solve(Regression all, PathSettings path, Budget budget) {
    if (!CondensedRows.suits(all, path, budget)) {
      return Outcome.NOTHING;
    }
    CondensedRows rows;
    try {
      rows = new CondensedRows(all, path);
    } catch (NonPositiveDefiniteMatrixException dependentBeyondRounding) {
      return Outcome.NOTHING;
    }
    try (PathFit fit = new PathFit(rows.regression(), path, budget, PathCheckpoint.NONE)) {
      return new CondensedPath(rows, budget)
          .onInput(PathFit.solve(List.of(fit), new RoundProgress(), checkpoints -> {}).get(0));
    }
  }

  private Outcome onInput(PathResult path) {
    List<FitResult> points = new ArrayList<>();
    double tolerance = problem.regression().settings().tolerance();
    for (FitResult point : path.results()) {
      double[] dual = point.dual();
      double uncertainty = uncertainty(point, dual);
      Proof proof = point.proof().loosened(uncertainty);
      if (point.status() != Status.OPTIMAL
          || point.dualTail().length > 0
          || !(uncertainty <= tolerance / 2 && proof.relativeGap() <= tolerance)
          || point.residualNorm() * (1 + uncertainty) > point.rho() * (1 + tolerance)) {
        break;
      }
      points.add(
          point.with(proof.withDual(rows.residual(point.coefficients(), dual), point.dualTail())));
    }
    // That a rho is out of reach rests on exact orthogonality, which rounding does not leave.
    if (points.size() == path.results().size() && path.tail() == null) {
      return new Outcome(path.with(points, rows.inputFolds()), PathCheckpoint.NONE);
    }
    return new Outcome(null, checkpoint(points, path));
  }

  /** Ends before a point that a fold left out, so that the path meets it again and warns of it. */
  private PathCheckpoint checkpoint(List<FitResult> points, PathResult path) {
    List<double[]> foldErrors = path.foldErrors();
    List<double[]> errors =
        foldErrors.stream()
            .limit(points.size())
            .takeWhile(byFold -> Arrays.stream(byFold).noneMatch(Double::isNaN))
            .toList();
    return new PathCheckpoint(
        points.stream()
            .limit(foldErrors.isEmpty() ? points.size() : errors.size())
            .map(this::detached)
            .toList(),
        errors,
        path.foldFits().models().subList(0, errors.size()));
  }

  /** With its dual vector written out, so that the copy of the columns can go. */
  private FitResult detached(FitResult point) {
    Proof proof = point.proof().withDual(RowVector.of(point.dual()), point.dualTail());
    return problem.budget().duals().keep(point.with(proof));
  }

  /**
   * By what share a point's bound and residual norm may differ on the input, with the residual as
   * the dual vector.
   */
  private double uncertainty(FitResult point, double[] dual) {
    LinearModel model = point.coefficients();
    long[] ids = model.indices();
    double[] values = model.values();
    double size = lengths[columns.size()];
    double centredSize = centredLengths[columns.size()];
    double[] residual =
        Vectors.plus(problem.residualAtZero(), -model.intercept(), Vectors.filled(dual.length, 1));
    for (int j = 0; j < ids.length; j++) {
      size += Math.abs(values[j]) * lengths[(int) ids[j]];
      centredSize += Math.abs(values[j]) * centredLengths[(int) ids[j]];
      Vectors.add(-values[j], columns.get((int) ids[j]).dense(dual.length), residual);
    }
    // As far as its products with centred columns show, the residual may be off by this length.
    double moved =
        rows.error() * centredSize
            + STORED * size
            + Vectors.norm(Vectors.plus(dual, -1, problem.weighted(residual)));
    double norm = point.residualNorm();
    double ofSquaredNorm = 2 * moved * centredSize + 2 * STORED * size * norm;
    double ofPolar = centredReach * moved + reach * STORED * norm;
    double ofBound =
        point.objective() == 0
            ? 0
            : (2 * ofPolar + ofSquaredNorm / point.objective()) / point.lambda();
    return ofBound + ofSquaredNorm / (norm * norm);
  }
}
