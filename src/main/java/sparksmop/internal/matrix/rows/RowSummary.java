package sparksmop.internal.matrix.rows;

import java.util.Arrays;
import java.util.List;

/**
 * What the driver keeps of some rows.
 *
 * @param hashes of each row's labels, weight, fold group and non-zeros
 * @param expandedEntries the number of non-zeros after the polynomial expansion
 * @param largest the largest magnitude of an entry
 */
public record RowSummary(
    RowFacts facts, long[] hashes, int width, double expandedEntries, double largest) {

  public static RowSummary of(RowBlock block, int polyDegree) {
    long[] hashes = new long[block.rows()];
    double[] values = block.values();
    double expandedEntries = 0;
    double largest = 0;
    for (int row = 0; row < hashes.length; row++) {
      hashes[row] = hash(block, row);
      int nonZeros = 0;
      for (int k = block.starts()[row], end = block.starts()[row + 1]; k < end; k++) {
        double size = Math.abs(values[k]);
        nonZeros += size > 0 ? 1 : 0;
        if (size > largest) {
          largest = size;
        }
      }
      expandedEntries += polyDegree == 0 ? nonZeros : monomials(nonZeros, polyDegree);
    }
    return new RowSummary(block.facts(), hashes, block.width(), expandedEntries, largest);
  }

  public static RowSummary of(List<RowBlock> blocks, int polyDegree) {
    return concat(blocks.parallelStream().map(block -> of(block, polyDegree)).toList());
  }

  /** The summary of all these rows, in order. */
  public static RowSummary concat(List<RowSummary> parts) {
    return new RowSummary(
        RowFacts.concat(parts.stream().map(RowSummary::facts).toList()),
        parts.stream().flatMapToLong(part -> Arrays.stream(part.hashes)).toArray(),
        parts.stream().mapToInt(RowSummary::width).max().orElse(0),
        parts.stream().mapToDouble(RowSummary::expandedEntries).sum(),
        parts.stream().mapToDouble(RowSummary::largest).max().orElse(0));
  }

  /** Identifies a row by its content. Stored zeros and the sign of a zero make no difference. */
  public static long hash(RowBlock block, int row) {
    double[] weights = block.weights();
    long[] foldGroups = block.facts().foldGroups();
    long hash = foldGroups == null ? 0 : mix(foldGroups[row] + 1);
    for (double[] label : block.facts().labels()) {
      hash = mix(hash + bits(label[row]));
    }
    hash =
        mix(block.facts().forLoss().mixInto(hash, row) + bits(weights == null ? 1 : weights[row]));
    int[] columns = block.columns();
    double[] values = block.values();
    for (int k = block.starts()[row], end = block.starts()[row + 1]; k < end; k++) {
      if (values[k] != 0) {
        hash += mix(bits(values[k]) ^ mix(columns[k] + 1L));
      }
    }
    return mix(hash);
  }

  public int rows() {
    return facts.rows();
  }

  /** The finaliser of SplitMix64: every bit of the input reaches every bit of the output. */
  public static long mix(long bits) {
    long z = (bits ^ (bits >>> 30)) * 0xbf58476d1ce4e5b9L;
    z = (z ^ (z >>> 27)) * 0x94d049bb133111ebL;
    return z ^ (z >>> 31);
  }

  private static long bits(double value) {
    return Double.doubleToRawLongBits(value + 0.0);
  }

  /** In floating point, because a count too large for a long must still reach its limit. */
  private static double monomials(int variables, int degree) {
    double count = 1;
    for (int i = 1; i <= Math.min(variables, degree); i++) {
      count = count * ((double) Math.max(variables, degree) + i) / i;
    }
    return count;
  }
}
