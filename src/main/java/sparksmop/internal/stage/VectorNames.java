package sparksmop.internal.stage;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.Serializable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.LongFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;
import sparksmop.internal.matrix.PhraseSpan;
import sparksmop.internal.model.LinearModel;
import sparksmop.internal.phrase.ModelPhrases;
import sparksmop.internal.phrase.TextColumns;
import sparksmop.internal.store.Terms;
import sparksmop.internal.store.TextJson;

/**
 * What the user calls the entries of a features column.
 *
 * @param column an unnamed entry is called by this and its place, as in features[7]
 * @param byPlace the names in the column's ML attributes, or from the user's list
 * @param text null unless phrases follow the entries; their names are then in byPlace too
 */
public record VectorNames(String column, Map<Integer, String> byPlace, @Nullable Text text)
    implements Serializable {

  /**
   * How a model reads its text.
   *
   * @param entries of the features column, which may be none
   */
  public record Text(TextColumns columns, int entries) implements Serializable {}

  public VectorNames(String column, Map<Integer, String> byPlace) {
    this(column, byPlace, null);
  }

  /** A JSON array of names, which is how Python hands over millions in one call. */
  public static String[] parse(String json) throws JsonProcessingException {
    return StageJson.JSON.readValue(json, String[].class);
  }

  static VectorNames fromJson(JsonNode json) {
    Map<Integer, String> names = new HashMap<>();
    JsonNode saved = json.required("featureNames");
    saved
        .fieldNames()
        .forEachRemaining(place -> names.put(Integer.valueOf(place), saved.get(place).asText()));
    Text text =
        json.has("text")
            ? new Text(TextJson.read(json.get("text")), json.required("firstPhrase").asInt())
            : null;
    return new VectorNames(json.required("featuresCol").asText(), names, text);
  }

  void addTo(ObjectNode json) {
    json.put("featuresCol", column).putPOJO("featureNames", new TreeMap<>(byPlace));
    if (text != null) {
      json.put("firstPhrase", text.entries).set("text", TextJson.write(text.columns));
    }
  }

  /** With the phrases among these columns, which follow so many entries. */
  public VectorNames withPhrases(
      TextColumns texts, PhraseSpan span, int[] used, Function<int[], List<String>> lookUp) {
    int[] phrases = Arrays.stream(used).filter(span::contains).toArray();
    List<String> names = lookUp.apply(phrases);
    Map<Integer, String> all = new HashMap<>(byPlace);
    IntStream.range(0, phrases.length).forEach(i -> all.put(phrases[i], names.get(i)));
    return new VectorNames(column, all, new Text(texts, span.from()));
  }

  /** How many entries the features column has. */
  public int entries(LinearModel model) {
    return text == null ? model.inputColumns() : text.entries;
  }

  /** Null for a model with no text. */
  public @Nullable ModelPhrases phrases() {
    if (text == null) {
      return null;
    }
    Map<Integer, String> own = new HashMap<>(byPlace);
    own.keySet().removeIf(place -> place < text.entries);
    return new ModelPhrases(text.columns, own);
  }

  /** The entries that these models read. */
  static int[] inputs(List<LinearModel> models) {
    return models.stream()
        .flatMap(model -> Arrays.stream(model.factors()))
        .flatMapToInt(Arrays::stream)
        .distinct()
        .toArray();
  }

  /** Only the names that the models read, so that each stays as small as its non-zeros. */
  VectorNames usedBy(List<LinearModel> models) {
    return pick(inputs(models), byPlace::get);
  }

  /** The same, from a list with a name for every feature. */
  VectorNames replacedBy(String[] all, List<LinearModel> models) {
    return replacedBy(all, inputs(models), models.get(0).inputColumns());
  }

  /** For these of so many columns. */
  public VectorNames replacedBy(String[] all, int[] used, int columns) {
    int width = text == null ? columns : text.entries;
    if (all.length != width) {
      throw new InvalidInputException(
          "there are %s feature names for %s features; give one for each"
              .formatted(all.length, width));
    }
    return pick(used, place -> place < width ? all[place] : byPlace.get(place));
  }

  private VectorNames pick(int[] places, Function<Integer, @Nullable String> nameAt) {
    Map<Integer, String> picked = new HashMap<>();
    Arrays.stream(places).forEach(place -> picked.computeIfAbsent(place, nameAt));
    return new VectorNames(column, picked, text);
  }

  /** Names a model's columns, after any polynomial expansion. */
  public LongFunction<String> ofTerms(LinearModel model) {
    return ofTerms(Terms.Shape.of(model));
  }

  LongFunction<String> ofTerms(Terms.Shape shape) {
    return term -> Terms.of(shape, LongStream.of(term), this::names).name(term);
  }

  /** Refuses new data in which a feature known by name has moved. A new name alone is fine. */
  public void checkPlaces(VectorNames given) {
    Set<String> present = Set.copyOf(given.byPlace.values());
    byPlace.forEach(
        (place, name) -> {
          if (present.contains(name) && !name.equals(given.name(place))) {
            throw new InvalidInputException(
                ("the model expects '%s' at index %s of '%s', which holds '%s';"
                        + " assemble the features in the order used for training")
                    .formatted(name, place, given.column, given.name(place)));
          }
        });
  }

  private List<String> names(int[] places) {
    return Arrays.stream(places).mapToObj(this::name).toList();
  }

  private String name(int place) {
    return byPlace.getOrDefault(place, column + "[" + place + "]");
  }
}
