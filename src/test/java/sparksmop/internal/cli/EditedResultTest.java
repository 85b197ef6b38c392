package sparksmop.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.core.JsonPointer;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** verify must refuse a folder in which any one thing that it could recompute has been edited. */
class EditedResultTest {
  private static final ObjectMapper JSON = new ObjectMapper();

  /** What describes the run, and so cannot be recomputed. */
  private static final Pattern OF_THE_RUN =
      Pattern.compile(
          ".*/(formatVersion|settings/.*|fallbacks|passes|rootSteps|newtonSteps|\\w+Seconds)");

  @TempDir Path scratch;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "solve --label y --rho-ratio 0.5 --refit",
        "solve --label kind --loss logistic --lambda 2",
        "solve --label y --label z --penalty multi-task --rho-ratio 0.6",
        "path --label y --rho-ratios 0.8,0.5,0.001 --refit",
        "path --label y --max-non-zeros 1 --penalty elastic-net"
      })
  void everyNumberAndStatusOfTheSummaryIsChecked(String command) throws IOException {
    fit(command);
    Path file = out().resolve("summary.json");
    JsonNode summary = Run.summary(out());
    List<String> places = new ArrayList<>();
    collectFigures(summary, "", places);
    // The first two points stand for all.
    places.removeIf(
        place ->
            OF_THE_RUN.matcher(place).matches() || place.matches("/points/([2-9]|\\d\\d+)/.*"));
    assertTrue(places.size() > 15);
    List<String> missed = new ArrayList<>();
    for (String place : places) {
      JsonPointer pointer = JsonPointer.compile(place);
      JsonNode copy = summary.deepCopy();
      ((ObjectNode) copy.at(pointer.head()))
          .set(pointer.last().getMatchingProperty(), edited(summary.at(pointer)));
      JSON.writeValue(file.toFile(), copy);
      if (!List.of(2, 5).contains(verify().code())) {
        missed.add(place);
      }
    }
    assertEquals(List.of(), missed);
  }

  private static void collectFigures(JsonNode node, String place, List<String> places) {
    if (node.isNumber() || place.endsWith("/status")) {
      places.add(place);
    }
    node.properties()
        .forEach(field -> collectFigures(field.getValue(), place + "/" + field.getKey(), places));
    for (int i = 0; node.isArray() && i < node.size(); i++) {
      collectFigures(node.get(i), place + "/" + i, places);
    }
  }

  private static JsonNode edited(JsonNode value) {
    if (value.isTextual()) {
      return JSON.valueToTree("infeasible");
    }
    return value.isInt()
        ? JSON.valueToTree(value.asInt() + 1)
        : JSON.valueToTree(1.02 * value.asDouble() + 0.01);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          ../data.csv           | ^a,b,                   | b,a,              | gives names.0 as "a", but it is "b"
          columns.json          | "a"                     | "c"               | gives names.0 as "c"
          columns.json          | "north"                 | "nord"            | encoding.levels.site
          columns.json          | ("b" : )[-\\d.E]+       | $17.5             | encoding.means.b
          columns.json          | "encoding"              | "other"           | lacks its encoding
          coefficients.csv      | ,a,                     | ,c,               | calls column 0 'c'
          coefficients.csv      | ,a,                     | ,a,1              | not the model of the chosen point
          path-coefficients.csv | (?m)^(2,0,a,)           | $11               | at point 2, the residual norm is
          points.csv            | (?m)^3,optimal          | 3,infeasible      | points.csv gives points[3].status
          summary.json          | "off", "on"             | "on", "off"       | gives classes as
          summary.json          | "classes"               | "other"           | whether the label has classes
          summary.json          | ("minimum" : )\\d+      | $10               | validation.minimum
          """)
  void whatPredictUsesIsChecked(String name, String before, String after, String fault)
      throws IOException {
    fit("path --label kind --loss logistic --folds 3 --max-non-zeros 5");
    Path file = out().resolve(name);
    Files.writeString(file, Files.readString(file).replaceFirst(before, after));
    String said = verify().exits(5).out().replaceAll("\\s+", " ");
    assertTrue(said.contains(fault), said);
  }

  @Test
  void aRefitThatIsNotLeastSquaresIsRefused() throws IOException {
    fit("solve --label y --rho-ratio 0.5 --refit");
    Files.copy(
        out().resolve("coefficients.csv"),
        out().resolve("refit.csv"),
        StandardCopyOption.REPLACE_EXISTING);
    verify().exits(5).says("the refit is not");
  }

  @Test
  void aFalseBoundIsRefusedThoughItsGapAndTheTableOfPointsAgreeWithIt() throws IOException {
    fit("path --label y --max-non-zeros 3");
    JsonNode summary = Run.summary(out());
    ObjectNode point = (ObjectNode) summary.at("/points/3");
    String before = point.get("lowerBound").asText() + "," + point.get("relativeGap").asText();
    point.put("lowerBound", 2 * point.get("objective").asDouble()).put("relativeGap", -1.0);
    JSON.writeValue(out().resolve("summary.json").toFile(), summary);
    Path table = out().resolve("points.csv");
    Files.writeString(
        table, Files.readString(table).replace(before, point.get("lowerBound").asText() + ",-1.0"));
    String said = verify().exits(5).out().replaceAll("\\s+", " ");
    assertTrue(
        said.strip()
            .endsWith("at point 3, the lower bound is above the objective of a feasible model"),
        said);
  }

  @Test
  void whatCannotBeCheckedIsNamed() throws IOException {
    fit("path --label y --folds 3 --max-non-zeros 3");
    verify().exits(0).says("not checked: the validation errors");
  }

  private void fit(String command) throws IOException {
    Random random = new Random(5);
    StringBuilder table = new StringBuilder("a,b,c,site,y,z,kind\n");
    for (int row = 0; row < 60; row++) {
      double a = random.nextGaussian();
      double b = random.nextGaussian();
      double y = 3 * a - 2 * b + (row % 3 == 0 ? 3 : 0) + random.nextGaussian();
      table.append(
          "%s,%s,%s,%s,%s,%s,%s\n"
              .formatted(
                  a,
                  row == 7 ? "" : b,
                  random.nextGaussian(),
                  row % 3 == 0 ? "north" : "south",
                  y,
                  b + 0.3 * random.nextGaussian(),
                  y + random.nextGaussian() > 1 ? "on" : "off"));
    }
    Path data = Files.writeString(scratch.resolve("data.csv"), table);
    String unused =
        Stream.of("y", "z", "kind")
            .filter(name -> !command.contains("--label " + name))
            .collect(Collectors.joining(","));
    Run.of(
            command
                + " --ignore-columns "
                + unused
                + " --missing mean --intercept --input {} --output {}",
            data,
            out())
        .exits(0);
    verify().exits(0).says("verified");
  }

  private Run verify() {
    return Run.of("verify --model {}", out());
  }

  private Path out() {
    return scratch.resolve("out");
  }
}
