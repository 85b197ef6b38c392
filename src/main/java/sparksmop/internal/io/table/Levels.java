package sparksmop.internal.io.table;

import static sparksmop.internal.cell.BadValue.quote;
import static sparksmop.internal.io.table.RowsWithLevels.NO_LEVEL;

import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.spark.HashPartitioner;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.broadcast.Broadcast;
import scala.Tuple2;
import sparksmop.InvalidInputException;
import sparksmop.internal.cell.BadValue;
import sparksmop.internal.cell.LevelName;
import sparksmop.internal.io.file.Storage;
import sparksmop.internal.io.names.ColumnNames;
import sparksmop.internal.io.names.ListedNames;
import sparksmop.internal.io.source.Encoding;
import sparksmop.internal.io.source.KeyNames;
import sparksmop.internal.io.source.Reading;
import sparksmop.internal.phrase.Documents;
import sparksmop.internal.spark.job.Iterators;

/**
 * The indicators of a table's categorical fields, numbered in the order of their names. A few are
 * broadcast. Many stay on the executors, where each partition is sent those that its rows need.
 */
@SuppressWarnings("serial") // javac takes any package named internal for one of the JDK's.
final class Levels {
  static final int MOST_BROADCAST = 50_000;

  /** Text with more than this many levels for each cell names the rows, or is free text. */
  private static final double NEARLY_ALL = 0.9;

  /** Fewer levels than this may be rare ones, among missing cells. */
  private static final int FEW = 50;

  /** Colour codes, tags, emphasis, spacing, and a mark that ends a sentence. Not the sign of A+. */
  private static final Pattern DECORATION =
      Pattern.compile("\\e\\[[\\d;]*m|</?\\p{Alpha}+>|[*_`'\"\\s\\h\\p{Cf}]|[.,;:!]$");

  private final Reading reading;
  private final JavaPairRDD<Tuple2<Integer, String>, Long> cellsPerLevel;
  private final List<Selection.Category> all;

  /** For each field: its levels, its cells, and its missing cells. */
  private final Map<Integer, long[]> counts;

  /** Reads the table once. */
  Levels(Reading reading, Table table, Selection selection) {
    this.reading = reading;
    this.all = selection.categories();
    List<Selection.Category> categories = all;
    cellsPerLevel =
        selection
            .read(table, false)
            .flatMapToPair(block -> tally(block, categories.size()))
            .reduceByKey(Long::sum);
    counts =
        cellsPerLevel
            .mapToPair(
                level -> {
                  String missing =
                      Encoding.prefix(categories.get(level._1()._1()).name())
                          + LevelName.MISSING_LEVEL;
                  long cells = level._2();
                  return new Tuple2<>(
                      categories.get(level._1()._1()).field(),
                      new long[] {1, cells, level._1()._2().equals(missing) ? cells : 0});
                })
            .reduceByKeyLocally((a, b) -> new long[] {a[0] + b[0], a[1] + b[1], a[2] + b[2]});
  }

  long count(int field) {
    return counts(field)[0];
  }

  boolean differsInNearlyEveryRow(int field) {
    long[] own = counts(field);
    return own[0] > NEARLY_ALL * (double) (own[0] < FEW ? own[1] : own[1] - own[2]);
  }

  /** Rows with their indicators, and the names of those. */
  record Encoded(
      JavaRDD<Documents> blocks, ColumnNames names, Map<String, ColumnNames.Span> spans) {}

  /** Puts the indicators of a selection's categories after its numbers. */
  Encoded encode(Table table, Selection selection, boolean inOrder) {
    int first = selection.width();
    Map<String, ColumnNames.Span> spans = spans(selection.categories(), first);
    int width = spans.values().stream().mapToInt(ColumnNames.Span::to).max().orElse(first);
    BitSet kept = new BitSet();
    IntStream.range(0, all.size())
        .filter(i -> spans.containsKey(all.get(i).name()))
        .forEach(kept::set);
    JavaRDD<String> names =
        cellsPerLevel.keys().filter(level -> kept.get(level._1())).map(Tuple2::_2);
    JavaRDD<RowsWithLevels> rows = selection.read(table, inOrder);
    if (width - first <= MOST_BROADCAST) {
      List<String> sorted = names.collect().stream().sorted().toList();
      noteSpellings(sorted);
      Map<String, Integer> columns = new HashMap<>();
      sorted.forEach(name -> columns.put(name, first + columns.size()));
      Broadcast<Map<String, Integer>> shared = reading.share(columns);
      String input = table.header().owner();
      return new Encoded(
          rows.map(block -> encodeAll(block, shared.value(), width, input)),
          new ListedNames(sorted),
          spans);
    }
    JavaPairRDD<String, Long> numbered =
        names.sortBy(name -> name, true, names.getNumPartitions()).zipWithIndex();
    return new Encoded(
        joined(rows, numbered, first, width, table.header().owner()),
        new KeyNames(numbered, width - first),
        spans);
  }

