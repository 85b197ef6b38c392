package sparksmop.internal.run;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import sparksmop.internal.io.names.ColumnNames;
import sparksmop.internal.io.names.ListedNames;
import sparksmop.internal.io.source.Encoding;
import sparksmop.internal.io.source.Label;

/**
 * The names that a program gives to the entries of its vectors. Entries with none are known by
 * their numbers from 1, as in a LIBSVM file.
 *
 * @param lookUp gives those of these columns that have a name
 */
public record GivenNames(int count, Function<int[], Map<Integer, String>> lookUp, Encoding encoding)
    implements ColumnNames {
  public static GivenNames numbered(int count, List<Label> labels) {
    return new GivenNames(count, columns -> Map.of(), Encoding.of(labels, false));
  }

  @Override
  public String name(int column) {
    return names(new int[] {column}).get(0);
  }

  @Override
  public List<String> names(int[] columns) {
    Map<Integer, String> given = lookUp.apply(columns);
    return Arrays.stream(columns)
        .mapToObj(column -> given.getOrDefault(column, Integer.toString(column + 1)))
        .toList();
  }

  @Override
  public int[] indices(List<String> names) {
    return new ListedNames(names(IntStream.range(0, count).toArray())).indices(names);
  }

  @Override
  public Encoding encoding(int[] used) {
    return encoding;
  }
}
