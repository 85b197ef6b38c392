package sparksmop.internal.io.source;

import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.spark.api.java.JavaPairRDD;
import scala.Tuple2;
import sparksmop.internal.io.names.ColumnNames;

/** Names that stay on the executors, and are fetched as they are asked for. */
public final class KeyNames implements ColumnNames {
  private static final int MOST_FETCHED_AT_ONCE = 100_000;

  private final JavaPairRDD<String, Long> numbered;
  private final int count;
  private final Map<Integer, String> known = new HashMap<>();

  public KeyNames(JavaPairRDD<String, Long> numbered, int count) {
    this.numbered = numbered;
    this.count = count;
  }

  @Override
  public String name(int column) {
    return names(new int[] {column}).get(0);
  }

  @Override
  public List<String> names(int[] columns) {
    Set<Long> unknown =
        Arrays.stream(columns)
            .filter(column -> !known.containsKey(column))
            .mapToObj(column -> (long) column)
            .collect(Collectors.toSet());
    if (!unknown.isEmpty()) {
      JavaPairRDD<String, Long> fetched =
          count <= MOST_FETCHED_AT_ONCE ? numbered : numbered.filter(k -> unknown.contains(k._2()));
      fetched.collect().forEach(key -> known.put(key._2().intValue(), key._1()));
    }
    return Arrays.stream(columns).mapToObj(c -> Objects.requireNonNull(known.get(c))).toList();
  }

  @Override
  public int[] indices(List<String> names) {
    Set<String> asked = new HashSet<>(names);
    Map<String, Long> found =
        numbered.filter(key -> asked.contains(key._1())).collect().stream()
            .collect(Collectors.toMap(Tuple2::_1, Tuple2::_2));
    return names.stream().mapToInt(name -> found.getOrDefault(name, -1L).intValue()).toArray();
  }

  @Override
  public int count() {
    return count;
  }
}
