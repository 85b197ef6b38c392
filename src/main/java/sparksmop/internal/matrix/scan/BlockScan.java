package sparksmop.internal.matrix.scan;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.linalg.panel.Panel;
import sparksmop.internal.linalg.panel.PanelKernels;
import sparksmop.internal.matrix.ScanRequest;
import sparksmop.internal.matrix.Scoring;
import sparksmop.internal.matrix.block.ColumnBlock;
import sparksmop.internal.matrix.block.Members;
import sparksmop.internal.matrix.block.ScanKernels;

/** One thread's part in one request: it scores the blocks handed to it and keeps the best units. */
public final class BlockScan {
  private static final ScanKernels KERNELS = ScanKernels.best();

  private final ScanRequest request;
  private final double[][] residuals;

  /** What turns a score with each residual into a rank. */
  private final double[] shares;

  private final Factors factors;
  private final Candidates candidates;
  private final double[] largest;
  private final List<ScoreBins> bins;
  private final List<RunCollector> runs;
  private final @Nullable CopyDetector copies;

  /** At each residual, the panel that starts with it, once a block has asked for that. */
  private final Panel[] panels;

  private final double[][] correlations = new double[Panel.WIDEST][0];
  private double[] ranks = new double[0];

  /** The scores of the residuals that the scoring joins. */
  private double[] joint = new double[0];

  /** Prepares to keep units of up to so many columns in all. */
  public BlockScan(ScanRequest request, Factors factors, int limit) {
    this.request = request;
    this.factors = factors;
    residuals = request.residuals();
    int count = request.floors().length;
    double lowestFloor = Math.max(Arrays.stream(request.floors()).min().orElse(0), 0);
    // Ranks are in units of the lowest floor, since a score over a tiny floor would overflow.
    shares =
        Arrays.stream(request.floors())
            .map(floor -> Math.max(lowestFloor / floor, Double.MIN_VALUE))
            .toArray();
    candidates = new Candidates(limit, count == 1 ? lowestFloor : 0);
    largest = new double[count];
    bins = Stream.generate(ScoreBins::new).limit(request.histograms() ? count : 0).toList();
    boolean signed = request.scoring().nonNegative();
    copies =
        request.distinct() ? new CopyDetector(residuals[0].length, signed, request.held()) : null;
    panels = new Panel[residuals.length];
    runs = Arrays.stream(request.runLevels()).mapToObj(RunCollector::new).toList();
  }

  ScanRequest request() {
    return request;
  }

  boolean isCentred() {
    return factors.centred();
  }

  /** The block whose products are scored. */
  ColumnBlock correlated(ColumnBlock stored) {
    return isCentred() ? stored.withoutOffsets() : stored;
  }

  /** Scores a block, by its products with each residual if those are given. It writes to them. */
  void add(ColumnBlock stored, double @Nullable [][] products) {
    double[] scale = factors.of(stored);
    ColumnBlock block = correlated(stored);
    Members members = block.members();
    int[] known = members.locate(request.known());
    int tasks = request.scoring().tasks();
    if (largest.length > 1) {
      ranks = ranks.length < members.units() ? new double[members.units()] : ranks;
      Arrays.fill(ranks, 0, members.units(), 0);
    }
    for (int first = 0, count; first < residuals.length; first += count) {
      count = Math.min(residuals.length - first, Panel.WIDEST);
      count = products == null && block.prefersPanel(count) ? count : 1;
      if (count > 1
          && !members.grouped()
          && !request.histograms()
          && runs.isEmpty()
          && tasks == 1) {
        tallyBest(block, first, panel(first, count), scale, known);
        continue;
      }
      if (products == null) {
        correlate(block, first, count);
      } else {
        correlations[0] = products[first];
      }
      for (int i = 0; i < count; i++) {
        toScores(first + i, correlations[i], members, scale, known);
        if (tasks == 1) {
          tally(first + i, correlations[i], members.units());
        } else {
          join(first + i, correlations[i], members.units());
        }
      }
    }
    offer(block, scale, largest.length > 1 ? ranks : tasks > 1 ? joint : correlations[0]);
  }

  PartialScan findings() {
    return new PartialScan(
        candidates.best(),
        largest,
        bins.stream().map(ScoreBins::histogram).toList(),
        runs.stream().map(RunCollector::sums).toList());
  }

