package sparksmop.internal.stage;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;
import sparksmop.internal.Unchecked;
import sparksmop.internal.loss.LossFamily;
import sparksmop.internal.loss.cox.Baseline;
import sparksmop.internal.options.Options;
import sparksmop.internal.store.BaselineTable;
import sparksmop.internal.store.StoredResult;
import sparksmop.internal.store.folder.Draft;
import sparksmop.internal.store.folder.StoragePath;

/**
 * One label's model in a result folder, as a Spark ML model holds it.
 *
 * @param params by name; a model takes those that it has
 */
public record FolderModel(ModelData data, String label, Map<String, Object> params) {
  /** For each label. A null point is the one that a path chose. */
  public static List<FolderModel> open(
      StoragePath.Finder places,
      String folder,
      @Nullable String point,
      boolean refit,
      boolean classifies) {
    StoragePath place = Unchecked.get(() -> places.find("folder", folder));
    List<StoredResult> results = Unchecked.get(() -> StoredResult.readAll(place, point, refit));
    LossFamily loss = results.get(0).loss();
    if (results.get(0).classes().isEmpty() == classifies) {
      throw new InvalidInputException(
          "%s holds a model of the %s loss, which %s opens"
              .formatted(
                  place, loss.name(), classifies ? "SmopRegressionModel" : "SmopClassifierModel"));
    }
    // Only the chosen point keeps its baseline hazard.
    boolean hasBaseline = loss.isSurvival() && (point == null || point.equals("min"));
    Baseline baseline =
        hasBaseline ? withPlainStrata(Unchecked.get(() -> BaselineTable.read(place))) : null;
    String features = Options.FEATURES_COL.byDefault().orElseThrow();
    return results.stream()
        .map(
            stored ->
                new FolderModel(
                    ModelData.of(stored, features, baseline), stored.label(), params(stored)))
        .toList();
  }

  private static Map<String, Object> params(StoredResult stored) {
    Map<String, Object> values = new HashMap<>();
    values.put(Options.LABEL_COL.name(), stored.label());
    values.put(Options.LOSS.name(), stored.loss().name());
    values.put(Options.POLY_DEGREE.name(), stored.model().polyDegree());
    values.put(Options.OFFSET_COL.name(), stored.lossColumns().offset());
    values.put(Options.CENSOR_COL.name(), stored.lossColumns().event());
    values.put(Options.STRATA_COL.name(), stored.lossColumns().strata());
    values.values().removeIf(Objects::isNull);
    return values;
  }

  /** Without the table's guard against formulas. */
  private static Baseline withPlainStrata(Baseline stored) {
    Map<String, NavigableMap<Double, Double>> strata = new TreeMap<>();
    stored.logHazards().forEach((stratum, hazards) -> strata.put(Draft.textOf(stratum), hazards));
    return new Baseline(strata);
  }
}
