package sparksmop.internal.store;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import sparksmop.internal.io.source.Encoding;
import sparksmop.internal.io.source.Encoding.Genotypes;
import sparksmop.internal.io.source.Label;
import sparksmop.internal.io.source.Missing;
import sparksmop.internal.phrase.TextColumns;
import sparksmop.internal.store.folder.Json;

/** The field "encoding" of columns.json, which format version 1 did not have. */
final class EncodingJson {
  private static final String FIELD = "encoding";

  // Results that were read by the first rules lack these.
  private static final String GENOTYPES = "genotypes";
  private static final String TEXT = "text";
  private static final String RULES = "rules";

  private EncodingJson() {}

  static void write(Encoding encoding, ObjectNode columns) {
    ObjectNode json = columns.putObject(FIELD);
    json.set("labels", Json.tree(encoding.labels()));
    json.put("missing", encoding.missing().name().toLowerCase(Locale.ROOT));
    json.put("transposed", encoding.transposed());
    json.set("levels", Json.tree(encoding.levels()));
    json.set("means", Json.tree(encoding.means()));
    json.set("covariates", Json.tree(encoding.covariates()));
    if (!encoding.genotypes().equals(Genotypes.NONE)) {
      json.set(GENOTYPES, Json.tree(encoding.genotypes()));
    }
    if (encoding.texts() != null) {
      json.set(TEXT, TextJson.write(encoding.texts()));
    }
    json.put(RULES, encoding.rules());
  }

  static Encoding read(Json columns) {
    if (!columns.node().has(FIELD)) {
      return Encoding.PLAIN.withRules(Encoding.FIRST_RULES);
    }
    Json json = columns.child(FIELD);
    List<Label> labels = new ArrayList<>();
    for (JsonNode node : json.array("labels", JsonNode::isObject)) {
      Json label = new Json(json.file(), node);
      labels.add(new Label(label.text("name"), texts(label, "classes")));
    }
    if (labels.isEmpty() || !json.text("missing").matches("refuse|drop|mean")) {
      throw json.damaged("its encoding has no label, or an unknown rule for missing cells");
    }
    Map<String, List<String>> levels = new TreeMap<>();
    json.child("levels")
        .node()
        .fieldNames()
        .forEachRemaining(name -> levels.put(name, texts(json.child("levels"), name)));
    Map<String, Double> means = new TreeMap<>();
    json.child("means")
        .node()
        .fieldNames()
        .forEachRemaining(name -> means.put(name, json.child("means").number(name)));
    return new Encoding(
        labels,
        Missing.named(json.text("missing")),
        json.node().path("transposed").asBoolean(),
        levels,
        means,
        texts(json, "covariates"),
        json.node().has(GENOTYPES) ? genotypes(json.child(GENOTYPES)) : Genotypes.NONE,
        json.node().has(TEXT) ? texts(json.child(TEXT)) : null,
        json.node().has(RULES) ? json.integer(RULES) : Encoding.FIRST_RULES);
  }

  private static TextColumns texts(Json json) {
    try {
      return TextJson.read(json.node());
    } catch (IllegalArgumentException e) {
      throw json.damaged("its way of cutting text is unknown: " + e.getMessage());
    }
  }

  private static Genotypes genotypes(Json json) {
    Json stored = json.child("otherAlleles");
    Map<String, String> alleles = new TreeMap<>();
    stored.node().fieldNames().forEachRemaining(name -> alleles.put(name, stored.text(name)));
    return new Genotypes(alleles, texts(json, "caseControl"));
  }

  static List<String> texts(Json json, String field) {
    List<String> texts = new ArrayList<>();
    json.array(field, JsonNode::isTextual).forEach(text -> texts.add(text.asText()));
    return texts;
  }
}
