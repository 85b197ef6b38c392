package sparksmop.internal.report;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.commons.text.StringEscapeUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import sparksmop.Loss;
import sparksmop.Pass;
import sparksmop.Penalty;
import sparksmop.Settings;
import sparksmop.SolutionPath;
import sparksmop.SolutionPath.Validation;
import sparksmop.Status;
import sparksmop.internal.loss.SquaredLoss;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.Layout;
import sparksmop.internal.matrix.rows.LocalRows;
import sparksmop.internal.matrix.source.LocalSources;
import sparksmop.internal.model.Explanation;
import sparksmop.internal.model.FitQuality;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.LinearModel;
import sparksmop.internal.model.Method;
import sparksmop.internal.model.PathResult;
import sparksmop.internal.model.Proof;
import sparksmop.internal.model.RowVector;
import sparksmop.internal.model.Site;
import sparksmop.internal.model.Statistics;
import sparksmop.internal.model.validation.Alternatives;
import sparksmop.internal.model.validation.FoldFits;

class ReportTest {
  private static final String SCRIPT = "(?s)<script>(.*?)</script>";
  private static final String BAR_NAME = "<th scope=\"row\">([^<]*)</th>";

  @ParameterizedTest
  @CsvSource({
    "OPTIMAL, 'Optimal, with proof', false",
    "INFEASIBLE, Infeasible, true",
    "NOT_CONVERGED, Not converged, true"
  })
  void theVerdictComesAfterTheModelUnlessItWarns(Status status, String headline, boolean first) {
    FitResult result = result(status, 2, 1, -3);
    String html = Report.of(result, null, ReportTest::name, Map.of());
    assertTrue(found(html, "<aside.*\n<h2>(.*)</h2>").get(0).startsWith(headline));
    assertTrue(html.contains(StringEscapeUtils.escapeHtml4(Explanation.distance(result))));
    assertEquals(first, html.indexOf("<aside") < html.indexOf("Largest effects"));
  }

  @Test
  void columnsAreRankedByEffectAndFittedIsDrawnAgainstObserved() throws IOException {
    FitResult result = result(Status.OPTIMAL, 2, 0.5, 2);
    double[][] rows = {{10, 1}, {20, 0}, {30, 1}};
    String html =
        Report.of(
            result,
            quality(result, Settings.defaults(), rows, 7, 11, 17),
            ReportTest::name,
            Map.of());
    assertEquals(List.of("x0", "x1"), found(html, BAR_NAME));
    assertEquals(List.of("&lt;y&gt;, from 2 of 2 columns"), found(html, "<h1>(.*)</h1>"));
    assertTrue(html.contains("<td>0.5</td><td>5</td>"));
    assertEquals("[7.0,11.0,17.0]", charts(html).get(0).at("/x/values").toString());
    assertEquals("[7.0,10.0,17.0]", charts(html).get(0).at("/lines/0/values").toString());
    // RMSE is the root of 1/3, and R² is 1 - 1/50.67.
    assertEquals(List.of("0.577", "0.98"), found(html, "<dd>(.*)</dd>").subList(0, 2));
  }

  @Test
  void aLogisticModelCountsEachClassByProbability() throws IOException {
    FitResult result = result(Status.OPTIMAL, 2, 100);
    double[][] rows = {{1}, {1}, {-1}};
    FitQuality quality =
        quality(result, Settings.defaults().withLoss(Loss.LOGISTIC), rows, 2, 2, 1);
    String html =
        Report.of(
            result, quality.withClassNames(List.of("well", "<ill>")), ReportTest::name, Map.of());
    assertTrue(html.contains("The positive class is &lt;ill&gt;."));
    JsonNode chart = charts(html).get(0);
    assertEquals(2, chart.at("/lines/0/values/19").asInt());
    assertEquals(1, chart.at("/lines/1/values/0").asInt());
    assertTrue(html.contains("<dt>AUC, fitted rows</dt><dd>1</dd>"));
  }

  @Test
  void onlyTheLargestCoefficientsAreNamedLargestFirst() {
    double[] values =
        IntStream.range(0, 500).mapToDouble(i -> i % 2 == 0 ? i + 1 : -i - 1).toArray();
    List<String> names =
        found(
            Report.of(result(Status.OPTIMAL, 2, values), null, ReportTest::name, Map.of()),
            BAR_NAME);
    assertEquals(LongStream.range(0, 20).mapToObj(i -> name(499 - i)).toList(), names);
  }

  @Test
  void effectsAreDrawnAlongTheGenome() throws IOException {
    Map<Long, Site> sites =
        Map.of(
            0L, new Site("2", "100", "A", "G"),
            1L, new Site("2", "-9", "A", "G"),
            2L, new Site("<X>", "40", "A", "G"),
            7L, new Site("2", "300", "A", "G"));
    String html = Report.of(result(Status.OPTIMAL, 2, 1, 5, -3, 4), null, ReportTest::name, sites);
    JsonNode chart = charts(html).get(0);
    assertEquals("[340.0,100.0]", chart.at("/x/values").toString());
    assertEquals("[-3.0,1.0]", chart.at("/lines/0/values").toString());
    assertEquals("x2 at <X>:40", chart.at("/lines/0/labels/0").asText());
    assertEquals(List.of("2", "<X>"), chart.get("regions").findValuesAsText("name"));
    assertTrue(html.contains("no known position: 1 variant."));
    assertFalse(html.contains("<X>"));
  }

