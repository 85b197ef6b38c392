package sparksmop.internal.spark.wire;

import java.util.Arrays;
import java.util.List;
import sparksmop.internal.matrix.Histogram;
import sparksmop.internal.matrix.ScanRequest;
import sparksmop.internal.matrix.Scoring;
import sparksmop.internal.matrix.scan.Candidate;
import sparksmop.internal.matrix.scan.PartialScan;

/** A scan's request and answer as bytes, which last no longer than one run. */
public final class ScanWire {
  private ScanWire() {}

  public static Packer put(Packer out, ScanRequest request) {
    out.putInt(request.residuals().length);
    Arrays.stream(request.residuals()).forEach(out::putDoubles);
    return out.putDoubles(request.floors())
        .putFlag(request.scoring().nonNegative())
        .putDouble(request.scoring().l1Ratio())
        .putFlag(request.scoring().unitWeights())
        .putLongs(request.known())
        .putInt(request.limit())
        .putFlag(request.distinct())
        .putFlag(request.histograms());
  }

  public static Packer put(Packer out, PartialScan findings) {
    List<Candidate> units = findings.candidates();
    out.putDoubles(units.stream().mapToDouble(Candidate::rank).toArray())
        .putLongs(units.stream().mapToLong(Candidate::likeness).toArray())
        .putInts(units.stream().mapToInt(unit -> unit.ids().length).toArray())
        .putLongs(findings.ids())
        .putDoubles(findings.largest())
        .putInt(findings.histograms().size());
    for (Histogram bins : findings.histograms()) {
      out.putLongs(bins.counts())
          .putDoubles(bins.sums())
          .putDoubles(bins.minima())
          .putDoubles(bins.maxima());
    }
    return out;
  }

  public static ScanRequest request(Unpacker in) {
    return new ScanRequest(
        in.nextList(Unpacker::nextDoubles).toArray(double[][]::new),
        in.nextDoubles(),
        new Scoring(in.nextFlag(), in.nextDouble(), in.nextFlag()),
        in.nextLongs(),
        in.nextInt(),
        in.nextFlag(),
        in.nextFlag());
  }

  public static PartialScan findings(Unpacker in) {
    double[] ranks = in.nextDoubles();
    long[] likenesses = in.nextLongs();
    int[] sizes = in.nextInts();
    long[] ids = in.nextLongs();
    Candidate[] units = new Candidate[ranks.length];
    for (int k = 0, at = 0; k < units.length; at += sizes[k++]) {
      units[k] = new Candidate(ranks[k], likenesses[k], Arrays.copyOfRange(ids, at, at + sizes[k]));
    }
    return new PartialScan(
        Arrays.asList(units), in.nextDoubles(), in.nextList(ScanWire::histogram));
  }

  private static Histogram histogram(Unpacker in) {
    return new Histogram(in.nextLongs(), in.nextDoubles(), in.nextDoubles(), in.nextDoubles());
  }
}
