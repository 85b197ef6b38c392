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
import sparksmop.internal.loss.DiagonalHessian;
import sparksmop.internal.loss.Hessian;
import sparksmop.internal.loss.WeightedSpace;

/**
 * A loss near the linear predictor η, as weighted least squares: ½ Σ weight · h · (r/h − Δη)², with
 * residuals r and curvatures h. The residuals are always those at η. The curvatures may be those of
 * an earlier point, so that the columns, their Gram matrix and its factor serve several steps.
 *
 * <p>Where the loss couples its rows, the least squares are those of its {@link Hessian}. The
 * curvatures then only precondition, so that columns stay as compact as they are.
 */
public final class QuadraticModel implements Curvature {
  private final WeightedSpace plain;
  private final WeightedSpace space;

  private final Hessian hessian;
  private final double[] curvatures;
  private final double[] roots;
  private final List<Label> labels;
  private Map<Key, DesignVector> scaled = new HashMap<>();
  private Map<Entry, DesignVector> images = Map.of();

  /** One label's part of the roots, alone and with the weights', and of the free vectors. */
  private record Label(double[] roots, double[] weightedRoots, Subspace removed) {}

  /** Labels with equal weights and curvatures share a subspace, and then their vectors. */
  private record Key(DesignVector column, Subspace removed) {}

  /** A column's part in one label. */
  private record Entry(DesignVector column, int label) {}

  /** For the problem's rows, at a predictor that has about these residuals. */
  public QuadraticModel(
      WeightedSpace plain, CurvedLoss loss, double[] predictor, double[] residuals) {
    this.plain = plain;
    DiagonalHessian diagonal = loss.diagonalAt(residuals);
    hessian = loss.coupledHessian(predictor, residuals).orElse(diagonal);
    curvatures = diagonal.curvatures();
    roots = Arrays.stream(curvatures).map(Math::sqrt).toArray();
    space = diagonal.space();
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
  public boolean isDiagonal() {
    return hessian instanceof DiagonalHessian;
  }

  @Override
  public double[] times(double[] fit) {
    return isDiagonal() ? Vectors.times(roots, scale(fit)) : plain.weighted(predicted(image(fit)));
  }

  @Override
  public double[] unscaled(double[] scaledFit) {
    return Vectors.over(scaledFit, roots);
  }

  /** A change of the weighted fit in the space of the least squares. */
  private double[] image(double[] fit) {
    double[] image = hessian.image(plain.unweighted(fit));
    hessian.confine(image);
    return image;
  }

  /** The columns in that space. A coupled loss makes them dense. */
  public ThinMatrix images(ThinMatrix columns) {
    if (isDiagonal()) {
      return scale(columns);
    }
    Map<Entry, DesignVector> known = images;
    images = new HashMap<>();
    DesignVector[] vectors = new DesignVector[columns.size()];
    for (int j = 0; j < vectors.length; j++) {
      Entry entry = new Entry(columns.column(j), columns.labelOf(j));
      DesignVector before = known.get(entry);
      vectors[j] = before != null ? before : image(entry, columns.height());
      images.put(entry, vectors[j]);
    }
    return new ThinMatrix(columns.rows(), vectors, new Subspace(List.of()));
  }

  private DesignVector image(Entry entry, int height) {
    double[] own = new double[height];
    entry.column.addTo(1, own);
    double[] fit = new double[roots.length];
    System.arraycopy(own, 0, fit, entry.label * height, height);
    double[] image = image(fit);
    // Once more, so that a column which the free vectors explain leaves nothing but rounding.
    hessian.confine(image);
    return DesignVector.dense(image, Math.sqrt(mean()) * entry.column.unprojectedNorm());
  }

  @Override
  public double mean() {
    return Vectors.dot(plain.weights(), curvatures) / Vectors.sumOfMagnitudes(plain.weights());
  }

  /** The least-squares residual of Δη = 0. */
  public double[] target(double[] residuals) {
    double[] target = hessian.target(residuals);
    hessian.confine(target);
    return target;
  }

  /** Δη for a change of the weighted fit, with the model's best change of the free coefficients. */
  public double[] change(double[] residuals, double[] fitChange) {
    double[] change = plain.unweighted(fitChange);
    double[] rest = Vectors.plus(hessian.target(residuals), -1, hessian.image(change));
    return Vectors.plus(change, 1, space.combination(hessian.fitFree(rest)));
  }

  /** r − h·Δη, the residuals that the model predicts, from its least-squares residual. */
  public double[] predicted(double[] y) {
    return hessian.residuals(y);
  }

  /** The dual vector that goes with the model's least-squares residual. */
  public double[] dual(double[] y) {
    double[] dual = plain.weighted(predicted(y));
    plain.confine(dual);
    return dual;
  }

  /** The length of a change of the residuals; half its square is the duality gap that it costs. */
  public double length(double[] residuals) {
    return Vectors.norm(hessian.target(residuals));
  }
}
