package sparksmop.internal.report;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.commons.text.StringEscapeUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import sparksmop.Pass;
import sparksmop.SolutionPath;
import sparksmop.SolutionPath.Validation;
import sparksmop.Status;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.LinearModel;
import sparksmop.internal.model.PathResult;
import sparksmop.internal.model.Proof;
import sparksmop.internal.model.Statistics;

class ReportTest {
  private static final String SCRIPT = "(?s)<script>(.*?)</script>";
  private static final String BAR_NAME = "<th scope=\"row\">([^<]*)</th>";

  @ParameterizedTest
  @CsvSource({
    "OPTIMAL, 'Optimal, with proof', no solution can be below 9.5",
    "INFEASIBLE, Infeasible, the smallest that these columns reach is 2.5",
    "NOT_CONVERGED, Not converged, reached a limit after 2 passes"
  })
  void theVerdictFollowsTheStatus(Status status, String headline, String reason) {
    String html = Report.of(result(status, 2, 1, -3), ReportTest::name);
    assertTrue(found(html, "<h1>(.*)</h1>").get(0).startsWith(headline));
    assertTrue(html.contains(reason));
  }

  @Test
  void onlyTheLargestCoefficientsAreNamedLargestFirst() {
    double[] values =
        IntStream.range(0, 500).mapToDouble(i -> i % 2 == 0 ? i + 1 : -i - 1).toArray();
    List<String> names =
        found(Report.of(result(Status.OPTIMAL, 2, values), ReportTest::name), BAR_NAME);
    assertEquals(LongStream.range(0, 20).mapToObj(i -> name(499 - i)).toList(), names);
  }

  @Test
  void aModelWithNoColumnsSaysSo() {
    assertTrue(Report.of(result(Status.OPTIMAL, 2), ReportTest::name).contains("No column is"));
  }

  @Test
  void aPathShowsItsPathsTradeOffAndValidation() throws IOException {
    String html = Report.of(path(), ReportTest::name);
    List<JsonNode> charts = charts(html);
    assertEquals("[4.0,2.0,1.0]", charts.get(0).at("/x/values").toString());
    assertEquals("x1", charts.get(0).at("/lines/0/name").asText());
    assertEquals("[0.0,0.0,-3.0]", charts.get(0).at("/lines/0/values").toString());
    assertEquals("[10.0,10.0,10.0]", charts.get(1).at("/lines/0/values").toString());
    assertEquals("[5.0,3.0,null]", charts.get(2).at("/lines/0/values").toString());
    assertTrue(html.contains("rho = 2 predicts best, with 1 column."));
    assertTrue(html.contains("The path ends early"));
    assertTrue(html.contains("Not converged at 1 of 3 points"));
  }

  @Test
  void aPathThatIsInfeasibleFromTheStartSaysSo() {
    PathResult path =
        new PathResult(
            List.of(),
            result(Status.INFEASIBLE, 1),
            null,
            List.of(),
            SolutionPath.Stop.LEAST_RESIDUAL,
            "rho is out of reach",
            List.of(),
            2,
            1);
    assertTrue(Report.of(path, ReportTest::name).contains("<h1>Infeasible"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "</script><script>alert(1)</script>",
        "<img src=x onerror=alert(1)>",
        "\" onmouseover=\"alert(1)",
        "<!--<script>",
        "a &amp; b %s \\ ${x} 温度"
      })
  void namesStayText(String name) throws IOException {
    String plain = Report.of(path(), ReportTest::name);
    String html = Report.of(path(), column -> name);
    assertFalse(html.contains(name));
    assertEquals(found(plain, SCRIPT), found(html, SCRIPT));
    assertEquals(found(plain, "<(/?\\w+)"), found(html, "<(/?\\w+)"));
    assertEquals(name, StringEscapeUtils.unescapeHtml4(found(html, BAR_NAME).get(0)));
    assertEquals(name, charts(html).get(0).at("/lines/0/name").asText());
  }

  @Test
  void thePageCarriesItsLibraryAndLicenceAndLoadsNothing() {
    String html = Report.of(path(), ReportTest::name);
    List<String> scripts = found(html, SCRIPT);
    assertEquals(2, scripts.size());
    assertTrue(scripts.get(0).contains("Licensed to the Apache Software Foundation"));
    assertEquals(List.of(), found(html.replaceAll(SCRIPT, ""), "(src=|href=|url\\(|@import)"));
  }

  @ParameterizedTest
  @CsvSource({
    "0, 0",
    "1200, 1200",
    "0.00123456, 0.00123",
    "-4.567e-8, -4.57e-8",
    "1e9, 1e9",
    "NaN, unknown"
  })
  void numbersAreShort(double value, String text) {
    assertEquals(text, NumberText.brief(value));
  }

  private static String name(long column) {
    return "x" + column;
  }

  private static PathResult path() {
    return new PathResult(
        List.of(
            result(Status.OPTIMAL, 4),
            result(Status.OPTIMAL, 2, 1),
            result(Status.NOT_CONVERGED, 1, 2, -3)),
        result(Status.INFEASIBLE, 0.5),
        new Validation(5, List.of(5.0, 3.0, Double.NaN), List.of(1.0, 1.0, Double.NaN), 1, 1),
        List.of(),
        SolutionPath.Stop.LEAST_RESIDUAL,
        "rho is out of reach",
        List.of(),
        7,
        1.5);
  }

  private static FitResult result(Status status, double rho, double... values) {
    long[] indices = LongStream.range(0, values.length).toArray();
    LinearModel model = new LinearModel(indices, values, 0, values.length, 0);
    List<Pass> history =
        List.of(new Pass(1, 1, 3, rho, 1, 0, 0, 0.1), new Pass(2, 1, 2.5, rho, 0.05, 9, 2, 0.2));
    return new FitResult(
        model,
        null,
        indices,
        new Proof(status, 10, 9.5, 0.05, 2.5, rho, 1, 8, 5, new double[0], new double[0]),
        new Statistics(2, 3, 4, 0.2, 0.1, history));
  }

  private static List<JsonNode> charts(String html) throws IOException {
    List<JsonNode> charts = new ArrayList<>();
    for (String json : found(html, "data-chart=\"([^\"]*)\"")) {
      charts.add(new ObjectMapper().readTree(StringEscapeUtils.unescapeHtml4(json)));
    }
    return charts;
  }

  private static List<String> found(String html, String pattern) {
    return Pattern.compile(pattern).matcher(html).results().map(match -> match.group(1)).toList();
  }
}
