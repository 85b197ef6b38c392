package sparksmop.internal.matrix.scan;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import sparksmop.internal.matrix.Histogram;
import sparksmop.internal.matrix.RunSums;

/**
 * What a scan found in some of the blocks: a {@link ScanResult} whose columns are not yet copied.
 */
public record PartialScan(
    List<Candidate> candidates, double[] largest, List<Histogram> histograms, List<RunSums> runs) {

  /** The findings in all the parts, of which there is at least one. */
  public static PartialScan merge(List<PartialScan> parts, int limit) {
    PartialScan first = parts.get(0);
    if (parts.size() == 1) {
      return first;
    }
    Candidates candidates = new Candidates(limit, 0);
    double[] largest = first.largest.clone();
    for (PartialScan part : parts) {
      for (Candidate candidate : part.candidates) {
        if (candidate.rank() >= candidates.bar()) {
          candidates.offer(candidate);
        }
      }
      Arrays.setAll(largest, r -> Math.max(largest[r], part.largest[r]));
    }
    List<Histogram> histograms = new ArrayList<>();
    for (int r = 0; r < first.histograms.size(); r++) {
      ScoreBins bins = new ScoreBins();
      for (PartialScan part : parts) {
        bins.add(part.histograms.get(r));
      }
      histograms.add(bins.histogram());
    }
    List<RunSums> runs =
        IntStream.range(0, first.runs.size())
            .mapToObj(r -> RunSums.merge(parts.stream().map(part -> part.runs.get(r)).toList()))
            .toList();
    return new PartialScan(candidates.best(), largest, histograms, runs);
  }

  /** The same findings with the fewest best units that reach so many columns. */
  public PartialScan reaching(int columns) {
    return new PartialScan(Candidates.reaching(candidates, columns), largest, histograms, runs);
  }

  /** The same findings up to the first unit that lacks one of these columns. */
  public PartialScan within(Set<Long> ids) {
    for (int unit = 0; unit < candidates.size(); unit++) {
      for (long id : candidates.get(unit).ids()) {
        if (!ids.contains(id)) {
          return new PartialScan(candidates.subList(0, unit), largest, histograms, runs);
        }
      }
    }
    return this;
  }

  public int columns() {
    int columns = 0;
    for (Candidate candidate : candidates) {
      columns += candidate.ids().length;
    }
    return columns;
  }

  /** The candidates' columns, best first. */
  public long[] ids() {
    long[] ids = new long[columns()];
    int at = 0;
    for (Candidate candidate : candidates) {
      for (long id : candidate.ids()) {
        ids[at++] = id;
      }
    }
    return ids;
  }

  public long[] ascendingIds() {
    long[] ids = ids();
    Arrays.sort(ids);
    return ids;
  }
}
