package sparksmop.internal.solver.newton;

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
import sparksmop.internal.loss.Hessian.FreeStep;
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
  private final WeightedSpace space;
  private final DiagonalHessian diagonal;
  private final Hessian hessian;
  private Map<Entry, DesignVector> scaled = new HashMap<>();
  private Map<Entry, DesignVector> images = Map.of();

  /** A column's part in one label. */
  private record Entry(DesignVector column, int label) {}

  /** For the problem's rows, at a predictor that has about these residuals. */
  public QuadraticModel(
      WeightedSpace space, CurvedLoss loss, double[] predictor, double[] residuals) {
    this.space = space;
    diagonal = loss.diagonalAt(residuals);
    hessian = loss.coupledHessian(predictor, residuals).orElse(diagonal);
  }

  @Override
  public ThinMatrix scale(ThinMatrix columns) {
    Map<Entry, DesignVector> known = scaled;
    scaled = known.size() > 2 * columns.size() ? new HashMap<>() : known;
    DesignVector[] vectors = new DesignVector[columns.size()];
    for (int j = 0; j < vectors.length; j++) {
      Entry entry = new Entry(columns.column(j), columns.labelOf(j));
      DesignVector before = known.get(entry);
      vectors[j] = before != null ? before : scaledColumn(columns, j);
      scaled.put(entry, vectors[j]);
    }
    List<Subspace> removed =
        IntStream.range(0, space.labels()).mapToObj(k -> diagonal.label(k).free()).toList();
    return ThinMatrix.of(columns.height(), vectors, columns::labelOf, removed);
  }

  @Override
  public DesignVector scale(ThinMatrix columns, int position) {
    return scaledColumn(columns, position)
        .projected(diagonal.label(columns.labelOf(position)).free());
  }

  private DesignVector scaledColumn(ThinMatrix columns, int position) {
    DiagonalHessian.Label label = diagonal.label(columns.labelOf(position));
    return columns
        .column(position)
        .withRowsScaled(label.roots(), label.weightedRoots(), label.free());
  }

  @Override
  public double[] overRoots(double[] part, int label) {
    return Vectors.over(part, diagonal.label(label).roots());
  }

  @Override
  public boolean isDiagonal() {
    return hessian instanceof DiagonalHessian;
  }

  @Override
  public double[] times(double[] fit) {
    return hessian.reducedTimes(fit);
  }

  /** The columns in the space of the least squares. A coupled loss makes them dense. */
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
    double[] fit = new double[space.roots().length];
    System.arraycopy(own, 0, fit, entry.label * height, height);
    double[] image = hessian.image(fit);
    hessian.confine(image);
    // Once more, so that a column which the free vectors explain leaves nothing but rounding.
    hessian.confine(image);
    return DesignVector.dense(image, Math.sqrt(mean()) * entry.column.unprojectedNorm());
  }

  @Override
  public double mean() {
    return diagonal.mean();
  }

  /** The least-squares residual of Δη = 0, where the loss has this dual vector. */
  public double[] workingResidual(double[] dual) {
    double[] residual = hessian.standingFor(dual);
    hessian.confine(residual);
    return residual;
  }

  public FreeStep freeStep(double[] dual) {
    return hessian.freeStep(dual);
  }

  /** Δη for a change of the weighted fit, and a free step that is corrected for it. */
  public double[] change(FreeStep step, double[] fitChange) {
    double[] free = Vectors.plus(step.coefficients(), -1, hessian.fitFree(fitChange));
    return space.addCombination(free, space.unweighted(fitChange));
  }

  /** The dual vector that the model predicts, from its least-squares residual. */
  public double[] predicted(double[] y) {
    return hessian.dual(y);
  }

  /**
   * The length of a change of the dual vector; half its square is the duality gap that it costs.
   */
  public double length(double[] dualChange) {
    return Vectors.norm(hessian.standingFor(dualChange));
  }
}
