package sparksmop.internal.store;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.apache.commons.math3.util.Precision;
import sparksmop.internal.loss.cox.Baseline;
import sparksmop.internal.store.folder.Draft;
import sparksmop.internal.store.folder.StoragePath;
import sparksmop.internal.store.folder.WorkArea;

/** The baseline hazard in the folder of a survival model. */
public final class BaselineTable {
  public static final String FILE = "baseline.csv";

  private static final List<String> HEADER =
      List.of("stratum", "time", "cumulativeHazard", "logCumulativeHazard");

  private BaselineTable() {}

  public static void write(Draft draft, Baseline baseline) throws IOException {
    draft.table(
        FILE,
        HEADER,
        rows ->
            baseline
                .logHazards()
                .forEach(
                    (stratum, hazards) ->
                        hazards.forEach(
                            (time, log) ->
                                rows.accept(
                                    List.of(Draft.textCell(stratum), time, Math.exp(log), log)))));
  }

  /** Its strata are named as {@link Draft#textCell} writes them. */
  public static Baseline read(StoragePath result) throws IOException {
    Map<String, NavigableMap<Double, Double>> strata = new TreeMap<>();
    StoredCsv.forEachRow(
        new WorkArea(result).displaced().orElse(result).child(FILE),
        row ->
            strata
                .computeIfAbsent(row.getField("stratum"), name -> new TreeMap<>())
                .put(
                    Double.valueOf(row.getField("time")),
                    Double.valueOf(row.getField("logCumulativeHazard"))));
    return new Baseline(strata);
  }

  /** Whether the folder has this baseline, to within a share. */
  public static boolean holds(StoragePath result, Baseline expected, double tolerance)
      throws IOException {
    Map<String, NavigableMap<Double, Double>> found = read(result).logHazards();
    return found.size() == expected.logHazards().size()
        && expected.logHazards().entrySet().stream()
            .allMatch(
                stratum ->
                    agree(
                        stratum.getValue(),
                        found.getOrDefault(Draft.textCell(stratum.getKey()), new TreeMap<>()),
                        tolerance));
  }

  private static boolean agree(
      Map<Double, Double> expected, Map<Double, Double> found, double tolerance) {
    return expected.keySet().equals(found.keySet())
        && expected.entrySet().stream()
            .allMatch(
                step ->
                    Precision.equals(
                        step.getValue(), found.getOrDefault(step.getKey(), Double.NaN), tolerance));
  }
}
