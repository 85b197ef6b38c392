package sparksmop.internal.phrase;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import sparksmop.internal.matrix.rows.RowBlock;
import sparksmop.internal.matrix.rows.RowBlockBuilder;

/** Finds a model's phrases in new documents, which needs no dictionary. */
public final class ModelPhrases implements Serializable {
  private static final long serialVersionUID = 1L;

  private final Phrasing phrasing;

  /** For each text column, the column of A that each phrase has. */
  private final ArrayList<HashMap<String, Integer>> columns = new ArrayList<>();

  /** From the names of the model's columns, by their index. Those of no phrase are passed over. */
  public ModelPhrases(TextColumns texts, Map<Integer, String> names) {
    phrasing = texts.phrasing();
    texts.columns().forEach(column -> columns.add(new HashMap<>()));
    names.forEach(
        (column, name) -> {
          int text = texts.textOf(name);
          if (text >= 0) {
            columns.get(text).put(name.substring(texts.prefix(text).length()), column);
          }
        });
  }

  /** The rows, which are as wide as the model, with its phrases. */
  public RowBlock addTo(Documents documents) {
    RowBlock rows = documents.rows();
    RowBlockBuilder encoded = new RowBlockBuilder(rows.width());
    for (int row = 0; row < rows.rows(); row++) {
      cells(documents.ofRow(row)).forEach(encoded::add);
      encoded.copyRow(rows, row);
    }
    return encoded.build(rows.width());
  }

  /** The cells that are not 0, by their column, of a row that has these documents. */
  public Map<Integer, Double> cells(List<String> documents) {
    Map<Integer, Integer> counts = new HashMap<>();
    Tokenizer tokenizer = new Tokenizer(phrasing.tokens());
    for (int text = 0; text < documents.size(); text++) {
      int tokens = tokenizer.add(documents.get(text));
      for (int first = 0; first < tokens; first++) {
        int start = tokenizer.start(first);
        for (int last = first; last < Math.min(tokens, first + phrasing.ngrams()); last++) {
          Integer column =
              columns
                  .get(text)
                  .get(new String(tokenizer.bytes(), start, tokenizer.end(last) - start, UTF_8));
          if (column != null) {
            counts.merge(column, 1, Integer::sum);
          }
        }
      }
    }
    return counts.entrySet().stream()
        .collect(Collectors.toMap(Map.Entry::getKey, count -> phrasing.cell(count.getValue())));
  }
}
