package sparksmop.internal.ml;

import static sparksmop.internal.cell.BadValue.quote;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import scala.collection.Seq;
import sparksmop.InvalidInputException;
import sparksmop.internal.cell.LevelName;
import sparksmop.internal.io.source.Encoding;
import sparksmop.internal.io.text.NumberParser;
import sparksmop.internal.io.text.TextOptions;
import sparksmop.internal.phrase.ModelPhrases;
import sparksmop.internal.phrase.TextColumns;
import sparksmop.internal.stage.TableInputs;
import sparksmop.ml.SmopParams;

/**
 * Reads a model's {@link TableInputs} from a struct of these columns, the first so many of which
 * are documents.
 */
record TableReader(
    List<String> columns,
    Map<Integer, TableReader.Cell> cells,
    int documents,
    @Nullable ModelPhrases phrases)
    implements Serializable {
  /** Where an input is found in the struct. One with a level is that level's indicator. */
  record Cell(int field, @Nullable String level, @Nullable Double mean) implements Serializable {
    @Nullable Double value(@Nullable Object cell, int place, String column) {
      if (cell instanceof Vector vector) {
        return vector.apply(place);
      }
      if (cell instanceof Seq<?> array) {
        return value(array.apply(place), place, column);
      }
      if (level == null && cell instanceof Number number && !Double.isNaN(number.doubleValue())) {
        return number.doubleValue();
      }
      String written = Objects.toString(cell, "").strip();
      String text = LevelName.of(written);
      if (level != null) {
        return level.equals(text) ? 1.0 : 0.0;
      }
      if (text.equals(LevelName.MISSING_LEVEL) || NumberParser.isMissing(written)) {
        return mean;
      }
      double number =
          LevelName.isBoolean(text)
              ? (text.equals("true") ? 1 : 0)
              : new NumberParser(TextOptions.DEFAULTS).tryParseCell(written);
      if (Double.isNaN(number)) {
        throw new InvalidInputException(
            "the column %s must hold numbers, but has %s".formatted(quote(column), quote(written)));
      }
      return number;
    }
  }

  /**
   * Null where the features column is all that the model needs. Refuses a schema that lacks a
   * column.
   */
  static @Nullable TableReader of(
      TableInputs inputs, StructType schema, SmopParams stage, Map<Integer, String> names) {
    TextColumns texts = inputs.texts();
    List<String> present = List.of(schema.fieldNames());
    boolean hasFeatures = present.contains(stage.getFeaturesCol());
    if (hasFeatures && texts == null) {
      return null;
    }
    List<String> columns = new ArrayList<>(texts == null ? List.of() : texts.columns());
    Map<Integer, Cell> cells = new HashMap<>();
    names.forEach(
        (place, name) -> {
          if (texts == null || texts.textOf(name) < 0) {
            String source =
                hasFeatures
                    ? stage.getFeaturesCol()
                    : present.contains(name) ? name : sourceOf(name, inputs.categories());
            if (!columns.contains(source)) {
              columns.add(source);
            }
            String level =
                hasFeatures || source.equals(name)
                    ? null
                    : name.substring(Encoding.prefix(source).length());
            cells.put(place, new Cell(columns.indexOf(source), level, inputs.means().get(name)));
          }
        });
    columns.stream()
        .filter(column -> !present.contains(column))
        .findFirst()
        .ifPresent(
            column -> {
              throw new InvalidInputException(
                  "the model reads the column %s, or else featuresCol '%s', but the data has only %s"
                      .formatted(quote(column), stage.getFeaturesCol(), schema.simpleString()));
            });
    return new TableReader(
        columns,
        cells,
        texts == null ? 0 : texts.columns().size(),
        texts == null ? null : new ModelPhrases(texts, names));
  }

  private static String sourceOf(String name, List<String> categories) {
    return categories.stream()
        .filter(category -> name.startsWith(Encoding.prefix(category)))
        .findFirst()
        .orElse(name);
  }

  Column struct() {
    return functions.struct(columns.stream().map(Columns::named).toArray(Column[]::new));
  }

  /** By place; null where a number is missing. */
  @Nullable Map<Integer, Double> entries(Row row) {
    Map<Integer, Double> entries = new HashMap<>();
    if (phrases != null) {
      entries.putAll(
          phrases.cells(
              IntStream.range(0, documents)
                  .mapToObj(text -> Objects.toString(row.get(text), ""))
                  .toList()));
    }
    cells.forEach(
        (place, cell) ->
            entries.put(place, cell.value(row.get(cell.field), place, columns.get(cell.field))));
    return entries.containsValue(null) ? null : entries;
  }
}
