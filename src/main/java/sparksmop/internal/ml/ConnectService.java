package sparksmop.internal.ml;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.spark.ml.Transformer;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import sparksmop.internal.Unchecked;
import sparksmop.internal.stage.Failures;
import sparksmop.internal.stage.StageJson;
import sparksmop.internal.stage.StageRequest;
import sparksmop.internal.stage.Training;
import sparksmop.internal.store.folder.HadoopPath;
import sparksmop.ml.SmopClassifier;
import sparksmop.ml.SmopParams;
import sparksmop.ml.SmopRegression;

/**
 * Answers a {@link StageRequest} on a Spark Connect server, which finds this class through
 * META-INF/services. A client may fetch attributes only from Spark's own models, so the fit is a
 * transform, and its reply travels as rows of JSON.
 */
public final class ConnectService extends Transformer {
  private static final long serialVersionUID = 1L;
  private static final Logger LOG = LoggerFactory.getLogger(SmopRegression.class);
  private static final StructType REPLY = StructType.fromDDL("place int, piece binary");

  /** Far below the limit on a message. */
  private static final int PIECE_BYTES = 1 << 20;

  private final String uid;

  /** A service needs this constructor, although Spark calls the other. */
  public ConnectService() {
    this("smop");
  }

  public ConnectService(String uid) {
    this.uid = uid;
  }

  public Param<String> request() {
    return new Param<>(this, "request", "The request, as JSON");
  }

  @Override
  public Dataset<Row> transform(Dataset<?> dataset) {
    byte[] reply =
        Unchecked.get(
            () ->
                StageJson.JSON.writeValueAsBytes(
                    answer(StageJson.JSON.readTree(getOrDefault(request())), dataset.toDF())));
    List<Row> pieces =
        IntStream.range(0, (reply.length - 1) / PIECE_BYTES + 1)
            .mapToObj(
                piece ->
                    RowFactory.create(
                        piece,
                        ArrayUtils.subarray(reply, piece * PIECE_BYTES, (piece + 1) * PIECE_BYTES)))
            .toList();
    return dataset.sparkSession().createDataFrame(pieces, REPLY);
  }

  @Override
  public StructType transformSchema(StructType schema) {
    return REPLY;
  }

  @Override
  public Transformer copy(ParamMap extra) {
    return defaultCopy(extra);
  }

  @Override
  public String uid() {
    return uid;
  }

  private static Object answer(JsonNode json, Dataset<Row> dataset) {
    try {
      StageRequest request = new StageRequest(json, HadoopPath::find, LOG::info);
      return Map.of("answer", request.answer(() -> data(json.path("byColumn"), request, dataset)));
    } catch (CancellationException cancelled) {
      throw cancelled;
    } catch (RuntimeException | OutOfMemoryError failure) {
      return Failures.reply(
          failure, "Raise spark.driver.memory, and on a cluster spark.executor.memory.");
    }
  }

  private static Training.TrainingData data(
      JsonNode byColumn, StageRequest request, Dataset<Row> dataset) {
    SmopParams stage = request.stage().classifies() ? new SmopClassifier() : new SmopRegression();
    request
        .params()
        .forEach(
            (name, value) -> {
              if (stage.hasParam(name)) {
                stage.set(name, value);
              }
            });
    return byColumn.isObject()
        ? new FeaturesByColumn(
            stage,
            dataset,
            byColumn.required("nameCol").asText(),
            byColumn.required("valuesCol").asText(),
            StageJson.JSON.convertValue(byColumn.required("labels"), double[].class))
        : FeaturesByRow.withAnyText(stage, dataset, request.labels(), request.featureNames());
  }
}
