package sparksmop.stress;

import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.math3.special.Erf;
import sparksmop.Groups;
import sparksmop.Penalty;

/** A penalty and its polar, straight from their definitions. Arguments are magnitudes. */
record ReferencePenalty(Penalty penalty, int columns) {
  private static final int BISECTIONS = 64;

  double value(double[] sizes) {
    if (penalty.groups().isEmpty()) {
      double[] sorted = descending(sizes);
      return IntStream.range(0, columns).mapToDouble(i -> rankWeight(i) * sorted[i]).sum();
    }
    double groupSum =
        groups().stream().mapToDouble(group -> weight(group) * excess(sizes, group, 0)).sum();
    return l1Ratio() * Arrays.stream(sizes).sum() + (1 - l1Ratio()) * groupSum;
  }

  double polar(double[] sizes) {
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
    return penalty.kind() == Penalty.Kind.SPARSE_GROUP ? penalty.parameters()[0] : 0;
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