  @Test
  void aFusedModelIsDrawnAsRunsInTheOrderOfItsColumns() throws IOException {
    FitResult result = result(Status.OPTIMAL, 2, 3, 3, 3, -1);
    double[][] rows = {{1, 0, 0, 1, 5, 5}, {0, 1, 1, 0, 6, 7}};
    Settings fused = Settings.defaults().withPenalty(Penalty.fused(0.5));
    String html = Report.of(result, quality(result, fused, rows, 1, 2), ReportTest::name, Map.of());
    assertTrue(html.contains("with the fused lasso penalty"));
    assertEquals("[0.0,2.0,3.0,4.0,5.0]", charts(html).get(1).at("/x/values").toString());
    assertEquals("[3.0,3.0,-1.0,0.0,0.0]", charts(html).get(1).at("/lines/0/values").toString());
  }

  @Test
  void aMultiTaskPathDoesNotPassTheJointErrorOffAsOneLabels() {
    Settings joint = Settings.defaults().withPenalty(Penalty.multiTask());
    double[][] rows = {{1, 0}, {0, 1}};
    FitQuality quality = quality(path().results().get(1), joint, rows, 1, 2);
    String html = Report.of(path(), quality, ReportTest::name, Map.of());
    assertTrue(html.contains("<dt>RMSE, held-out rows of all labels</dt>"));
    assertFalse(html.contains("R&sup2;, held-out"));
  }

  @Test
  void aModelWithNoColumnsSaysSo() {
    assertTrue(
        Report.of(result(Status.OPTIMAL, 2), null, ReportTest::name, Map.of())
            .contains("No column is"));
  }

  @Test
  void aPathIsLabelledByRatioAndSaysWhyItEnded() throws IOException {
    String html = Report.of(path(), 1, new SquaredLoss(), null, ReportTest::name, Map.of());
    List<JsonNode> charts = charts(html);
    assertEquals("[0.8,0.4,0.2]", charts.get(0).at("/x/values").toString());
    assertEquals("[5.0,4.0,null]", charts.get(0).at("/lines/0/values").toString());
    assertEquals("[0.0,1.0,2.0]", charts.get(1).at("/lines/0/values").toString());
    assertTrue(html.contains("<dt>RMSE, held-out rows</dt><dd>2</dd>"));
    assertTrue(html.contains("rho ratio 0.4 predicts best."));
    assertTrue(html.contains("rho is out of reach"));
    assertTrue(html.contains("Warning: fold 3 is missing"));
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
            FoldFits.NONE,
            Alternatives.NONE,
            1e-3,
            SolutionPath.Stop.LEAST_RESIDUAL,
            "rho is out of reach",
            List.of(),
            0,
            2,
            1);
    assertTrue(
        Report.of(path, 1, new SquaredLoss(), null, ReportTest::name, Map.of())
            .contains("<h2>Infeasible"));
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
    String plain = Report.of(path(), 1, new SquaredLoss(), null, ReportTest::name, Map.of());
    String html = Report.of(path(), 1, new SquaredLoss(), null, column -> name, Map.of());
    assertFalse(html.contains(name));
    assertEquals(found(plain, SCRIPT), found(html, SCRIPT));
    assertEquals(found(plain, "<(/?\\w+)"), found(html, "<(/?\\w+)"));
    assertEquals(name, StringEscapeUtils.unescapeHtml4(found(html, BAR_NAME).get(0)));
    assertEquals(name, charts(html).get(1).at("/lines/0/name").asText());
  }

  @Test
  void thePageCarriesItsLibraryAndLicenceAndLoadsNothing() {
    String html = Report.of(path(), 1, new SquaredLoss(), null, ReportTest::name, Map.of());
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

  private static FitQuality quality(
      FitResult result, Settings settings, double[][] rows, double... labels) {
    Layout layout = Layout.of(Settings.defaults());
    try (ColumnSource source = LocalSources.open(LocalRows.of(rows, labels, null), layout)) {
      return FitQuality.of(source, source.labels(), List.of(result.coefficients()), settings, "<y>")
          .get(0);
    }
  }

  private static PathResult path() {
    return new PathResult(
        List.of(
            result(Status.OPTIMAL, 4),
            result(Status.OPTIMAL, 2, 1),
            result(Status.NOT_CONVERGED, 1, 2, -3)),
        result(Status.INFEASIBLE, 0.5),
        new Validation(5, List.of(5.0, 4.0, Double.NaN), List.of(1.0, 1.0, Double.NaN), 1, 1),
        List.of(),
        FoldFits.NONE,
        Alternatives.NONE,
        1e-3,
        SolutionPath.Stop.LEAST_RESIDUAL,
        "rho is out of reach",
        List.of("fold 3 is missing"),
        0,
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
        new Proof(
            status, 10, 9.5, 0.05, 2.5, rho, 1, 8, 5, RowVector.of(new double[0]), new double[0]),
        new Statistics(Method.SMOP, 0, 2, 3, 4, 0.2, 0.1, history));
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
