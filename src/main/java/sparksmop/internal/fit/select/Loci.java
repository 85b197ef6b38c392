package sparksmop.internal.fit.select;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import sparksmop.internal.linalg.DesignVector;
import sparksmop.internal.linalg.ThinMatrix;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.loss.WeightedSpace;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.model.Site;
import sparksmop.internal.model.selection.Locus;
import sparksmop.internal.model.selection.SelectionResult;
import sparksmop.selection.ColumnSelection.Entry;

/**
 * Gathers linked variants, which share their votes so that none may be stable alone. As in PLINK's
 * clumping, the most frequent variant that is left leads a locus, and takes those linked to it.
 */
public final class Loci {
  /** The least squared correlation with the lead, which is PLINK's default too. */
  private static final double LINKED = 0.5;

  /** A variant that fewer halves chose may join a locus, but leads none. */
  private static final double LEAST_LEAD = 0.05;

  /** So many of the chosen variants on each side of a lead are compared with it. */
  private static final int NEIGHBOURS = 200;

  private static final int STRETCH = 10 * NEIGHBOURS;

  private Loci() {}

  /** The most frequent first. Only variants that some half chose are members. */
  public static List<Locus> of(
      SelectionResult selection, Map<Long, Site> sites, ColumnSource source) {
    long[] variants = selection.indices().filter(sites::containsKey).sorted().toArray();
    List<Long> leads =
        selection.columns().stream()
            .filter(column -> column.frequency() >= LEAST_LEAD)
            .map(Entry::index)
            .filter(sites::containsKey)
            .toList();
    Map<Long, long[]> links = links(Set.copyOf(leads), variants, source);
    Set<Long> taken = new HashSet<>();
    List<Locus> loci = new ArrayList<>();
    for (long lead : leads) {
      if (!taken.contains(lead)) {
        String chromosome = Objects.requireNonNull(sites.get(lead)).chromosome();
        long[] members =
            LongStream.of(Objects.requireNonNull(links.get(lead)))
                .filter(
                    id ->
                        !taken.contains(id)
                            && Objects.requireNonNull(sites.get(id))
                                .chromosome()
                                .equals(chromosome))
                .toArray();
        LongStream.of(members).forEach(taken::add);
        loci.add(locus(lead, members, selection));
      }
    }
    loci.sort(Comparator.comparingDouble(Locus::frequency).reversed());
    return loci;
  }

  /**
   * For each lead, itself and the neighbours that are linked to it. It holds a stretch at a time.
   */
  private static Map<Long, long[]> links(Set<Long> leads, long[] variants, ColumnSource source) {
    WeightedSpace centred =
        new WeightedSpace(source.weights(), List.of(Vectors.filled(source.rows(), 1)), 1);
    Map<Long, long[]> links = new HashMap<>();
    for (int from = 0; from < variants.length; from += STRETCH) {
      int first = Math.max(0, from - NEIGHBOURS);
      long[] ids =
          Arrays.copyOfRange(
              variants, first, Math.min(variants.length, from + STRETCH + NEIGHBOURS));
      ThinMatrix genotypes =
          centred.matrix(
              source.fetch(ids).stream()
                  .map(column -> centred.vector(column, 1, 0))
                  .toArray(DesignVector[]::new),
              position -> 0);
      for (int j = from; j < Math.min(variants.length, from + STRETCH); j++) {
        if (leads.contains(variants[j])) {
          links.put(variants[j], linked(j - first, genotypes).mapToLong(k -> ids[k]).toArray());
        }
      }
    }
    return links;
  }

  private static IntStream linked(int lead, ThinMatrix genotypes) {
    int first = Math.max(0, lead - NEIGHBOURS);
    int[] near =
        IntStream.range(first, Math.min(genotypes.size(), lead + NEIGHBOURS + 1)).toArray();
    double[] own = genotypes.select(new int[] {lead}).times(new double[] {1});
    double[] products = genotypes.select(near).transposeTimes(own);
    double[] squares = genotypes.squaredNorms();
    return IntStream.of(near)
        .filter(
            j ->
                j == lead
                    || Math.pow(products[j - first], 2) > LINKED * squares[lead] * squares[j]);
  }

  private static Locus locus(long lead, long[] variants, SelectionResult selection) {
    long votes =
        selection.halves().stream()
            .filter(
                half ->
                    LongStream.of(variants)
                        .anyMatch(id -> Arrays.binarySearch(half.columns(), id) >= 0))
            .count();
    double frequency = (double) votes / selection.halves().size();
    return new Locus(lead, variants, frequency, selection.bound().isStable(frequency));
  }
}
