package sparksmop.internal.ml.saved;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import org.apache.hadoop.fs.Path;

/**
 * A saved stage is one line of JSON under metadata/: the fields that Spark's Pipeline reader
 * expects, a format version and, for a model, its numbers. Spark's own helpers for this are private
 * and differ between its versions.
 */
public final class StageFormat {
  /**
   * Version 1 has only the squared and the logistic loss, and no offsets. Version 2 has no result
   * folders.
   */
  static final int VERSION = 3;

  public static final ObjectMapper JSON = new ObjectMapper();

  private StageFormat() {}

  public static <T> T field(JsonNode json, String name, Class<T> type) {
    return JSON.convertValue(json.required(name), type);
  }

  static String metadataPath(String stagePath) {
    return new Path(stagePath, "metadata").toString();
  }
}
