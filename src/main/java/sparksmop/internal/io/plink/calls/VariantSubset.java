package sparksmop.internal.io.plink.calls;

import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.matrix.rows.RowSummary;

/**
 * The variants that become columns, in the files' order.
 *
 * @param numbers each column's variant; null where none is left out
 */
public record VariantSubset(int count, int @Nullable [] numbers) implements Serializable {
  public static VariantSubset of(BitSet chosen, int total) {
    int count = chosen.cardinality();
    return new VariantSubset(count, count == total ? null : chosen.stream().toArray());
  }

  public int numberOf(int column) {
    return numbers == null ? column : numbers[column];
  }

  /** Negative for a variant that is left out. */
  public int columnOf(int number) {
    return numbers == null ? number : Arrays.binarySearch(numbers, number);
  }

  /** 0 where none is left out, as in the results that were stored before there were filters. */
  public long fingerprint() {
    return numbers == null
        ? 0
        : Arrays.stream(numbers).asLongStream().reduce(1, (hash, n) -> RowSummary.mix(hash + n));
  }
}
