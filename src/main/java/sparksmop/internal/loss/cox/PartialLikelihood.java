package sparksmop.internal.loss.cox;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.loss.Evaluation;
import sparksmop.internal.loss.Hessian;
import sparksmop.internal.loss.Likelihood;
import sparksmop.internal.loss.Logs;
import sparksmop.internal.loss.WeightedSpace;

/**
 * The negative logarithm of Cox's partial likelihood, less its infimum. A row's residual is its
 * event less its expected events.
 */
final class PartialLikelihood implements Likelihood {

  /** Newton's method finds a node's share in under ten steps. */
  private static final int MOST_STEPS = 100;

  private final RiskTree tree;
  private final WeightedSpace space;
  private final double infimum;

  /** Of a difference from the infimum. */
  private final double rounding;

  /** For a tree under the space's weights. */
  PartialLikelihood(RiskTree tree, WeightedSpace space) {
    this.tree = tree;
    this.space = space;
    infimum = entropy(new double[tree.rows()], 0);
    rounding =
        4 * Vectors.EPSILON * (Math.abs(infimum) + Vectors.sumOfMagnitudes(tree.eventWeights));
  }

  double value(double[] predictor) {
    return value(new Risks(tree, predictor));
  }

  private double value(Risks risks) {
    double value = risks.value() - infimum;
    return value <= rounding ? 0 : value;
  }

  @Override
  public Evaluation at(double[] predictor) {
    Risks risks = new Risks(tree, predictor);
    double[] residuals = risks.expected(new double[tree.size()]);
    double[] weights = space.weights();
    Arrays.setAll(residuals, i -> weights[i] > 0 ? event(i) - residuals[i] / weights[i] : 0);
    return new Evaluation(predictor, value(risks), residuals);
  }

  /** The expected events, which are a little above the diagonal. */
  @Override
  public double[] curvaturesAt(double[] residuals) {
    double[] curvatures = new double[residuals.length];
    Arrays.setAll(
        curvatures,
        i ->
            Math.max(
                event(i) - residuals[i], Math.max(LEAST_CURVATURE, Vectors.EPSILON * event(i))));
    return curvatures;
  }

  @Override
  public Optional<Hessian> coupledHessian(double[] predictor, double[] residuals) {
    return Optional.of(new CoxHessian(new Risks(tree, predictor), residuals, space));
  }

  @Override
  public double tangentAtZero(double[] residuals, double slack) {
    return entropy(residuals, slack) - infimum - rounding;
  }

  @Override
  public double[] start() {
    return new double[tree.rows()];
  }

  private double event(int row) {
    return tree.outcomes.events()[row] ? 1 : 0;
  }

  /**
   * The tangent at 0 before the infimum is taken off. The residuals say how many events each row
   * expects. Going up the tree, that fixes how each node must deal its weight, and the tangent is
   * the entropy of all that dealing.
   */
  private double entropy(double[] residuals, double slack) {
    double[] weights = space.weights();
    double[] undealt = new double[tree.node(tree.size())];
    double sum = 0;
    double total = 0;
    for (int i = 0; i < weights.length; i++) {
      if (weights[i] > 0) {
        if (residuals[i] > event(i) + slack / space.roots()[i]) {
          return Double.NEGATIVE_INFINITY;
        }
        undealt[i] = weights[i] * Math.max(0, event(i) - residuals[i]);
        sum += undealt[i] * tree.logWeights[i];
        total += undealt[i];
      }
    }
    double allowed = slack * Vectors.norm(space.roots()) + 16 * Vectors.EPSILON * total;
    for (int k = 0; k < tree.size(); k++) {
      double right = undealt[tree.right[k]];
      double rest = undealt[tree.left[k]] + (right - tree.eventWeights[k]);
      if (!(rest >= -allowed)) {
        return Double.NEGATIVE_INFINITY;
      }
      undealt[tree.node(k)] = rest;
      sum += entropyOfNode(k, right, Math.max(0, rest));
    }
    boolean balanced = IntStream.of(tree.roots).allMatch(root -> undealt[root] <= allowed);
    return balanced ? sum : Double.NEGATIVE_INFINITY;
  }

  /** For a node that deals its own terms and a rest from above, of which so much goes right. */
  private double entropyOfNode(int k, double right, double rest) {
    double share = rightShare(k, right, rest);
    double sum = rest * Logs.entropy(share);
    for (int term = 0; term < tree.terms[k]; term++) {
      double remaining = tree.remaining(k, term);
      double toRight = remaining * share / (1 - share + remaining * share);
      sum += tree.termWeight(k) * (Logs.entropy(toRight) + toRight * Math.log(remaining));
    }
    return sum;
  }

  /**
   * The right child's share of the risk at which it is dealt so much. What it is dealt is convex in
   * that share, so Newton's method falls to it from above.
   */
  private double rightShare(int k, double right, double rest) {
    if (tree.terms[k] <= 1) {
      return right == 0 ? 0 : Math.min(1, right / (rest + tree.eventWeights[k]));
    }
    double share = 1;
    for (int step = 0; step < MOST_STEPS; step++) {
      double excess = rest * share - right;
      double slope = rest;
      for (int term = 0; term < tree.terms[k]; term++) {
        double remaining = tree.remaining(k, term);
        double faced = 1 - share + remaining * share;
        excess += tree.termWeight(k) * remaining * share / faced;
        slope += tree.termWeight(k) * remaining / (faced * faced);
      }
      double next = Math.max(0, share - excess / slope);
      if (!(next < share)) {
        break;
      }
      share = next;
    }
    return share;
  }
}
