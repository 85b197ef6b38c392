package sparksmop.internal.solver.newton;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import sparksmop.internal.linalg.DesignVector;
import sparksmop.internal.linalg.Subspace;
import sparksmop.internal.linalg.ThinMatrix;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.loss.CurvedLoss;
import sparksmop.internal.loss.WeightedSpace;

/**
 * A loss near the linear predictor η, as weighted least squares: ½ Σ weight · h · (r/h − Δη)², with
 * residuals r and curvatures h. The residuals are always those at η. The curvatures may be those of
 * an earlier point, so that the columns, their Gram matrix and its factor serve several steps.
 */
public final class QuadraticModel implements Curvature {
  private final WeightedSpace plain;
  private final WeightedSpace space;
  private final double[] curvatures;
  private final double[] roots;
  private final List<Label> labels;
  private Map<Key, DesignVector> scaled = new HashMap<>();

  /** One label's part of the roots, alone and with the weights', and of the free vectors. */
  private record Label(double[] roots, double[] weightedRoots, Subspace removed) {}

  /** Labels with equal weights and curvatures share a subspace, and then their vectors. */
  private record Key(DesignVector column, Subspace removed) {}

  /** For the problem's rows, under the curvatures that the loss has at these residuals. */
  public QuadraticModel(WeightedSpace plain, CurvedLoss loss, double[] residuals) {
    this.plain = plain;
    curvatures = loss.curvaturesAt(residuals);
    roots = Arrays.stream(curvatures).map(Math::sqrt).toArray();
    space = plain.reweighted(curvatures);
    labels =
        IntStream.range(0, space.labels())
            .mapToObj(
                k -> new Label(space.part(roots, k), space.part(space.roots(), k), space.span(k)))
            .toList();
  }

  @Override
  public ThinMatrix scale(ThinMatrix columns) {
    Map<Key, DesignVector> known = scaled;
    scaled = known.size() > 2 * columns.size() ? new HashMap<>() : known;
    DesignVector[] vectors = new DesignVector[columns.size()];
    for (int j = 0; j < vectors.length; j++) {
      Key key = new Key(columns.column(j), space.span(columns.labelOf(j)));
      DesignVector before = known.get(key);
      vectors[j] = before != null ? before : scaledColumn(columns, j);
      scaled.put(key, vectors[j]);
    }
    return space.matrix(vectors, columns::labelOf);
  }

  @Override
  public DesignVector scale(ThinMatrix columns, int position) {
    return scaledColumn(columns, position).projected(space.span(columns.labelOf(position)));
  }

  private DesignVector scaledColumn(ThinMatrix columns, int position) {
    Label label = labels.get(columns.labelOf(position));
    return columns.column(position).withRowsScaled(label.roots, label.weightedRoots, label.removed);
  }

  @Override
  public double[] scale(double[] fit) {
    double[] scaledFit = Vectors.times(roots, fit);
    space.confine(scaledFit);
    return scaledFit;
  }

  @Override
  public double[] times(double[] fit) {
    return Vectors.times(roots, scale(fit));
  }

  @Override
  public double mean() {
    return Vectors.dot(plain.weights(), curvatures) / Vectors.sumOfMagnitudes(plain.weights());
  }

  /** The least-squares residual of Δη = 0. */
  public double[] target(double[] residuals) {
    double[] target = space.weighted(Vectors.over(residuals, curvatures));
    space.confine(target);
    return target;
  }

  /** Δη for a change of the weighted fit, with the model's best change of the free coefficients. */
  public double[] change(double[] residuals, double[] fitChange) {
    double[] change = plain.unweighted(fitChange);
    double[] rest = Vectors.plus(Vectors.over(residuals, curvatures), -1, change);
    return Vectors.plus(change, 1, space.combination(space.fit(rest)));
  }

  /** A change of the weighted fit, from the same change scaled. */
  public double[] unscaled(double[] scaledFit) {
    return Vectors.over(scaledFit, roots);
  }

  /** r − h·Δη, the residuals that the model predicts, from its least-squares residual. */
  public double[] predicted(double[] y) {
    return Vectors.times(curvatures, space.unweighted(y));
  }

  /** The dual vector that goes with the model's least-squares residual. */
  public double[] dual(double[] y) {
    double[] dual = plain.weighted(predicted(y));
    plain.confine(dual);
    return dual;
  }

  /** The length of a change of the residuals; half its square is the duality gap that it costs. */
  public double length(double[] residuals) {
    return Vectors.norm(space.weighted(Vectors.over(residuals, curvatures)));
  }
}
