package sparksmop.internal.loss.cox;

import java.util.Arrays;
import java.util.List;
import sparksmop.Ties;

/**
 * The risk sets as a binary tree, so that every sum over them is one loop. Going back in time, each
 * node joins more rows to those at risk. The events of one time are first joined with each other,
 * and the node that then takes them in carries their terms of the partial likelihood.
 *
 * <p>Leaves are numbered as the rows, and one more is empty. Node k has the number {@link
 * #node}(k), and comes after its children.
 */
final class RiskTree {
  final Outcomes outcomes;

  /** By node: the rows that were at risk already, and those that join them. */
  final int[] left;

  final int[] right;

  /** By node: how many terms it carries, and the weight of its events, which they share equally. */
  final int[] terms;

  final double[] eventWeights;

  /** By node with terms, one of its events. */
  final int[] eventRows;

  /** Each stratum's last node. */
  final int[] roots;

  final double[] logWeights;

  private int size;

  RiskTree(Outcomes outcomes, Ties ties) {
    this.outcomes = outcomes;
    logWeights = Arrays.stream(outcomes.weights()).map(Math::log).toArray();
    int rows = logWeights.length;
    left = new int[rows];
    right = new int[rows];
    terms = new int[rows];
    eventWeights = new double[rows];
    eventRows = new int[rows];
    roots = outcomes.byStratumAndTime().stream().mapToInt(stratum -> grow(stratum, ties)).toArray();
  }

  private int grow(List<int[]> stratum, Ties ties) {
    int atRisk = emptyLeaf();
    for (int[] sameTime : stratum) {
      int eventNode = -1;
      int count = 0;
      double weight = 0;
      for (int row : sameTime) {
        if (outcomes.events()[row]) {
          eventNode = count++ == 0 ? row : join(eventNode, row);
          weight += outcomes.weights()[row];
        } else {
          atRisk = join(atRisk, row);
        }
      }
      if (count > 0) {
        terms[size] = ties == Ties.EFRON ? count : 1;
        eventWeights[size] = weight;
        eventRows[size] = sameTime[sameTime.length - 1];
        atRisk = join(atRisk, eventNode);
      }
    }
    return atRisk;
  }

  private int join(int older, int newer) {
    left[size] = older;
    right[size] = newer;
    return node(size++);
  }

  int rows() {
    return logWeights.length;
  }

  int emptyLeaf() {
    return rows();
  }

  /** The number of nodes, which is that of the rows of positive weight. */
  int size() {
    return size;
  }

  int node(int k) {
    return rows() + 1 + k;
  }

  /** A vector of the rows, with room for the empty leaf and the nodes. */
  double[] extended(double[] ofRows) {
    return Arrays.copyOf(ofRows, node(size));
  }

  /** How much of the node's events is still at risk in one of its terms, after Efron. */
  double remaining(int k, int term) {
    return 1 - (double) term / terms[k];
  }

  double termWeight(int k) {
    return eventWeights[k] / terms[k];
  }
}
