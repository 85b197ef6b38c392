package sparksmop.internal.stage;

import static sparksmop.internal.stage.StageJson.field;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;
import sparksmop.Solution;
import sparksmop.internal.io.source.Label;
import sparksmop.internal.loss.cox.Baseline;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.LinearModel;
import sparksmop.internal.store.ResultFiles;
import sparksmop.internal.store.ResultJson;
import sparksmop.internal.store.StoredResult;

/**
 * All that a saved model keeps beside its Params. The JSON names are part of the stored format.
 *
 * @param lambda with the working set, what a warm start needs
 * @param classes a classifier's labels, ascending; otherwise empty
 * @param table of a model from a result folder
 */
public record ModelData(
    LinearModel penalized,
    @Nullable LinearModel refitted,
    VectorNames names,
    double lambda,
    long[] warmStartColumns,
    double[] classes,
    @Nullable Baseline baseline,
    @Nullable TableInputs table)
    implements Serializable {

  public static ModelData of(Trained trained) {
    FitResult result = trained.result();
    LinearModel penalized = result.coefficients();
    return new ModelData(
        penalized,
        result.refitted(),
        trained.names().usedBy(List.of(penalized)),
        result.lambda(),
        result.warmStartColumns(),
        trained.classes(),
        trained.baseline(),
        null);
  }

  /** Classes that are words are numbered from 0, in the folder's order. */
  static ModelData of(StoredResult stored, String featuresCol, @Nullable Baseline baseline) {
    List<String> words = stored.classes();
    boolean numbers = Label.areNumbers(words);
    return new ModelData(
        stored.model(),
        null,
        new VectorNames(featuresCol, stored.usedColumns()).usedBy(List.of(stored.model())),
        stored.lambda(),
        stored.warmStartColumns(),
        IntStream.range(0, words.size())
            .mapToDouble(k -> numbers ? Double.parseDouble(words.get(k)) : k)
            .toArray(),
        baseline,
        TableInputs.of(stored.encoding()));
  }

  public ModelData named(String[] featureNames) {
    if (table != null) {
      throw new InvalidInputException(
          "a model from a result folder finds its columns by their names, so it keeps them");
    }
    return new ModelData(
        penalized,
        refitted,
        names.replacedBy(featureNames, List.of(penalized)),
        lambda,
        warmStartColumns,
        classes,
        baseline,
        table);
  }

  public Solution asStart() {
    return FitResult.start(penalized, lambda, warmStartColumns);
  }

  /** The model that predicts. */
  public LinearModel model() {
    return refitted == null ? penalized : refitted;
  }

  public JsonNode toJson() {
    ObjectNode json = StageJson.JSON.createObjectNode();
    json.put("numFeatures", penalized.inputColumns()).put("polyDegree", penalized.polyDegree());
    write(penalized, json.putObject("penalized"));
    if (refitted != null) {
      write(refitted, json.putObject("refitted"));
    }
    names.addTo(json);
    if (classes.length > 0) {
      json.putPOJO("classes", classes);
    }
    if (baseline != null) {
      json.set("baseline", BaselineJson.write(baseline));
    }
    if (table != null) {
      json.set("table", table.toJson());
    }
    return json.put("lambda", lambda).putPOJO("workingSet", warmStartColumns);
  }

  public static ModelData fromJson(JsonNode json) {
    return new ModelData(
        read(json, "penalized"),
        json.has("refitted") ? read(json, "refitted") : null,
        VectorNames.fromJson(json),
        field(json, "lambda", Double.class),
        field(json, "workingSet", long[].class),
        json.has("classes") ? field(json, "classes", double[].class) : new double[0],
        json.has("baseline") ? BaselineJson.read(json.get("baseline")) : null,
        json.has("table") ? TableInputs.fromJson(json.get("table")) : null);
  }

  private static void write(LinearModel model, ObjectNode json) {
    json.putPOJO("intercept", ResultFiles.intercept(model))
        .putPOJO("indices", model.indices())
        .putPOJO("values", model.values());
  }

  private static LinearModel read(JsonNode json, String name) {
    JsonNode model = json.required(name);
    long[] indices = field(model, "indices", long[].class);
    double[] values = field(model, "values", double[].class);
    if (indices.length != values.length) {
      throw new IllegalArgumentException(
          "it has " + indices.length + " indices for " + values.length + " coefficients");
    }
    return new LinearModel(
        indices,
        values,
        ResultJson.intercepts(model),
        field(json, "numFeatures", Integer.class),
        field(json, "polyDegree", Integer.class));
  }
}
