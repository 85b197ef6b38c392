package sparksmop.internal.solver.curved;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Collectors;
import sparksmop.internal.linalg.DesignVector;
import sparksmop.internal.linalg.ThinMatrix;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.loss.CurvedLoss;
import sparksmop.internal.loss.WeightedSpace;
import sparksmop.internal.solver.pool.Pool;
import sparksmop.internal.solver.problem.Term;

/**
 * A loss near the linear predictor η, as weighted least squares: ½ Σ weight · h · (r/h − Δη)², with
 * residuals r and curvatures h. The residuals are always those at η. The curvatures may be those of
 * an earlier point, so that the columns, their Gram matrix and its factor serve several steps.
 */
public final class QuadraticModel {
  private final Pool pool;
  private final double[] curvatures;
  private final WeightedSpace space;
  private final Map<Long, DesignVector> vectors = new HashMap<>();

  public QuadraticModel(Pool pool, CurvedLoss loss, double[] residuals) {
    this.pool = pool;
    curvatures = loss.curvaturesAt(residuals);
    space = pool.problem().space().reweighted(curvatures);
  }

  /** The pool's columns at these positions, under the model's weights. */
  public ThinMatrix matrix(int[] positions) {
    if (vectors.size() > 2 * positions.length) {
      vectors
          .keySet()
          .retainAll(Arrays.stream(pool.ids(positions)).boxed().collect(Collectors.toSet()));
    }
    return space.matrix(
        Arrays.stream(positions).mapToObj(j -> vector(pool.term(j))).toArray(DesignVector[]::new),
        i -> pool.matrix().labelOf(positions[i]));
  }

  private DesignVector vector(Term term) {
    return vectors.computeIfAbsent(
        term.id(), id -> pool.problem().vector(term.column(), term.factor(), space));
  }

  /** The least-squares residual of Δη = 0. */
  double[] target(double[] residuals) {
    double[] target = space.weighted(Vectors.over(residuals, curvatures));
    space.confine(target);
    return target;
  }

  /** Δη for a change of the pool's coefficients, with the model's best change of the free ones. */
  double[] change(double[] residuals, double[] xChange) {
    double[] change = pool.problem().space().unweighted(pool.matrix().times(xChange));
    double[] rest = Vectors.plus(Vectors.over(residuals, curvatures), -1, change);
    return Vectors.plus(change, 1, space.combination(space.fit(rest)));
  }

  /** r − h·Δη, the residuals that the model predicts, from its least-squares residual. */
  public double[] predicted(double[] y) {
    return Vectors.times(curvatures, space.unweighted(y));
  }

  /** The length of a change of the residuals; half its square is the duality gap that it costs. */
  double length(double[] residuals) {
    return Vectors.norm(space.weighted(Vectors.over(residuals, curvatures)));
  }
}
