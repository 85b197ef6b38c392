package sparksmop.stress;

import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.special.Erf;
import sparksmop.Groups;
import sparksmop.Penalty;

/** A penalty and its polar, straight from their definitions. */
record ReferencePenalty(Penalty penalty, int columns, boolean nonNegative) {
  private static final int BISECTIONS = 64;

  /** A column outside the penalty has the value NaN. */
  double value(double[] x) {
    if (penalty.kind() == Penalty.Kind.FUSED) {
      return fusedValue(x);
    }
    double[] sizes =
        Arrays.stream(x).map(value -> Double.isNaN(value) ? 0 : Math.abs(value)).toArray();
    if (penalty.kind() == Penalty.Kind.ELASTIC_NET) {
      return Arrays.stream(sizes)
          .map(size -> l1Ratio() * size + (1 - l1Ratio()) * size * size / 2)
          .sum();
    }
    if (penalty.groups().isEmpty()) {
      double[] sorted = descending(sizes);
      return IntStream.range(0, columns).mapToDouble(i -> rankWeight(i) * sorted[i]).sum();
    }
    double groupSum =
        groups().stream().mapToDouble(group -> weight(group) * excess(sizes, group, 0)).sum();
    return l1Ratio() * Arrays.stream(sizes).sum() + (1 - l1Ratio()) * groupSum;
  }

  /** Whether the penalty has a quadratic part, and so a conjugate in the place of a polar. */
  boolean isCurved() {
    return penalty.kind() == Penalty.Kind.ELASTIC_NET && l1Ratio() < 1;
  }

  /** The largest t·zᵀx − p(x). */
  double conjugate(double[] z, double t) {
    return Arrays.stream(sizes(z)).map(size -> Math.pow(Math.max(0, t * size - l1Ratio()), 2)).sum()
        / (2 * (1 - l1Ratio()));
  }

  double polar(double[] z) {
    if (penalty.kind() == Penalty.Kind.FUSED) {
      return fusedPolar(z);
    }
    double[] sizes = sizes(z);
    if (penalty.groups().isPresent()) {
      return groups().stream().mapToDouble(group -> groupPolar(sizes, group)).max().orElseThrow();
    }
    double[] sorted = descending(sizes);
    double polar = 0;
    double sum = 0;
    double weights = 0;
    for (int i = 0; i < columns; i++) {
      sum += sorted[i];
      weights += rankWeight(i);
      polar = Math.max(polar, sum / weights);
    }
    return polar;
  }

  private double[] sizes(double[] z) {
    return Arrays.stream(z).map(this::size).toArray();
  }

  private double size(double correlation) {
    return nonNegative ? Math.max(0, correlation) : Math.abs(correlation);
  }

  /** A run of columns outside the penalty takes the cheapest of 0 and its neighbours' values. */
  private double fusedValue(double[] x) {
    double sum = 0;
    for (int left = -1, right = 0; right <= columns; right++) {
      if (right < columns && Double.isNaN(x[right])) {
        continue;
      }
      double before = left < 0 ? Double.NaN : x[left];
      double after = right == columns ? Double.NaN : x[right];
      int between = right - left - 1;
      sum +=
          DoubleStream.of(0, before, after)
              .filter(Double::isFinite)
              .map(
                  c ->
                      l1Ratio() * between * Math.abs(c)
                          + (1 - l1Ratio()) * (distance(before, c) + distance(after, c)))
              .min()
              .orElseThrow();
      sum += l1Ratio() * distance(after, 0);
      left = right;
    }
    return sum;
  }

  private static double distance(double valueOrNone, double other) {
    return Double.isNaN(valueOrNone) ? 0 : Math.abs(valueOrNone - other);
  }

  /** By trying every run. */
  private double fusedPolar(double[] z) {
    double ratio = l1Ratio();
    double polar = 0;
    for (int first = 0; first < columns; first++) {
      double sum = 0;
      for (int last = first; last < columns; last++) {
        sum += z[last];
        int ends = (first > 0 ? 1 : 0) + (last < columns - 1 ? 1 : 0);
        polar = Math.max(polar, size(sum) / (ratio * (last - first + 1) + (1 - ratio) * ends));
      }
    }
    return polar;
  }

  private double rankWeight(int rank) {
    double fall = columns == 1 ? 0 : rank / (columns - 1.0);
    double[] given = penalty.parameters();
    return switch (penalty.kind()) {
      case SLOPE_LINEAR -> 1 - fall;
      case SLOPE_OSCAR -> 1 + given[0] * (1 - fall);
      case SLOPE_BH -> Math.sqrt(2) * Erf.erfcInv(given[0] * (rank + 1) / columns);
      case SLOPE_GIVEN -> given[rank];
      default -> 1;
    };
  }

  /** The least t at which the group lies in t times the sum of a box and a ball. */
  private double groupPolar(double[] sizes, List<Integer> group) {
    double radius = (1 - l1Ratio()) * weight(group);
    double low = 0;
    double high = excess(sizes, group, 0) / Math.max(radius, l1Ratio());
    for (int step = 0; step < BISECTIONS; step++) {
      double middle = (low + high) / 2;
      if (excess(sizes, group, middle * l1Ratio()) <= middle * radius) {
        high = middle;
      } else {
        low = middle;
      }
    }
    return high;
  }

  private static double excess(double[] sizes, List<Integer> group, double threshold) {
    return Exact.norm(group.stream().mapToDouble(j -> Math.max(0, sizes[j] - threshold)).toArray());
  }

  private double l1Ratio() {
    return penalty.kind() == Penalty.Kind.GROUP ? 0 : penalty.parameters()[0];
  }

  private Collection<List<Integer>> groups() {
    Groups groups = penalty.groups().orElseThrow();
    return IntStream.range(0, columns)
        .boxed()
        .collect(Collectors.groupingBy(j -> groups.groupOf(j)))
        .values();
  }

  private double weight(List<Integer> group) {
    Groups groups = penalty.groups().orElseThrow();
    return groups.weight(groups.groupOf(group.get(0)));
  }

  private static double[] descending(double[] sizes) {
    return Arrays.stream(sizes).map(size -> -size).sorted().map(size -> -size).toArray();
  }
}
