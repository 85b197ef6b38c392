package sparksmop.internal.stage;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.Serializable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.io.source.Encoding;
import sparksmop.internal.phrase.TextColumns;
import sparksmop.internal.store.ResultJson;
import sparksmop.internal.store.TextJson;

/**
 * How a model from a result folder finds its inputs in a Dataset: phrases in their text columns,
 * and the rest in the features column or, where there is none, in the table's columns by name.
 *
 * @param categories the table's columns whose levels have indicators
 * @param means what a missing number of each column is given
 */
public record TableInputs(
    List<String> categories, Map<String, Double> means, @Nullable TextColumns texts)
    implements Serializable {
  static TableInputs of(Encoding encoding) {
    return new TableInputs(
        List.copyOf(encoding.levels().keySet()), Map.copyOf(encoding.means()), encoding.texts());
  }

  static TableInputs fromJson(JsonNode json) {
    Map<String, Double> means = new HashMap<>();
    json.required("means")
        .properties()
        .forEach(mean -> means.put(mean.getKey(), mean.getValue().asDouble()));
    return new TableInputs(
        ResultJson.each(json.required("categories"), JsonNode::asText),
        means,
        json.has("text") ? TextJson.read(json.get("text")) : null);
  }

  JsonNode toJson() {
    ObjectNode json =
        StageJson.JSON
            .createObjectNode()
            .putPOJO("categories", categories)
            .putPOJO("means", new TreeMap<>(means));
    return texts == null ? json : json.set("text", TextJson.write(texts));
  }
}
