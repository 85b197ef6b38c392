package sparksmop.internal.loss.cox;

import java.io.Serializable;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import sparksmop.internal.loss.Logs;

/**
 * The cumulative hazard of a row whose linear predictor is 0, by stratum and time. It is kept as a
 * logarithm, since 0 may be far from every row's predictor.
 */
public record Baseline(Map<String, NavigableMap<Double, Double>> logHazards)
    implements Serializable {
  /** Breslow's estimate, with Efron's correction where the tree has that. */
  static Baseline of(Risks risks) {
    RiskTree tree = risks.tree;
    Map<String, NavigableMap<Double, Double>> strata = new TreeMap<>();
    for (int row = 0; row < tree.rows(); row++) {
      if (tree.outcomes.weights()[row] > 0) {
        // A stratum with no event has the hazard 0.
        strata.computeIfAbsent(
            tree.outcomes.facts().stratum(row),
            name -> new TreeMap<>(Map.of(0.0, Double.NEGATIVE_INFINITY)));
      }
    }
    for (int k = tree.size() - 1; k >= 0; k--) {
      double step = 0;
      for (int term = 0; term < tree.terms[k]; term++) {
        step += tree.termWeight(k) / risks.faced(k, term);
      }
      if (step > 0) {
        int row = tree.eventRows[k];
        NavigableMap<Double, Double> hazards =
            Objects.requireNonNull(strata.get(tree.outcomes.facts().stratum(row)));
        double before = hazards.lastEntry().getValue();
        double more = Math.log(step) - risks.logRisk(k);
        hazards.put(
            tree.outcomes.times()[row] + 0.0,
            Math.max(before, more) + Logs.log1p(Math.exp(-Math.abs(before - more))));
      }
    }
    return new Baseline(strata);
  }

  /** The chance of no event up to a time from 0 on. NaN for a stratum that was not fitted. */
  public double survival(String stratum, double predictor, double time) {
    NavigableMap<Double, Double> hazards = logHazards.get(stratum);
    Map.Entry<Double, Double> last = hazards == null ? null : hazards.floorEntry(time + 0.0);
    return last == null ? Double.NaN : Math.exp(-Math.exp(predictor + last.getValue()));
  }
}
