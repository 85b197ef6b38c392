package sparksmop.internal.matrix.scan;

import java.util.ArrayList;
import java.util.List;
import sparksmop.internal.matrix.Histogram;

/** Builds a histogram whose bins are the leading bits of a score, so that any two can be merged. */
final class ScoreBins {
  private static final int MANTISSA_BITS = 52;
  private static final int BIN_BITS = 7;
  private static final int BINS_PER_OCTAVE = 1 << BIN_BITS;

  /** The octave of the largest score and six more reach down to 1/64 of it. */
  private static final int FINE_OCTAVES = 7;

  private static final int COUNT = 0;
  private static final int SUM = 1;
  private static final int MINIMUM = 2;
  private static final int MAXIMUM = 3;
  private static final int FIELDS = 4;

  /** For each exponent met, the fields of its bins. */
  private final double[][] octaves = new double[1 << 11][];

  void add(double[] scores, int count) {
    for (int j = 0; j < count; j++) {
      double score = scores[j];
      if (score > 0) {
        add(1, score, score, score);
      }
    }
  }

  /** A wide bin lies within one that {@link #histogram} will make at least as wide. */
  void add(Histogram other) {
    for (int bin = 0; bin < other.counts().length; bin++) {
      add(
          (double) other.counts()[bin],
          other.sums()[bin],
          other.minima()[bin],
          other.maxima()[bin]);
    }
  }

  Histogram histogram() {
    List<double[]> bins = new ArrayList<>();
    int top = -1;
    for (int exponent = octaves.length - 1; exponent >= 0; exponent--) {
      if (octaves[exponent] != null) {
        top = Math.max(top, exponent);
        int depth = top - exponent;
        int merged = depth < FINE_OCTAVES ? 1 : depth < 2 * FINE_OCTAVES ? 16 : BINS_PER_OCTAVE;
        collect(octaves[exponent], merged, bins);
      }
    }
    return new Histogram(
        bins.stream().mapToLong(bin -> (long) bin[COUNT]).toArray(),
        bins.stream().mapToDouble(bin -> bin[SUM]).toArray(),
        bins.stream().mapToDouble(bin -> bin[MINIMUM]).toArray(),
        bins.stream().mapToDouble(bin -> bin[MAXIMUM]).toArray());
  }

  private void add(double count, double sum, double minimum, double maximum) {
    long bits = Double.doubleToRawLongBits(minimum);
    int exponent = (int) (bits >>> MANTISSA_BITS);
    if (octaves[exponent] == null) {
      octaves[exponent] = new double[FIELDS * BINS_PER_OCTAVE];
    }
    int bin = (int) (bits >>> (MANTISSA_BITS - BIN_BITS)) & (BINS_PER_OCTAVE - 1);
    add(octaves[exponent], FIELDS * bin, count, sum, minimum, maximum);
  }

  private static void add(
      double[] fields, int at, double count, double sum, double minimum, double maximum) {
    if (minimum < fields[at + MINIMUM] || fields[at + COUNT] == 0) {
      fields[at + MINIMUM] = minimum;
    }
    if (maximum > fields[at + MAXIMUM]) {
      fields[at + MAXIMUM] = maximum;
    }
    fields[at + COUNT] += count;
    fields[at + SUM] += sum;
  }

  /** Appends the octave's bins, largest first, so many merged into each. */
  private static void collect(double[] octave, int merged, List<double[]> bins) {
    for (int first = BINS_PER_OCTAVE - merged; first >= 0; first -= merged) {
      double[] bin = new double[FIELDS];
      for (int at = FIELDS * first; at < FIELDS * (first + merged); at += FIELDS) {
        if (octave[at + COUNT] > 0) {
          add(
              bin,
              0,
              octave[at + COUNT],
              octave[at + SUM],
              octave[at + MINIMUM],
              octave[at + MAXIMUM]);
        }
      }
      if (bin[COUNT] > 0) {
        bins.add(bin);
      }
    }
  }
}
