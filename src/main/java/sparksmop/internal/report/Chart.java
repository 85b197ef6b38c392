package sparksmop.internal.report;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;

/** Series over one x axis, as the JSON that report.js draws. */
final class Chart {
  enum Scale {
    LINEAR,
    WHOLE,
    /** Logarithmic where the values span a factor of four or more. */
    LOG
  }

  private final String caption;
  private final ObjectNode json = JsonNodeFactory.instance.objectNode();
  private final ArrayNode lines = json.putArray("lines");
  private final ArrayNode marks = json.putArray("marks");

  Chart(String caption) {
    this.caption = caption;
  }

  Chart x(String name, Scale scale, double[] values) {
    fill(axis("x", name, scale).putArray("values"), values);
    return this;
  }

  Chart y(String name, Scale scale) {
    axis("y", name, scale);
    return this;
  }

  /** Draws the largest x on the left, in the order in which a path is solved. */
  Chart falling() {
    json.put("falling", true);
    return this;
  }

  /** A line with a gap wherever a value is not finite. */
  Chart line(String name, double[] values) {
    addLine(name, values);
    return this;
  }

  /** A thin grey line, for context. */
  Chart faintLine(String name, double[] values) {
    addLine(name, values).put("faint", true);
    return this;
  }

  /** Dots, over the diagonal on which x equals y. */
  Chart dots(String name, double[] values) {
    addLine(name, values).put("type", "scatter");
    return this;
  }

  /** Dots that each have a label of their own. */
  Chart labelledDots(String name, double[] values, List<String> labels) {
    labels.forEach(addLine(name, values).put("type", "scatter").putArray("labels")::add);
    return this;
  }

  /** The next stretch of the x axis, which then shows the stretches' names and no numbers. */
  Chart region(String name, double from, double to) {
    json.withArray("regions").addObject().put("name", name).put("from", from).put("to", to);
    return this;
  }

  Chart bars(String name, double[] values) {
    addLine(name, values).put("type", "bar");
    return this;
  }

  /** A labelled vertical rule. */
  Chart mark(String label, double x) {
    marks.addObject().put("label", label).put("x", x);
    return this;
  }

  String caption() {
    return caption;
  }

  String json() {
    return json.toString();
  }

  private ObjectNode axis(String key, String name, Scale scale) {
    return json.putObject(key).put("name", name).put("scale", scale.name());
  }

  private ObjectNode addLine(String name, double[] values) {
    ObjectNode line = lines.addObject().put("name", name);
    fill(line.putArray("values"), values);
    return line;
  }

  private static void fill(ArrayNode array, double[] values) {
    for (double value : values) {
      if (Double.isFinite(value)) {
        array.add(value);
      } else {
        array.addNull();
      }
    }
  }
}
