package sparksmop.internal.ml;

import static sparksmop.internal.ml.StageFormat.field;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.loss.cox.Baseline;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.LinearModel;
import sparksmop.internal.store.ResultFiles;
import sparksmop.internal.store.ResultJson;

/**
 * All that a saved model keeps beside its Params. The JSON names are part of the stored format.
 *
 * @param lambda with the working set, what a warm start needs
 * @param classes a classifier's labels, ascending; otherwise empty
 */
public record ModelData(
    LinearModel penalized,
    @Nullable LinearModel refitted,
    VectorNames names,
    double lambda,
    long[] warmStartColumns,
    double[] classes,
    @Nullable Baseline baseline)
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
        trained.baseline());
  }

  public ModelData named(String[] featureNames) {
    return new ModelData(
        penalized,
        refitted,
        names.replacedBy(featureNames, List.of(penalized)),
        lambda,
        warmStartColumns,
        classes,
        baseline);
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
    names.addTo(json);
    if (classes.length > 0) {
      json.putPOJO("classes", classes);
    }
    if (baseline != null) {
      json.set("baseline", BaselineJson.write(baseline));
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
        json.has("baseline") ? BaselineJson.read(json.get("baseline")) : null);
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
