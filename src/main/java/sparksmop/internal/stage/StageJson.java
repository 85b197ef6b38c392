package sparksmop.internal.stage;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;

/** What the JSON of saved stages, and of requests from Python, have in common. */
public final class StageJson {
  public static final ObjectMapper JSON = new ObjectMapper();

  private StageJson() {}

  static <T> T field(JsonNode json, String name, Class<T> type) {
    return JSON.convertValue(json.required(name), type);
  }
}
