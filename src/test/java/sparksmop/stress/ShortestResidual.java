package sparksmop.stress;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.QRDecomposition;
import org.apache.commons.math3.linear.RealVector;

/** Lawson and Hanson's active-set least squares. It only places rho, and judges nothing. */
final class ShortestResidual {
  /** A correlation below this share of ‖b‖ is rounding error. */
  private static final double NEGLIGIBLE = 1e-12;

  private final List<RealVector> directions = new ArrayList<>();
  private final List<RealVector> active = new ArrayList<>();
  private final RealVector labels;
  private double[] levels = {};

  private ShortestResidual(Model model) {
    labels = new ArrayRealVector(model.weighted(model.labels));
    if (model.settings.intercept()) {
      offer(model.roots, true);
    }
    for (int j = 0; j < model.columns.length; j++) {
      if (!model.excludes(j)) {
        offer(model.weighted(model.columns[j]), !model.isNonNegative(j));
      }
    }
  }

  static double of(Model model) {
    return new ShortestResidual(model).minimise();
  }

  private void offer(double[] column, boolean eitherSign) {
    RealVector vector = new ArrayRealVector(column);
    if (vector.getNorm() > 0) {
      directions.add(vector.unitVector());
      if (eitherSign) {
        directions.add(vector.unitVector().mapMultiply(-1));
      }
    }
  }

  private double minimise() {
    RealVector residual = labels;
    for (int step = 0; step < 3 * directions.size(); step++) {
      double[] pulls = directions.stream().mapToDouble(residual::dotProduct).toArray();
      int best = 0;
      for (int j = 0; j < pulls.length; j++) {
        best = pulls[j] > pulls[best] ? j : best;
      }
      if (pulls[best] <= NEGLIGIBLE * labels.getNorm() || active.size() == labels.getDimension()) {
        break;
      }
      active.add(directions.get(best));
      levels = Arrays.copyOf(levels, active.size());
      settle();
      residual = labels;
      for (int k = 0; k < levels.length; k++) {
        residual = residual.combine(1, -levels[k], active.get(k));
      }
    }
    return residual.getNorm();
  }

  /** Moves to the least-squares fit, dropping each direction whose level reaches 0 on the way. */
  private void settle() {
    while (!active.isEmpty()) {
      double[][] rows = active.stream().map(RealVector::toArray).toArray(double[][]::new);
      var solver = new QRDecomposition(new Array2DRowRealMatrix(rows).transpose()).getSolver();
      double[] fit = solver.isNonSingular() ? solver.solve(labels).toArray() : levels;
      int blocking = -1;
      double share = 1;
      for (int k = 0; k < fit.length; k++) {
        if (fit[k] < 0 && levels[k] / (levels[k] - fit[k]) < share) {
          share = levels[k] / (levels[k] - fit[k]);
          blocking = k;
        }
      }
      for (int k = 0; k < fit.length; k++) {
        levels[k] += share * (fit[k] - levels[k]);
      }
      if (blocking < 0) {
        return;
      }
      active.remove(blocking);
      System.arraycopy(levels, blocking + 1, levels, blocking, active.size() - blocking);
      levels = Arrays.copyOf(levels, active.size());
    }
  }
}
