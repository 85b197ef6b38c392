package sparksmop.internal.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.apache.commons.text.StringEscapeUtils;

/**
 * The report's markup. All text goes through {@link #add}, which escapes it. Chart data travels,
 * escaped, in attributes, so the script blocks are the same on every page and never hold a user's
 * text.
 */
final class Page {
  private static final String ECHARTS = "/META-INF/resources/webjars/echarts/5.3.1/";

  record Figure(String label, String value) {}

  /** The effect sets the length of the bar. */
  record Bar(String name, double coefficient, double effect) {}

  private final StringBuilder html = new StringBuilder();

  Page(String title, String subtitle) {
    html.append("<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n");
    html.append("<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n");
    add("<title>%s</title>\n", title);
    html.append("<style>\n").append(resource("report.css")).append("</style>\n</head>\n<body>\n");
    add("<h1>%s</h1>\n<p class=\"note\">%s</p>\n", title, subtitle);
  }

  /** A box in the colour of the status. */
  void verdict(Verdict verdict) {
    String status = verdict.status().name().toLowerCase(Locale.ROOT);
    add("<aside class=\"%s\">\n<h2>%s</h2>\n", status, verdict.headline());
    verdict.paragraphs().forEach(paragraph -> add("<p>%s</p>\n", paragraph));
    html.append("</aside>\n");
  }

  void section(String title, String note) {
    add("<h2>%s</h2>\n<p class=\"note\">%s</p>\n", title, note);
  }

  void figures(List<Figure> figures) {
    html.append("<dl>\n");
    figures.forEach(f -> add("<div><dt>%s</dt><dd>%s</dd></div>\n", f.label(), f.value()));
    html.append("</dl>\n");
  }

  void bars(List<Bar> bars) {
    if (bars.isEmpty()) {
      return;
    }
    double largest = bars.stream().mapToDouble(bar -> Math.abs(bar.effect())).max().orElseThrow();
    html.append("<table class=\"bars\">\n");
    row("<th>%s</th>", List.of("Column", "Coefficient", "Effect", ""));
    for (Bar bar : bars) {
      add(
          "<tr><th scope=\"row\">%s</th><td>%s</td><td>%s</td>",
          bar.name(), NumberText.brief(bar.coefficient()), NumberText.brief(bar.effect()));
      add(
          "<td><div class=\"%s\" style=\"width:%s%%\"></div></td></tr>\n",
          bar.coefficient() < 0 ? "negative" : "positive",
          Long.toString(Math.round(100 * Math.abs(bar.effect()) / largest)));
    }
    html.append("</table>\n");
  }

  /** Side by side where there is room. */
  void charts(List<Chart> charts) {
    if (charts.isEmpty()) {
      return;
    }
    html.append("<div class=\"charts\">\n");
    for (Chart chart : charts) {
      // Thousands of numbers, which the general escaper would look at one character at a time.
      String json =
          chart
              .json()
              .replace("&", "&amp;")
              .replace("\"", "&quot;")
              .replace("<", "&lt;")
              .replace(">", "&gt;");
      html.append("<figure><div data-chart=\"").append(json).append("\"></div>");
      add("<figcaption>%s</figcaption></figure>\n", chart.caption());
    }
    html.append("</div>\n");
  }

  void foldedTable(String title, boolean open, List<String> header, List<List<String>> rows) {
    add("<details%s><summary>%s</summary>\n<table>\n", open ? " open" : "", title);
    row("<th>%s</th>", header);
    rows.forEach(cells -> row("<td>%s</td>", cells));
    html.append("</table>\n</details>\n");
  }

  String html() {
    return html
        + "<footer>Made by spark-smop. Plots by Apache ECharts, under the Apache License 2.0. "
        + StringEscapeUtils.escapeHtml4(resource(ECHARTS + "NOTICE"))
        + "</footer>\n<script>"
        + resource(ECHARTS + "dist/echarts.common.min.js")
        + "</script>\n<script>\n"
        + resource("report.js")
        + "</script>\n</body>\n</html>\n";
  }

  private void row(String cell, List<String> texts) {
    html.append("<tr>");
    texts.forEach(text -> add(cell, text));
    html.append("</tr>\n");
  }

  private void add(String markup, String... texts) {
    Object[] escaped = Arrays.stream(texts).map(StringEscapeUtils::escapeHtml4).toArray();
    html.append(markup.formatted(escaped));
  }

  private static String resource(String name) {
    try (InputStream stream = Page.class.getResourceAsStream(name)) {
      return new String(
          Objects.requireNonNull(stream, "the jar lacks " + name).readAllBytes(), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
