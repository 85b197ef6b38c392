package sparksmop.internal.spark.wire;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import sparksmop.internal.matrix.HeldCopies;
import sparksmop.internal.matrix.Histogram;
import sparksmop.internal.matrix.RunSums;
import sparksmop.internal.matrix.RunSums.Piece;
import sparksmop.internal.matrix.RunSums.Run;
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
        .putInt(request.scoring().tasks())
        .putLongs(request.known())
        .putInt(request.limit())
        .putFlag(request.distinct())
        .putFlag(request.histograms())
        .putDoubles(request.runLevels())
        .putDoubles(request.held().probe())
        .putDoubles(request.held().scores());
  }

  public static Packer put(Packer out, PartialScan findings) {
    List<Candidate> units = findings.candidates();
    out.putDoubles(units.stream().mapToDouble(Candidate::rank).toArray())
        .putLongs(units.stream().mapToLong(Candidate::copyKey).toArray())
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
    out.putInt(findings.runs().size());
    findings
        .runs()
        .forEach(sums -> put(put(out.putDouble(sums.level()), sums.positive()), sums.negative()));
    return out;
  }

  private static Packer put(Packer out, List<Piece> pieces) {
    List<Run> runs =
        pieces.stream()
            .flatMap(
                piece -> Stream.of(piece.whole(), piece.prefix(), piece.suffix(), piece.inner()))
            .toList();
    return out.putLongs(runs.stream().mapToLong(Run::first).toArray())
        .putLongs(runs.stream().mapToLong(Run::last).toArray())
        .putDoubles(runs.stream().mapToDouble(Run::sum).toArray());
  }

  public static ScanRequest request(Unpacker in) {
    return new ScanRequest(
        in.nextList(Unpacker::nextDoubles).toArray(double[][]::new),
        in.nextDoubles(),
        new Scoring(in.nextFlag(), in.nextDouble(), in.nextFlag(), in.nextInt()),
        in.nextLongs(),
        in.nextInt(),
        in.nextFlag(),
        in.nextFlag(),
        in.nextDoubles(),
        new HeldCopies(in.nextDoubles(), in.nextDoubles()));
  }

  public static PartialScan findings(Unpacker in) {
    double[] ranks = in.nextDoubles();
    long[] copyKeys = in.nextLongs();
    int[] sizes = in.nextInts();
    long[] ids = in.nextLongs();
    Candidate[] units = new Candidate[ranks.length];
    for (int k = 0, at = 0; k < units.length; at += sizes[k++]) {
      units[k] = new Candidate(ranks[k], copyKeys[k], Arrays.copyOfRange(ids, at, at + sizes[k]));
    }
    return new PartialScan(
        Arrays.asList(units),
        in.nextDoubles(),
        in.nextList(ScanWire::histogram),
        in.nextList(rest -> new RunSums(rest.nextDouble(), pieces(rest), pieces(rest))));
  }

  private static List<Piece> pieces(Unpacker in) {
    long[] firsts = in.nextLongs();
    long[] lasts = in.nextLongs();
    double[] sums = in.nextDoubles();
    IntFunction<Run> run = i -> new Run(firsts[i], lasts[i], sums[i]);
    return IntStream.iterate(0, i -> i < sums.length, i -> i + 4)
        .mapToObj(
            i -> new Piece(run.apply(i), run.apply(i + 1), run.apply(i + 2), run.apply(i + 3)))
        .toList();
  }

  private static Histogram histogram(Unpacker in) {
    return new Histogram(in.nextLongs(), in.nextDoubles(), in.nextDoubles(), in.nextDoubles());
  }
}