  private void noteSpellings(List<String> names) {
    Map<String, String> firsts = new HashMap<>();
    Set<String> alike = new LinkedHashSet<>();
    for (String name : names) {
      String first = firsts.putIfAbsent(Header.fold(DECORATION.matcher(name).replaceAll("")), name);
      if (first != null) {
        alike.addAll(List.of(first, name));
      }
    }
    if (!alike.isEmpty()) {
      reading.note(
          "levels that differ from another only in letter case, spacing or punctuation are kept apart: "
              + BadValue.listed(List.copyOf(alike)));
    }
  }

  private long[] counts(int field) {
    return counts.getOrDefault(field, new long[3]);
  }

  private Map<String, ColumnNames.Span> spans(List<Selection.Category> categories, int first) {
    Map<String, ColumnNames.Span> spans = new LinkedHashMap<>();
    int next = first;
    for (Selection.Category category :
        categories.stream().sorted(Comparator.comparing(c -> Encoding.prefix(c.name()))).toList()) {
      long end = next + count(category.field());
      if (end > Integer.MAX_VALUE) {
        throw new InvalidInputException(
            "the levels of %s make more than %s columns, the limit. Leave it out with --ignore-columns"
                .formatted(quote(category.name()), Integer.MAX_VALUE));
      }
      spans.put(category.name(), new ColumnNames.Span(next, (int) end));
      next = (int) end;
    }
    return spans;
  }

  private static Iterator<Tuple2<Tuple2<Integer, String>, Long>> tally(
      RowsWithLevels block, int categories) {
    List<String> names = block.indicators();
    return IntStream.range(0, names.size())
        .filter(at -> !names.get(at).equals(NO_LEVEL))
        .mapToObj(at -> new Tuple2<>(new Tuple2<>(at % categories, names.get(at)), 1L))
        .iterator();
  }

  private static JavaRDD<Documents> joined(
      JavaRDD<RowsWithLevels> rows,
      JavaPairRDD<String, Long> numbered,
      int first,
      int width,
      String input) {
    JavaPairRDD<String, Integer> requests =
        JavaPairRDD.fromJavaRDD(rows.mapPartitionsWithIndex(Levels::requests, false));
    // The hash of a partition's number is that number.
    JavaRDD<Tuple2<String, Integer>> answers =
        requests
            .join(numbered)
            .mapToPair(
                match ->
                    new Tuple2<>(
                        match._2()._1(),
                        new Tuple2<>(match._1(), first + match._2()._2().intValue())))
            .partitionBy(new HashPartitioner(rows.getNumPartitions()))
            .values();
    return rows.zipPartitions(
        answers,
        (blocks, levels) -> {
          Map<String, Integer> columns = new HashMap<>();
          levels.forEachRemaining(level -> columns.put(level._1(), level._2()));
          return Iterators.stream(blocks)
              .map(block -> encodeAll(block, columns, width, input))
              .iterator();
        });
  }

  private static Iterator<Tuple2<String, Integer>> requests(
      Integer partition, Iterator<RowsWithLevels> blocks) {
    Set<String> names = new HashSet<>();
    blocks.forEachRemaining(block -> names.addAll(block.indicators()));
    return names.stream().map(name -> new Tuple2<>(name, partition)).iterator();
  }

  private static Documents encodeAll(
      RowsWithLevels block, Map<String, Integer> columns, int width, String input) {
    if (!block.indicators().stream()
        .allMatch(name -> columns.containsKey(name) || name.equals(NO_LEVEL))) {
      throw Storage.changed(input);
    }
    return block.encoded(columns, width);
  }
}
