package sparksmop.internal.ml.saved;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;
import org.apache.spark.ml.util.MLReader;
import sparksmop.InvalidInputException;
import sparksmop.internal.stage.StageJson;

/** Loads an estimator, a model or a path from the {@link StageFormat}. */
public final class StageReader<T> extends MLReader<T> {
  private final Class<? extends T> type;
  private final BiFunction<String, JsonNode, T> create;
  private final Function<T, Params> paramsOf;

  /** The stage is created from its uid and the model's JSON, and then given its Params. */
  public StageReader(
      Class<? extends T> type,
      BiFunction<String, JsonNode, T> create,
      Function<T, Params> paramsOf) {
    this.paramsOf = paramsOf;
    this.type = type;
    this.create = create;
  }

  @Override
  public T load(String path) {
    List<String> lines =
        sparkSession().read().textFile(StageFormat.metadataPath(path)).takeAsList(1);
    try {
      return parse(StageJson.JSON.readTree(String.join("", lines)));
    } catch (JsonProcessingException e) {
      throw new InvalidInputException("cannot load " + path + ": its metadata is damaged", e);
    } catch (IllegalArgumentException | NoSuchElementException e) {
      throw new InvalidInputException("cannot load " + path + ": " + e.getMessage(), e);
    }
  }

  private T parse(JsonNode json) {
    String saved = json.required("class").asText();
    if (!saved.equals(type.getName())) {
      throw new IllegalArgumentException("it holds a " + saved + ", not a " + type.getName());
    }
    int version = json.required("formatVersion").asInt();
    if (version > StageFormat.VERSION) {
      throw new IllegalArgumentException(
          "it has format version %s and this release reads up to %s; upgrade spark-smop"
              .formatted(version, StageFormat.VERSION));
    }
    T loaded = create.apply(json.required("uid").asText(), json.path("model"));
    Params stage = paramsOf.apply(loaded);
    restore(stage, json.required("defaultParamMap"), stage::setDefault);
    restore(stage, json.required("paramMap"), stage::set);
    return loaded;
  }

  private static void restore(
      Params stage, JsonNode values, BiConsumer<Param<Object>, Object> set) {
    values
        .fieldNames()
        .forEachRemaining(
            name -> {
              Param<Object> param = stage.getParam(name);
              set.accept(param, param.jsonDecode(values.get(name).toString()));
            });
  }
}
