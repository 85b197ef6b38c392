package sparksmop.internal.store;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import sparksmop.internal.phrase.Phrasing;
import sparksmop.internal.phrase.TextColumns;
import sparksmop.internal.store.folder.Json;

/** A model's way of cutting text, as result folders and saved models store it. */
public final class TextJson {
  private TextJson() {}

  public static JsonNode write(TextColumns texts) {
    ObjectNode json = Json.object().set("columns", Json.tree(texts.columns()));
    Phrasing phrasing = texts.phrasing();
    return json.put("tokens", phrasing.tokensWord())
        .put("ngrams", phrasing.ngrams())
        .put("value", phrasing.valueWord());
  }

  /** Damage gives an IllegalArgumentException. */
  public static TextColumns read(JsonNode json) {
    return new TextColumns(
        ResultJson.each(json.required("columns"), JsonNode::asText),
        Phrasing.of(
            json.required("tokens").asText(),
            json.required("ngrams").asInt(),
            json.required("value").asText()));
  }
}
