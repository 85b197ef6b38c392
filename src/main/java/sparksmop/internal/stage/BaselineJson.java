package sparksmop.internal.stage;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.IntStream;
import sparksmop.internal.loss.cox.Baseline;
import sparksmop.internal.store.ResultJson;

/** A baseline hazard in a saved model or path. The JSON names are part of the stored format. */
final class BaselineJson {
  private BaselineJson() {}

  static JsonNode write(Baseline baseline) {
    ObjectNode json = StageJson.JSON.createObjectNode();
    baseline
        .logHazards()
        .forEach(
            (stratum, hazards) -> {
              ObjectNode own = json.putObject(stratum);
              own.set(
                  "times",
                  ResultJson.write(hazards.keySet().stream().mapToDouble(time -> time).toArray()));
              own.set(
                  "logHazards",
                  ResultJson.write(hazards.values().stream().mapToDouble(log -> log).toArray()));
            });
    return json;
  }

  static Baseline read(JsonNode json) {
    Map<String, NavigableMap<Double, Double>> strata = new TreeMap<>();
    for (Map.Entry<String, JsonNode> stratum : json.properties()) {
      double[] times = ResultJson.numbers(stratum.getValue().required("times"));
      double[] logs = ResultJson.numbers(stratum.getValue().required("logHazards"));
      if (times.length != logs.length) {
        throw new IllegalArgumentException("a baseline's times and hazards differ in number");
      }
      NavigableMap<Double, Double> hazards = new TreeMap<>();
      IntStream.range(0, times.length).forEach(step -> hazards.put(times[step], logs[step]));
      strata.put(stratum.getKey(), hazards);
    }
    return new Baseline(strata);
  }
}
