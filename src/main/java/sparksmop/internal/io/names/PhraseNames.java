package sparksmop.internal.io.names;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import sparksmop.internal.spark.text.PhraseDictionary;

/** The names of a dictionary's phrases, counted from its first. They are fetched when asked for. */
public final class PhraseNames implements ColumnNames {
  private final PhraseDictionary dictionary;
  private final int first;
  private final Map<Integer, String> known = new HashMap<>();

  public PhraseNames(PhraseDictionary dictionary) {
    this.dictionary = dictionary;
    first = dictionary.span().from();
  }

  @Override
  public String name(int column) {
    return names(new int[] {column}).get(0);
  }

  @Override
  public List<String> names(int[] columns) {
    int[] unknown = IntStream.of(columns).filter(column -> !known.containsKey(column)).toArray();
    List<String> fetched =
        dictionary.names(IntStream.of(unknown).map(column -> first + column).toArray());
    IntStream.range(0, unknown.length).forEach(i -> known.put(unknown[i], fetched.get(i)));
    return IntStream.of(columns).mapToObj(known::get).toList();
  }

  @Override
  public int[] indices(List<String> names) {
    return IntStream.of(dictionary.columns(names))
        .map(column -> column < 0 ? -1 : column - first)
        .toArray();
  }

  @Override
  public int count() {
    return dictionary.span().size();
  }
}
