package sparksmop.internal.loss.cox;

import java.util.Arrays;
import sparksmop.internal.loss.Logs;

/**
 * A {@link RiskTree} under some predictor. A row's risk is its weight times exp η. Only shares and
 * logarithms of risks are kept, so no range of η overflows.
 */
final class Risks {
  final RiskTree tree;

  /**
   * By leaf and node, the logarithm of its rows' risk in two parts: the predictor of a row with
   * much of that risk, and a small rest. So large predictors take no digits from a difference.
   */
  private final double[] anchors;

  private final double[] rests;

  /** By node, each child's share of its risk. Both are kept, since either may be tiny. */
  final double[] leftShares;

  final double[] rightShares;

  Risks(RiskTree tree, double[] predictor) {
    this.tree = tree;
    anchors = tree.extended(predictor);
    rests = tree.extended(tree.logWeights);
    rests[tree.emptyLeaf()] = Double.NEGATIVE_INFINITY;
    leftShares = new double[tree.size()];
    rightShares = new double[tree.size()];
    for (int k = 0; k < tree.size(); k++) {
      int left = tree.left[k];
      int right = tree.right[k];
      double lead = (anchors[left] - anchors[right]) + (rests[left] - rests[right]);
      double ratio = Math.exp(-Math.abs(lead));
      double larger = 1 / (1 + ratio);
      leftShares[k] = lead > 0 ? larger : ratio * larger;
      rightShares[k] = lead > 0 ? ratio * larger : larger;
      anchors[tree.node(k)] = anchors[lead > 0 ? left : right];
      rests[tree.node(k)] = rests[lead > 0 ? left : right] + Logs.log1p(ratio);
    }
  }

  /** The logarithm of the risk of a node's rows. */
  double logRisk(int k) {
    return anchors[tree.node(k)] + rests[tree.node(k)];
  }

  /** The share of a node's risk that one of its terms faces. */
  double faced(int k, int term) {
    return leftShares[k] + tree.remaining(k, term) * rightShares[k];
  }

  /** The negative logarithm of the partial likelihood. */
  double value() {
    double sum = 0;
    // By leaf and node of events, the weighted mean of their predictors, less the anchor.
    double[] means = new double[anchors.length];
    double[] weights = tree.extended(tree.outcomes.weights());
    for (int k = 0; k < tree.size(); k++) {
      int left = tree.left[k];
      int right = tree.right[k];
      int node = tree.node(k);
      double leftMean = means[left] + (anchors[left] - anchors[node]);
      double rightMean = means[right] + (anchors[right] - anchors[node]);
      weights[node] = weights[left] + weights[right];
      means[node] = (weights[left] * leftMean + weights[right] * rightMean) / weights[node];
      sum += tree.eventWeights[k] * (rests[node] - rightMean);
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
