package sparksmop.internal.matrix;

import java.util.Arrays;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;
import sparksmop.Groups;

/**
 * The groups of a list of columns, in which those of one group are neighbours.
 *
 * @param starts group g is at [starts[g], starts[g + 1]) of the list
 */
public record GroupSpans(int[] starts, double[] weights) {
  /** For a list of so many columns, given the id at each place. */
  public static GroupSpans of(Groups groups, int count, IntToLongFunction ids) {
    IntToLongFunction groupAt = place -> groups.groupOf(ids.applyAsLong(place));
    int[] starts =
        IntStream.rangeClosed(0, count)
            .filter(
                j -> j == 0 || j == count || groupAt.applyAsLong(j) != groupAt.applyAsLong(j - 1))
            .toArray();
    double[] weights = new double[starts.length - 1];
    Arrays.setAll(weights, g -> groups.weight(groupAt.applyAsLong(starts[g])));
    return new GroupSpans(starts, weights);
  }
}
