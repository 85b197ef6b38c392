package sparksmop.internal.ml.saved;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.util.RawValue;
import java.util.List;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Encoders;
import org.jspecify.annotations.Nullable;
import scala.Option;
import sparksmop.internal.stage.StageJson;

/** Saves an estimator, a model or a path in the {@link StageFormat}. */
public final class StageWriter extends MLWriter {
  private final Class<?> type;
  private final Params stage;
  private final @Nullable JsonNode model;

  public StageWriter(Class<?> type, Params stage, @Nullable JsonNode model) {
    this.type = type;
    this.stage = stage;
    this.model = model;
  }

  @Override
  public void saveImpl(String path) {
    ObjectNode json =
        StageJson.JSON
            .createObjectNode()
            .put("class", type.getName())
            .put("formatVersion", StageFormat.VERSION)
            .put("timestamp", System.currentTimeMillis())
            .put("sparkVersion", sparkSession().version())
            .put("uid", stage.uid());
    ObjectNode values = json.putObject("paramMap");
    ObjectNode defaults = json.putObject("defaultParamMap");
    for (Param<?> declared : stage.params()) {
      Param<Object> param = stage.getParam(declared.name());
      put(values, param, stage.get(param));
      put(defaults, param, stage.getDefault(param));
    }
    if (model != null) {
      json.set("model", model);
    }
    sparkSession()
        .createDataset(List.of(json.toString()), Encoders.STRING())
        .write()
        .text(StageFormat.metadataPath(path));
  }

  private static void put(ObjectNode json, Param<Object> param, Option<Object> value) {
    if (value.isDefined()) {
      json.putRawValue(param.name(), new RawValue(param.jsonEncode(value.get())));
    }
  }
}
