package sparksmop.internal.store;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.function.Function;
import java.util.stream.LongStream;
import java.util.stream.StreamSupport;
import sparksmop.Status;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.FoldModel;
import sparksmop.internal.model.LinearModel;
import sparksmop.internal.model.Method;
import sparksmop.internal.model.Proof;
import sparksmop.internal.model.RowVector;
import sparksmop.internal.model.Statistics;
import sparksmop.internal.model.selection.HalfChoice;
import sparksmop.internal.store.folder.Json;

/**
 * A whole result as JSON, for the checkpoint of a path and for a saved path. The names are part of
 * those formats. Numbers are stored as their bits in Base64, which is exact, short and quick.
 */
public final class ResultJson {
  /** Jackson refuses to read very long strings, so an array is cut into pieces of this length. */
  private static final int PIECE = 1 << 16;

  private ResultJson() {}

  public static ObjectNode write(FitResult result) {
    Proof proof = result.proof();
    Statistics work = result.statistics();
    ObjectNode json = Json.object().put("status", proof.status().name());
    json.set("model", write(result.coefficients()));
    if (result.refitted() != null) {
      json.set("refit", write(result.refitted()));
    }
    json.set("workingSet", write(result.warmStartColumns()));
    json.set(
        "figures",
        write(
            proof.objective(),
            proof.lowerBound(),
            proof.relativeGap(),
            proof.residualNorm(),
            proof.rho(),
            proof.lambda(),
            proof.lambdaMax(),
            proof.labelNorm()));
    json.set("dual", write(result.dual()));
    json.set("dualTail", write(proof.dualTail()));
    if (work.method() != null) {
      json.put("method", work.method().name());
    }
    return json.put("fallbacks", work.fallbacks())
        .put("passes", work.passes())
        .put("rootSteps", work.rootSteps())
        .put("newtonSteps", work.newtonSteps())
        .put("solveSeconds", work.solveSeconds())
        .put("scanSeconds", work.scanSeconds());
  }

  /** The result, without its history. Damage gives an IllegalArgumentException. */
  public static FitResult result(JsonNode json) {
    double[] figures = numbers(json.required("figures"));
    if (figures.length != 8) {
      throw new IllegalArgumentException("a point has " + figures.length + " figures, not 8");
    }
    return new FitResult(
        model(json.required("model")),
        json.has("refit") ? model(json.get("refit")) : null,
        longs(json.required("workingSet")),
        new Proof(
            Status.valueOf(json.required("status").asText()),
            figures[0],
            figures[1],
            figures[2],
            figures[3],
            figures[4],
            figures[5],
            figures[6],
            figures[7],
            RowVector.of(numbers(json.required("dual"))),
            numbers(json.required("dualTail"))),
        new Statistics(
            json.has("method") ? Method.valueOf(json.get("method").asText()) : null,
            json.path("fallbacks").asInt(),
            json.required("passes").asInt(),
            json.required("rootSteps").asInt(),
            json.required("newtonSteps").asInt(),
            json.required("solveSeconds").asDouble(),
            json.required("scanSeconds").asDouble(),
            List.of()));
  }

  static ObjectNode write(FoldModel model) {
    return write(model.coefficients()).put("lambda", model.lambda());
  }

  static FoldModel foldModel(JsonNode json) {
    return new FoldModel(model(json), json.required("lambda").asDouble());
  }

  static ObjectNode write(HalfChoice half) {
    ObjectNode json =
        Json.object()
            .put("subsample", half.subsample())
            .put("status", half.status().name())
            .put("lambda", half.lambda())
            .put("relativeGap", half.relativeGap());
    json.set("columns", write(half.columns()));
    json.set("tested", write(half.tested()));
    return json.set("pValues", write(half.pValues()));
  }

  static HalfChoice half(JsonNode json) {
    return new HalfChoice(
        json.required("subsample").asInt(),
        Status.valueOf(json.required("status").asText()),
        json.required("lambda").asDouble(),
        json.required("relativeGap").asDouble(),
        longs(json.required("columns")),
        longs(json.required("tested")),
        numbers(json.required("pValues")));
  }

  public static ArrayNode write(double... numbers) {
    return write(Arrays.stream(numbers).mapToLong(Double::doubleToRawLongBits).toArray());
  }

  public static double[] numbers(JsonNode json) {
    return Arrays.stream(longs(json)).mapToDouble(Double::longBitsToDouble).toArray();
  }

  public static <T> ArrayNode writeEach(List<T> values, Function<T, JsonNode> write) {
    return JsonNodeFactory.instance.arrayNode().addAll(values.stream().map(write).toList());
  }

  public static <T> List<T> each(JsonNode array, Function<JsonNode, T> read) {
    return StreamSupport.stream(array.spliterator(), false).map(read).toList();
  }

  private static ObjectNode write(LinearModel model) {
    ObjectNode json =
        Json.object()
            .put("inputColumns", model.inputColumns())
            .put("polyDegree", model.polyDegree());
    json.set("intercept", Json.tree(ResultFiles.intercept(model)));
    json.set("indices", write(model.indices()));
    return json.set("values", write(model.values()));
  }

  private static LinearModel model(JsonNode json) {
    long[] indices = longs(json.required("indices"));
    double[] values = numbers(json.required("values"));
    if (indices.length != values.length) {
      throw new IllegalArgumentException("a model's indices and values differ in number");
    }
    return new LinearModel(
        indices,
        values,
        intercepts(json),
        json.required("inputColumns").asInt(),
        json.required("polyDegree").asInt());
  }

  /** Reads what {@link ResultFiles#intercept} gave. */
  public static double[] intercepts(JsonNode model) {
    JsonNode field = model.required("intercept");
    List<JsonNode> each = field.isArray() ? each(field, node -> node) : List.of(field);
    if (each.isEmpty() || !each.stream().allMatch(JsonNode::isNumber)) {
      throw new IllegalArgumentException("a model's intercept is " + field);
    }
    return each.stream().mapToDouble(JsonNode::doubleValue).toArray();
  }

  private static ArrayNode write(long[] words) {
    ArrayNode pieces = JsonNodeFactory.instance.arrayNode();
    for (int from = 0; from < words.length; from += PIECE) {
      int length = Math.min(PIECE, words.length - from);
      ByteBuffer bytes = ByteBuffer.allocate(Long.BYTES * length);
      bytes.asLongBuffer().put(words, from, length);
      pieces.add(Base64.getEncoder().encodeToString(bytes.array()));
    }
    return pieces;
  }

  private static long[] longs(JsonNode pieces) {
    LongStream.Builder words = LongStream.builder();
    for (JsonNode piece : pieces) {
      ByteBuffer bytes = ByteBuffer.wrap(Base64.getDecoder().decode(piece.asText()));
      while (bytes.remaining() >= Long.BYTES) {
        words.add(bytes.getLong());
      }
    }
    return words.build().toArray();
  }
}
