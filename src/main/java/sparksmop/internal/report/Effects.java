package sparksmop.internal.report;

import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import sparksmop.Coefficients;
import sparksmop.internal.model.FitQuality;

/** Coefficients times their columns' standard deviations, which no choice of units changes. */
public final class Effects {
  private final Map<Long, Double> deviations = new HashMap<>();

  /** Without the quality of a fit no deviation is known, and each is taken to be 1. */
  public Effects(@Nullable FitQuality quality) {
    if (quality != null) {
      long[] columns = quality.model().indices();
      double[] values = quality.model().values();
      for (int i = 0; i < columns.length; i++) {
        deviations.put(columns[i], quality.effects()[i] / values[i]);
      }
    }
  }

  /** A chosen column of a model. */
  public record Ranked(long column, double coefficient, double effect) {}

  /** The model's columns, with the largest effect first. */
  public List<Ranked> rank(Coefficients model) {
    long[] columns = model.indices();
    double[] values = model.values();
    Ranked[] ranked = new Ranked[columns.length];
    Arrays.setAll(ranked, i -> new Ranked(columns[i], values[i], of(columns[i], values[i])));
    Arrays.sort(ranked, Comparator.comparingDouble(term -> -Math.abs(term.effect())));
    return List.of(ranked);
  }

  double of(long column, double coefficient) {
    return coefficient * deviations.getOrDefault(column, 1.0);
  }

  String definition() {
    return deviations.isEmpty()
        ? "The data is not at hand, so an effect here is the coefficient itself."
        : "An effect is the coefficient times its column's standard deviation.";
  }
}
