package sparksmop.internal.matrix;

import java.util.Collections;
import java.util.List;

/**
 * What a pass found among the units that were not known.
 *
 * @param candidates whole units, best first; with several residuals a unit ranks by the largest of
 *     its scores over their floors, which are then positive
 * @param largest for each residual, the exact largest score, returned or not; 0 if there is none
 * @param histograms for each residual, of every positive score, returned or not; empty unless asked
 * @param runs for each residual; empty unless asked
 */
public record ScanResult(
    List<Column> candidates, double[] largest, List<Histogram> histograms, List<RunSums> runs) {

  /** The answer to a request that knows every column already, which needs no pass. */
  public static ScanResult empty(ScanRequest request) {
    int count = request.floors().length;
    Histogram none = new Histogram(new long[0], new double[0], new double[0], new double[0]);
    return new ScanResult(
        List.of(), new double[count], Collections.nCopies(count, none), List.of());
  }
}
