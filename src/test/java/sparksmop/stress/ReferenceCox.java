package sparksmop.stress;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.LUDecomposition;
import sparksmop.Ties;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.matrix.rows.LossFacts;

/** The partial likelihood as a sum over its terms. Its tangents are found by Newton's method. */
final class ReferenceCox implements ReferenceLoss {
  /** Enough to reach rounding where the least lies at infinity, a unit a step. */
  private static final int MOST_STEPS = 50;

  private static final double LONGEST_STEP = 2;

  /**
   * weight · (log Σ risk · exp η − Σ event · η), where each event has its share of the tied ones'
   * weight. The risks are scaled so that its infimum is 0.
   */
  private record Term(double weight, double[] risks, double[] events) {}

  private final List<Term> terms = new ArrayList<>();
  private final double[] weights;
  private final double[] offsets;

  ReferenceCox(double[] times, double[] weights, LossFacts facts, Ties ties) {
    this.weights = weights;
    offsets = facts.offsetsOrZeros(times.length);
    for (int row : IntStream.range(0, times.length).toArray()) {
      IntPredicate atRisk =
          i -> times[i] >= times[row] && facts.stratum(i).equals(facts.stratum(row));
      int[] tied =
          IntStream.range(0, times.length)
              .filter(atRisk)
              .filter(i -> times[i] == times[row] && facts.events()[i] == 1 && weights[i] > 0)
              .toArray();
      int place = Arrays.binarySearch(tied, row);
      if (place >= 0) {
        double total = IntStream.of(tied).mapToDouble(i -> weights[i]).sum();
        double left = ties == Ties.EFRON ? 1 - (double) place / tied.length : 1;
        double[] events = new double[times.length];
        IntStream.of(tied).forEach(i -> events[i] = weights[i] / total);
        double[] risks = new double[times.length];
        Arrays.setAll(
            risks, i -> events[i] > 0 ? events[i] : atRisk.test(i) ? weights[i] / total / left : 0);
        terms.add(new Term(total / tied.length, risks, events));
      }
    }
  }

  @Override
  public double value(double[] predictors) {
    double sum = 0;
    for (Term term : terms) {
      double[] centred = centred(term, predictors);
      double top = Math.max(0, Arrays.stream(centred).max().orElseThrow());
      double beyond = 0;
      for (int i = 0; i < centred.length; i++) {
        beyond +=
            term.risks[i]
                * (term.events[i] > 0 ? Math.expm1(centred[i] - top) : Math.exp(centred[i] - top));
      }
      sum +=
          term.weight
              * (top > 1
                  ? top + Math.log(Arrays.stream(odds(term, centred, top)).sum())
                  : top + Math.log1p(beyond));
    }
    return Math.max(0, sum);
  }

  @Override
  public double ofEmptyModel(boolean intercept) {
    return value(new double[weights.length]);
  }

  /** Each term is there twice: in the likelihood, and in its infimum. */
  @Override
  public double cancelled() {
    return terms.stream()
        .mapToDouble(Term::weight)
        .map(weight -> 2 * weight * (1 + Math.abs(Math.log(weight))))
        .sum();
  }

  /** A search can only overstate the least, so it is run until it gains nothing. */
  @Override
  public double tangent(double[] y, double slack, double[] near) {
    double[] slope = new double[y.length];
    Arrays.setAll(slope, i -> Math.sqrt(weights[i]) * y[i]);
    // A constant changes nothing, and would only cost digits.
    double centre = near[0];
    double[] at = Arrays.stream(near).map(eta -> eta - centre).toArray();
    double least = value(at) + Exact.dot(slope, at, Dice.vector(y.length, () -> 1));
    for (int step = 0; step < MOST_STEPS; step++) {
      double[] move = newtonStep(at, slope);
      double before = least;
      for (double length = Math.min(1, LONGEST_STEP / Vectors.largestMagnitude(move));
          length > 1e-20 && least == before;
          length /= 4) {
        double[] trial = Vectors.plus(at, -length, move);
        double reached = value(trial) + Exact.dot(slope, trial, Dice.vector(y.length, () -> 1));
        if (reached < least) {
          least = reached;
          at = trial;
        }
      }
      if (before - least <= 1e-13 * Math.abs(least)) {
        break;
      }
    }
    return least;
  }

  private double[] newtonStep(double[] at, double[] slope) {
    double[] gradient = slope.clone();
    double[][] hessian = new double[at.length][at.length];
    for (Term term : terms) {
      double[] centred = centred(term, at);
      double[] odds = odds(term, centred, Arrays.stream(centred).max().orElseThrow());
      double[] shares = Vectors.scaled(1 / Arrays.stream(odds).sum(), odds);
      for (int i = 0; i < at.length; i++) {
        gradient[i] += term.weight * (shares[i] - term.events[i]);
        Vectors.add(-term.weight * shares[i], shares, hessian[i]);
        hessian[i][i] += term.weight * shares[i];
      }
    }
    for (int i = 0; i < at.length; i++) {
      hessian[i][i] += 1e-10 * (hessian[i][i] + 1e-3);
    }
    return new LUDecomposition(new Array2DRowRealMatrix(hessian, false), 0)
        .getSolver()
        .solve(new ArrayRealVector(gradient, false))
        .toArray();
  }

  /** Each row's predictor less the mean of the term's events; −∞ for a row that is not at risk. */
  private double[] centred(Term term, double[] predictors) {
    double[] whole = Vectors.plus(predictors, 1, offsets);
    double first = whole[Vectors.support(term.events)[0]];
    double mean =
        IntStream.of(Vectors.support(term.events))
            .mapToDouble(i -> term.events[i] * (whole[i] - first))
            .sum();
    Arrays.setAll(
        whole, i -> term.risks[i] > 0 ? whole[i] - first - mean : Double.NEGATIVE_INFINITY);
    return whole;
  }

  private static double[] odds(Term term, double[] centred, double top) {
    double[] odds = new double[centred.length];
    Arrays.setAll(odds, i -> term.risks[i] * Math.exp(centred[i] - top));
    return odds;
  }
}