  /** Adds a residual's squared scores to its set's, and tallies their roots after the last. */
  private void join(int residual, double[] scores, int units) {
    int tasks = request.scoring().tasks();
    joint = residual % tasks == 0 ? new double[units] : joint;
    for (int j = 0; j < units; j++) {
      joint[j] += scores[j] > 0 ? scores[j] * scores[j] : 0;
    }
    if (residual % tasks == tasks - 1) {
      Arrays.setAll(joint, j -> Math.sqrt(joint[j]));
      tally(residual / tasks, joint, units);
    }
  }

  /**
   * Scores single columns against a panel. Nearly all of them change neither a largest score nor
   * the candidates, and those are passed over in the vector lanes, while their products are in
   * cache.
   */
  private void tallyBest(
      ColumnBlock block, int first, Panel panel, double @Nullable [] scale, int[] known) {
    double[] thresholds = new double[panel.width()];
    for (int i = 0; i < panel.count(); i++) {
      thresholds[i] = Math.min(largest[first + i], bar(first + i));
    }
    double[] products = panel.products();
    double[] batchScale = Vectors.filled(Panel.BATCH, 1);
    boolean signed = request.scoring().nonNegative();
    int size = block.members().size();
    for (int from = 0; from < size; from += Panel.BATCH) {
      int batch = Math.min(Panel.BATCH, size - from);
      block.correlate(panel, from, from + batch);
      for (int j = 0; j < batch && scale != null; j++) {
        batchScale[j] = scale[block.columnAt(from + j)];
      }
      int j = -1;
      while ((j =
              PanelKernels.BEST.firstAbove(products, j + 1, batch, batchScale, thresholds, signed))
          < batch) {
        int column = block.columnAt(from + j);
        if (Arrays.binarySearch(known, column) >= 0) {
          continue;
        }
        for (int i = 0, residual = first; i < panel.count(); i++, residual++) {
          double score =
              request.scoring().ofColumn(batchScale[j] * products[j * panel.width() + i]);
          if (score > largest[residual]) {
            largest[residual] = score;
            thresholds[i] = Math.min(score, bar(residual));
          }
          if (score > request.floors()[residual] && score * shares[residual] > ranks[column]) {
            ranks[column] = score * shares[residual];
          }
        }
      }
    }
  }

  /** Fills the correlations of every column with so many residuals. */
  private void correlate(ColumnBlock block, int first, int count) {
    int size = block.members().size();
    reserve(count, size);
    if (count == 1) {
      block.correlate(residuals[first], correlations[0]);
      return;
    }
    Panel panel = panel(first, count);
    for (int from = 0; from < size; from += Panel.BATCH) {
      int to = Math.min(from + Panel.BATCH, size);
      block.correlate(panel, from, to);
      panel.copyProducts(from, to, block::columnAt, correlations, 0);
    }
  }

  private void reserve(int count, int size) {
    for (int i = 0; i < count; i++) {
      if (correlations[i].length < size) {
        correlations[i] = new double[size + size / 8];
      }
    }
  }

  private Panel panel(int first, int count) {
    if (panels[first] == null) {
      panels[first] = new Panel(residuals, first, count);
    }
    return panels[first];
  }

  /** Replaces the columns' correlations by the units' scores. A negative one stands for 0. */
  private void toScores(
      int residual, double[] values, Members members, double @Nullable [] scale, int[] known) {
    if (scale != null) {
      KERNELS.times(scale, values, values, 0);
    }
    if (!runs.isEmpty()) {
      runs.get(residual).add(members, values, known);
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
    if (largest.length > 1) {
      double bar = bar(residual);
      unit = -1;
      while ((unit = firstAbove(scores, unit + 1, units, bar)) < units) {
        ranks[unit] = Math.max(ranks[unit], scores[unit] * shares[residual]);
      }
    }
  }

  /** The score with one of several residuals that a unit must exceed to become a candidate. */
  private double bar(int residual) {
    return Math.max(request.floors()[residual], candidates.bar() / shares[residual]);
  }

  private void offer(ColumnBlock block, double @Nullable [] scale, double[] unitRanks) {
    Members members = block.members();
    int units = members.units();
    if (copies != null) {
      copies.startBlock();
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
      long key = copies == null ? 0 : copies.of(block, start, factor, rank);
      if (key != CopyDetector.HELD) {
        candidates.offer(new Candidate(rank, key, ids));
      }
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
