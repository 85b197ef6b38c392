package sparksmop;

import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;
import sparksmop.internal.Require;

/** A weight for each class of a label. Immutable. */
public final class ClassWeights {
  private final Map<String, Double> byClass;

  private ClassWeights(Map<String, Double> byClass) {
    this.byClass = Collections.unmodifiableMap(new TreeMap<>(byClass));
  }

  /** Gives every class the same total weight, and leaves that of all rows as it is. */
  public static ClassWeights balanced() {
    return new ClassWeights(Map.of());
  }

  /**
   * By the class as the label spells it, such as "1". A class that is not listed has the weight 1.
   */
  public static ClassWeights of(Map<String, Double> byClass) {
    Require.atLeast("the number of class weights", 1, byClass.size());
    byClass.forEach(
        (name, weight) ->
            Require.check(
                weight > 0 && Double.isFinite(weight),
                "the weight of the class " + name,
                "above 0",
                weight));
    return new ClassWeights(byClass);
  }

  /** Empty for {@link #balanced}. */
  public Map<String, Double> byClass() {
    return byClass;
  }

  @Override
  public String toString() {
    return byClass.isEmpty() ? "balanced" : byClass.toString();
  }
}
