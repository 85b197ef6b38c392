package sparksmop.internal.ml;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.Serializable;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.LinearModel;

/**
 * All that a saved model keeps beside its Params. The JSON names are part of the stored format.
 *
 * @param lambda with the working set, what a warm start needs
 */
public record ModelData(
    LinearModel penalized,
    @Nullable LinearModel refitted,
    VectorNames names,
    double lambda,
    long[] warmStartColumns)
    implements Serializable {

  public static ModelData of(FitResult result, VectorNames names) {
    LinearModel penalized = result.coefficients();
    return new ModelData(
        penalized,
        result.refitted(),
        names.usedBy(penalized),
        result.lambda(),
        result.warmStartColumns());
  }

  /** The model that predicts. */
  public LinearModel model() {
    return refitted == null ? penalized : refitted;
  }

  public JsonNode toJson() {
    ObjectNode json = StageFormat.JSON.createObjectNode();
    json.put("numFeatures", penalized.inputColumns()).put("polyDegree", penalized.polyDegree());
    write(penalized, json.putObject("penalized"));
    if (refitted != null) {
      write(refitted, json.putObject("refitted"));
    }
    json.put("featuresCol", names.column()).putPOJO("featureNames", new TreeMap<>(names.byPlace()));
    return json.put("lambda", lambda).putPOJO("workingSet", warmStartColumns);
  }

  public static ModelData fromJson(JsonNode json) {
    Map<Integer, String> names = new HashMap<>();
    JsonNode saved = json.required("featureNames");
    saved
        .fieldNames()
        .forEachRemaining(place -> names.put(Integer.valueOf(place), saved.get(place).asText()));
    return new ModelData(
        read(json, "penalized"),
        json.has("refitted") ? read(json, "refitted") : null,
        new VectorNames(json.required("featuresCol").asText(), names),
        field(json, "lambda", Double.class),
        field(json, "workingSet", long[].class));
  }

  private static void write(LinearModel model, ObjectNode json) {
    json.put("intercept", model.intercept())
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
        field(model, "intercept", Double.class),
        field(json, "numFeatures", Integer.class),
        field(json, "polyDegree", Integer.class));
  }

  private static <T> T field(JsonNode json, String name, Class<T> type) {
    return StageFormat.JSON.convertValue(json.required(name), type);
  }
}
