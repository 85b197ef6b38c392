package sparksmop.internal.fit.select;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import sparksmop.internal.linalg.DesignVector;
import sparksmop.internal.linalg.ThinMatrix;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.loss.WeightedSpace;
import sparksmop.internal.model.Site;
import sparksmop.internal.model.selection.Locus;
import sparksmop.internal.model.selection.SelectionResult;
import sparksmop.internal.solver.problem.Regression;
import sparksmop.selection.ColumnSelection.Entry;

/**
 * Gathers linked variants, which share their votes so that none may be stable alone. As in PLINK's
 * clumping, the most frequent variant that is left leads a locus, and takes those linked to it.
 */
public final class Loci {
  /** The least squared correlation with the lead, which is PLINK's default too. */
  public static final double LINKED = 0.5;

  /** A variant that fewer halves chose may join a locus, but leads none. */
  private static final double LEAST_LEAD = 0.05;

  /** So many of the chosen variants on each side of a lead are compared with it. */
  private static final int NEIGHBOURS = 200;

  private Loci() {}

  /** The most frequent first. Only variants that some half chose are members. */
  public static List<Locus> of(
      SelectionResult selection, Map<Long, Site> sites, Regression regression) {
    Map<String, List<Entry>> byChromosome = new TreeMap<>();
    for (Entry column : selection.columns()) {
      Site site = sites.get(column.index());
      if (site != null) {
        byChromosome.computeIfAbsent(site.chromosome(), name -> new ArrayList<>()).add(column);
      }
    }
    double[] weights = regression.source().weights();
    WeightedSpace centred =
        new WeightedSpace(weights, List.of(Vectors.filled(weights.length, 1)), 1);
    List<Locus> loci = new ArrayList<>();
    for (List<Entry> variants : byChromosome.values()) {
      long[] ids = variants.stream().mapToLong(Entry::index).sorted().toArray();
      DesignVector[] vectors =
          regression.source().fetch(ids).stream()
              .map(column -> centred.vector(column, 1, 0))
              .toArray(DesignVector[]::new);
      ThinMatrix genotypes = centred.matrix(vectors, position -> 0);
      BitSet taken = new BitSet();
      for (Entry variant : variants) {
        int lead = Arrays.binarySearch(ids, variant.index());
        if (variant.frequency() >= LEAST_LEAD && !taken.get(lead)) {
          int[] members = linked(lead, genotypes, taken);
          IntStream.of(members).forEach(taken::set);
          loci.add(
              locus(
                  variant.index(),
                  IntStream.of(members).mapToLong(j -> ids[j]).toArray(),
                  selection));
        }
      }
    }
    loci.sort(
        Comparator.comparingDouble(Locus::frequency).reversed().thenComparingLong(Locus::lead));
    return loci;
  }

  /** The lead, and those of its neighbours that are linked to it and not yet taken. */
  private static int[] linked(int lead, ThinMatrix genotypes, BitSet taken) {
    int[] near =
        IntStream.range(
                Math.max(0, lead - NEIGHBOURS), Math.min(genotypes.size(), lead + NEIGHBOURS + 1))
            .filter(j -> !taken.get(j))
            .toArray();
    double[] own = genotypes.select(new int[] {lead}).times(new double[] {1});
    double[] products = genotypes.select(near).transposeTimes(own);
    double[] squares = genotypes.squaredNorms();
    return IntStream.range(0, near.length)
        .filter(
            k ->
                near[k] == lead
                    || products[k] * products[k] > LINKED * squares[lead] * squares[near[k]])
        .map(k -> near[k])
        .toArray();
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
