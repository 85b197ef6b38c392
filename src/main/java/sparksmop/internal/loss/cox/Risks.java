package sparksmop.internal.loss.cox;

import java.util.Arrays;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.loss.Logs;

/**
 * A {@link RiskTree} under some predictor. A row's risk is its weight times exp η. Only shares and
 * logarithms of risks are kept, so no range of η overflows.
 */
final class Risks {
  final RiskTree tree;

  /** By leaf and node, the logarithm of its rows' risk. */
  final double[] logRisks;

  /** By node, each child's share of its risk. Both are kept, since either may be tiny. */
  final double[] leftShares;

  final double[] rightShares;

  Risks(RiskTree tree, double[] predictor) {
    this.tree = tree;
    logRisks = tree.extended(Vectors.plus(predictor, 1, tree.logWeights));
    logRisks[tree.emptyLeaf()] = Double.NEGATIVE_INFINITY;
    leftShares = new double[tree.size()];
    rightShares = new double[tree.size()];
    for (int k = 0; k < tree.size(); k++) {
      double left = logRisks[tree.left[k]];
      double right = logRisks[tree.right[k]];
      double ratio = Math.exp(-Math.abs(left - right));
      double larger = 1 / (1 + ratio);
      leftShares[k] = left > right ? larger : ratio * larger;
      rightShares[k] = left > right ? ratio * larger : larger;
      logRisks[tree.node(k)] = Math.max(left, right) + Logs.log1p(ratio);
    }
  }

  /** The share of a node's risk that one of its terms faces. */
  double faced(int k, int term) {
    return leftShares[k] + tree.remaining(k, term) * rightShares[k];
  }

  /** The negative logarithm of the partial likelihood. */
  double value(double[] predictor) {
    double sum = 0;
    // By leaf and node of events, the weighted mean of their predictors.
    double[] means = tree.extended(predictor);
    double[] weights = tree.extended(tree.outcomes.weights());
    for (int k = 0; k < tree.size(); k++) {
      int left = tree.left[k];
      int right = tree.right[k];
      weights[tree.node(k)] = weights[left] + weights[right];
      means[tree.node(k)] =
          means[left] + weights[right] / weights[tree.node(k)] * (means[right] - means[left]);
      sum += tree.eventWeights[k] * (logRisks[tree.node(k)] - means[right]);
      for (int term = 1; term < tree.terms[k]; term++) {
        sum += tree.termWeight(k) * Math.log(faced(k, term));
      }
    }
    return sum;
  }

  /**
   * Each row's expected events, times its weight. Every term deals its weight down the tree in
   * proportion to the risks.
   *
   * @param spreads receives, by node, the sum of weight · share · other share over what it deals
   */
  double[] expected(double[] spreads) {
    double[] dealt = new double[tree.node(tree.size())];
    for (int k = tree.size() - 1; k >= 0; k--) {
      double toLeft = dealt[tree.node(k)] * leftShares[k];
      double toRight = dealt[tree.node(k)] * rightShares[k];
      spreads[k] = toLeft * rightShares[k];
      for (int term = 0; term < tree.terms[k]; term++) {
        double left = leftShares[k] / faced(k, term);
        double right = tree.remaining(k, term) * rightShares[k] / faced(k, term);
        toLeft += tree.termWeight(k) * left;
        toRight += tree.termWeight(k) * right;
        spreads[k] += tree.termWeight(k) * left * right;
      }
      dealt[tree.left[k]] = toLeft;
      dealt[tree.right[k]] = toRight;
    }
    return Arrays.copyOf(dealt, tree.rows());
  }
}
