package sparksmop.internal.matrix.scan;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.matrix.ScanRequest;
import sparksmop.internal.matrix.Scoring;
import sparksmop.internal.matrix.block.ColumnBlock;
import sparksmop.internal.matrix.block.DenseBlock;
import sparksmop.internal.matrix.block.Members;
import sparksmop.internal.matrix.block.ScanKernels;

/** One thread's part in one pass: it scores the blocks handed to it and keeps the best units. */
public final class BlockScan {
  private static final ScanKernels KERNELS = ScanKernels.best();

  /** With fewer residuals, most of a panel's arithmetic would be spent on padding. */
  private static final int FEWEST_IN_PANEL = KERNELS.panelWidth() / 4 + 1;

  private final ScanRequest request;
  private final double[][] residuals;
  private final double lowestFloor;
  private final Factors factors;
  private final Candidates candidates;
  private final double[] largest;
  private final List<ScoreBins> bins;
  private final @Nullable CopyDetector likeness;
  private final double[][] panels;
  private final double[][] correlations = new double[KERNELS.panelWidth()][0];
  private double[] ranks = new double[0];

  /** Prepares to keep units of up to so many columns in all. */
  public BlockScan(ScanRequest request, Factors factors, int limit) {
    this.request = request;
    this.factors = factors;
    residuals = request.residuals();
    int count = residuals.length;
    lowestFloor = Math.max(Arrays.stream(request.floors()).min().orElse(0), 0);
    candidates = new Candidates(limit, count == 1 ? lowestFloor : 0);
    largest = new double[count];
    bins = Stream.generate(ScoreBins::new).limit(request.histograms() ? count : 0).toList();
    boolean signed = request.scoring().nonNegative();
    likeness = request.distinct() ? new CopyDetector(residuals[0].length, signed) : null;
    panels = new double[count][];
  }

  public void add(ColumnBlock block) {
    Members members = block.members();
    double[] scale = factors.of(block);
    int[] known = members.locate(request.known());
    if (residuals.length > 1) {
      ranks = ranks.length < members.units() ? new double[members.units()] : ranks;
      Arrays.fill(ranks, 0, members.units(), 0);
    }
    int next = 0;
    while (next < residuals.length) {
      int count = correlate(block, next);
      for (int i = 0; i < count; i++, next++) {
        toScores(correlations[i], members, scale, known);
        tally(next, correlations[i], members.units());
      }
    }
    offer(block, scale, residuals.length > 1 ? ranks : correlations[0]);
  }

  public PartialScan findings() {
    return new PartialScan(
        candidates.best(), largest, bins.stream().map(ScoreBins::histogram).toList());
  }

  /** Fills the correlations for this residual and perhaps the next ones; returns for how many. */
  private int correlate(ColumnBlock block, int first) {
    int size = block.members().size();
    int count = Math.min(residuals.length - first, correlations.length);
    if (count >= FEWEST_IN_PANEL && block instanceof DenseBlock dense) {
      reserve(count, size);
      dense.correlate(panel(first, count), count, correlations);
      return count;
    }
    reserve(1, size);
    block.correlate(residuals[first], correlations[0]);
    return 1;
  }

  private void reserve(int count, int size) {
    for (int i = 0; i < count; i++) {
      if (correlations[i].length < size) {
        correlations[i] = new double[size + size / 8];
      }
    }
  }

  private double[] panel(int first, int count) {
    if (panels[first] == null) {
      panels[first] = new double[Math.multiplyExact(residuals[0].length, KERNELS.panelWidth())];
      for (int i = 0; i < count; i++) {
        KERNELS.interleave(residuals[first + i], panels[first], i);
      }
    }
    return panels[first];
  }

  /** Replaces the columns' correlations by the units' scores. A negative one stands for 0. */
  private void toScores(double[] values, Members members, double @Nullable [] scale, int[] known) {
    if (scale != null) {
      KERNELS.times(scale, values, values, 0);
    }
    for (int column : known) {
      values[column] = 0;
    }
    Scoring scoring = request.scoring();
    int units = members.units();
    if (members.grouped()) {
      for (int unit = 0; unit < units; unit++) {
        values[unit] =
            scoring.ofGroup(
                values, members.start(unit), members.start(unit + 1), members.weight(unit));
      }
    } else if (!scoring.nonNegative()) {
      for (int j = 0; j < units; j++) {
        values[j] = Math.abs(values[j]);
      }
    }
  }

  private void tally(int residual, double[] scores, int units) {
    int unit = -1;
    while ((unit = firstAbove(scores, unit + 1, units, largest[residual])) < units) {
      largest[residual] = scores[unit];
    }
    if (request.histograms()) {
      bins.get(residual).add(scores, units);
    }
    if (residuals.length > 1) {
      double floor = request.floors()[residual];
      // Ranks are in units of the lowest floor, since a score over a tiny floor would overflow.
      double share = Math.max(lowestFloor / floor, Double.MIN_VALUE);
      double bar = Math.max(floor, candidates.bar() / share);
      unit = -1;
      while ((unit = firstAbove(scores, unit + 1, units, bar)) < units) {
        ranks[unit] = Math.max(ranks[unit], scores[unit] * share);
      }
    }
  }

  private void offer(ColumnBlock block, double @Nullable [] scale, double[] unitRanks) {
    Members members = block.members();
    int units = members.units();
    if (likeness != null) {
      likeness.startBlock();
    }
    int unit = -1;
    while ((unit = firstAbove(unitRanks, unit + 1, units, candidates.bar())) < units) {
      int start = members.start(unit);
      long[] ids = new long[members.start(unit + 1) - start];
      for (int k = 0; k < ids.length; k++) {
        ids[k] = members.id(start + k);
      }
      double rank = unitRanks[unit];
      double factor = scale == null ? 1 : scale[start];
      long key = likeness == null ? 0 : likeness.of(block, start, factor, rank);
      candidates.offer(new Candidate(rank, key, ids));
    }
  }

  /** The first place in [from, to) whose value exceeds the bar, or to. */
  private static int firstAbove(double[] values, int from, int to, double bar) {
    for (int place = from; place < to; place++) {
      if (!(values[place] <= bar)) {
        return place;
      }
    }
    return to;
  }
}
