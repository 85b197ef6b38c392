package sparksmop.internal.ml;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;
import sparksmop.internal.Unchecked;
import sparksmop.internal.loss.cox.Baseline;
import sparksmop.internal.options.Option;
import sparksmop.internal.options.Options;
import sparksmop.internal.store.BaselineTable;
import sparksmop.internal.store.StoredResult;
import sparksmop.internal.store.folder.HadoopPath;
import sparksmop.internal.store.folder.StoragePath;
import sparksmop.ml.SmopParams;

/** Opens the models of a result folder as Spark ML models. */
public final class FolderModels {
  private FolderModels() {}

  /**
   * One for each label. Of several, each one's output columns end in an underscore and its label.
   *
   * @param point of a path; null for the one that it chose
   */
  public static <M extends SmopParams> List<M> open(
      String folder, @Nullable String point, boolean classifies, Function<ModelData, M> create) {
    StoragePath place = Unchecked.get(() -> HadoopPath.find("folder", folder));
    List<StoredResult> results = Unchecked.get(() -> StoredResult.readAll(place, point, false));
    if (results.get(0).classes().isEmpty() == classifies) {
      throw new InvalidInputException(
          "%s holds a model of the %s loss, which %s opens"
              .formatted(
                  place,
                  results.get(0).loss().name(),
                  classifies ? "SmopRegressionModel" : "SmopClassifierModel"));
    }
    // Only the chosen point keeps its baseline hazard.
    boolean hasBaseline =
        results.get(0).loss().isSurvival() && (point == null || point.equals("min"));
    Baseline baseline =
        hasBaseline ? withPlainStrata(Unchecked.get(() -> BaselineTable.read(place))) : null;
    String features = Options.FEATURES_COL.byDefault().orElseThrow();
    return results.stream()
        .map(
            stored ->
                withParams(
                    create.apply(ModelData.of(stored, features, baseline)),
                    stored,
                    results.size() > 1))
        .toList();
  }

  public static <M> M only(List<M> models) {
    if (models.size() > 1) {
      throw new InvalidInputException("the folder has several labels; use openLabels");
    }
    return models.get(0);
  }

  private static <M extends SmopParams> M withParams(
      M model, StoredResult stored, boolean amongSeveral) {
    Map<Option<?>, @Nullable Object> values = new HashMap<>();
    values.put(Options.LABEL_COL, stored.label());
    values.put(Options.LOSS, stored.loss().name());
    values.put(Options.POLY_DEGREE, stored.model().polyDegree());
    values.put(Options.OFFSET_COL, stored.lossColumns().offset());
    values.put(Options.CENSOR_COL, stored.lossColumns().event());
    values.put(Options.STRATA_COL, stored.lossColumns().strata());
    values.forEach(
        (option, value) -> {
          if (value != null && model.hasParam(option.name())) {
            model.set(option.name(), value);
          }
        });
    if (amongSeveral) {
      Columns.outputs(model)
          .forEach(output -> model.set(output, model.getOrDefault(output) + "_" + stored.label()));
    }
    return model;
  }

  /** Without the table's guard against formulas. */
  private static Baseline withPlainStrata(Baseline stored) {
    Map<String, NavigableMap<Double, Double>> strata = new TreeMap<>();
    stored
        .logHazards()
        .forEach((stratum, hazards) -> strata.put(stratum.replaceFirst("^'", ""), hazards));
    return new Baseline(strata);
  }
}
