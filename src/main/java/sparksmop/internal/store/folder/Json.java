package sparksmop.internal.store.folder;

import com.fasterxml.jackson.annotation.JsonValue;
import com.fasterxml.jackson.core.JacksonException;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.POJONode;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.StreamSupport;
import sparksmop.InvalidInputException;

/** A stored JSON value, whose faults are reported with the file's name. */
public record Json(StoragePath file, JsonNode node) {
  /** Raised only for a change that an earlier release would misread. Adding fields is not one. */
  static final int FORMAT_VERSION = 3;

  private static final String PRODUCER = "spark-smop";
  private static final ObjectMapper MAPPER = new ObjectMapper();

  /** The fields that begin a summary or a checkpoint. */
  public static ObjectNode header(String kind) {
    return object()
        .put("formatVersion", FORMAT_VERSION)
        .put("producer", PRODUCER)
        .put("kind", kind);
  }

  public static ObjectNode object() {
    return JsonNodeFactory.instance.objectNode();
  }

  public static JsonNode tree(Object value) {
    return MAPPER.valueToTree(value);
  }

  /** A part that is built only while it is being written, for a tree too large to hold whole. */
  public static JsonNode whenWritten(Supplier<JsonNode> part) {
    return new POJONode(new Deferred(part));
  }

  private record Deferred(Supplier<JsonNode> part) {
    @JsonValue
    JsonNode built() {
      return finite(part.get());
    }
  }

  /** Writes the tree with null for each number that JSON cannot hold. */
  public static void write(StoragePath file, JsonNode tree) throws IOException {
    file.write(
        out -> {
          MAPPER
              .writerWithDefaultPrettyPrinter()
              .without(JsonGenerator.Feature.AUTO_CLOSE_TARGET)
              .writeValue(out, finite(tree));
          out.write('\n');
        });
  }

  private interface TreeReader {
    JsonNode read(JsonParser parser) throws IOException;
  }

  public static Json read(StoragePath file) throws IOException {
    return read(file, MAPPER::readTree);
  }

  private static Json read(StoragePath file, TreeReader tree) throws IOException {
    try (InputStream in = file.open();
        JsonParser parser = MAPPER.createParser(in)) {
      return new Json(
          file, parser.nextToken() == null ? MissingNode.getInstance() : tree.read(parser));
    } catch (FileNotFoundException e) {
      throw new InvalidInputException(file + " is missing", e);
    } catch (JacksonException e) {
      throw new InvalidInputException(file + " is not valid JSON: " + e.getOriginalMessage(), e);
    }
  }

  /** Reads a file that begins with {@link #header}, in a format that this release knows. */
  public static Json readVersioned(StoragePath file) throws IOException {
    return read(file).versioned();
  }

  /**
   * For a tree too large to hold whole: shrinks each element of the arrays with this name as it is
   * read.
   */
  public static Json readVersioned(StoragePath file, String array, UnaryOperator<JsonNode> shrink)
      throws IOException {
    return read(file, parser -> next(parser, array, shrink)).versioned();
  }

  private Json versioned() {
    if (!PRODUCER.equals(node.path("producer").asText())) {
      throw new InvalidInputException(file + " was not written by " + PRODUCER);
    }
    int version = integer("formatVersion");
    if (version > FORMAT_VERSION) {
      throw new InvalidInputException(
          "%s has formatVersion %s, but this release reads up to %s; upgrade %s"
              .formatted(file, version, FORMAT_VERSION, PRODUCER));
    }
    return this;
  }

  public int integer(String field) {
    return field(field, value -> value.isInt() && value.intValue() >= 0).intValue();
  }

  /** NaN for null. */
  public double number(String field) {
    return field(field, value -> value.isNumber() || value.isNull()).asDouble(Double.NaN);
  }

  public String text(String field) {
    return field(field, JsonNode::isTextual).asText();
  }

  public long[] longs(String field) {
    return StreamSupport.stream(array(field, JsonNode::isIntegralNumber).spliterator(), false)
        .mapToLong(JsonNode::longValue)
        .toArray();
  }

  /** A lone number as a list of one. */
  public double[] numberOrNumbers(String field) {
    return node.path(field).isArray() ? numbers(field) : new double[] {number(field)};
  }

  public double[] numbers(String field) {
    return StreamSupport.stream(array(field, JsonNode::isNumber).spliterator(), false)
        .mapToDouble(JsonNode::doubleValue)
        .toArray();
  }

  public JsonNode array(String field, Predicate<JsonNode> element) {
    return field(
        field,
        value ->
            value.isArray() && StreamSupport.stream(value.spliterator(), false).allMatch(element));
  }

  public Json child(String field) {
    return new Json(file, field(field, JsonNode::isObject));
  }

  public InvalidInputException damaged(String fault) {
    return new InvalidInputException(file + " is damaged: " + fault);
  }

  private JsonNode field(String name, Predicate<JsonNode> valid) {
    JsonNode value = node.path(name);
    if (!valid.test(value)) {
      throw damaged("the field " + name + " is missing or of the wrong type");
    }
    return value;
  }

  private static JsonNode next(JsonParser parser, String array, UnaryOperator<JsonNode> shrink)
      throws IOException {
    if (parser.isExpectedStartObjectToken()) {
      ObjectNode fields = object();
      while (parser.nextValue() != JsonToken.END_OBJECT) {
        fields.set(parser.currentName(), next(parser, array, shrink));
      }
      return fields;
    }
    if (!parser.isExpectedStartArrayToken()) {
      return MAPPER.readTree(parser);
    }
    boolean shrinks = array.equals(parser.currentName());
    ArrayNode elements = JsonNodeFactory.instance.arrayNode();
    while (parser.nextToken() != JsonToken.END_ARRAY) {
      elements.add(shrinks ? shrink.apply(MAPPER.readTree(parser)) : next(parser, array, shrink));
    }
    return elements;
  }

  private static JsonNode finite(JsonNode node) {
    JsonNodeFactory factory = JsonNodeFactory.instance;
    if (node.isObject()) {
      ObjectNode copy = object();
      node.fieldNames().forEachRemaining(name -> copy.set(name, finite(node.get(name))));
      return copy;
    }
    if (node.isArray()) {
      var copy = factory.arrayNode();
      node.forEach(element -> copy.add(finite(element)));
      return copy;
    }
    return node.isDouble() && !Double.isFinite(node.doubleValue()) ? factory.nullNode() : node;
  }
}
