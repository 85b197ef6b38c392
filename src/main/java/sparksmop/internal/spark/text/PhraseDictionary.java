package sparksmop.internal.spark.text;

import java.nio.IntBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.IntSummaryStatistics;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.function.Function2;
import org.apache.spark.storage.StorageLevel;
import scala.Tuple2;
import sparksmop.InvalidInputException;
import sparksmop.internal.matrix.PhraseSpan;
import sparksmop.internal.matrix.rows.RowBlock;
import sparksmop.internal.phrase.CountedBlock;
import sparksmop.internal.phrase.DictionaryShard;
import sparksmop.internal.phrase.Documents;
import sparksmop.internal.phrase.Phrasing;
import sparksmop.internal.phrase.TextColumns;
import sparksmop.internal.phrase.TextFitting;
import sparksmop.internal.spark.Rows;
import sparksmop.internal.spark.job.Cleanup;
import sparksmop.internal.spark.job.Iterators;
import sparksmop.internal.spark.job.SparkFailures;

/**
 * Gives every distinct phrase of an input a column, after the input's other columns.
 *
 * <pre>
 * each block of rows counts its own phrases                       CountedBlock
 * one shuffle takes them to shards, which rank them               DictionaryShard
 * the driver adds up the shards' sizes, which turns ranks into columns
 * a second shuffle takes the columns back to the blocks
 * </pre>
 */
@SuppressWarnings("serial") // javac takes any package named internal for one of the JDK's.
public final class PhraseDictionary implements AutoCloseable {
  /** A shard is built in memory, which takes about four times its requests. */
  private static final double MOST_SHARD_BYTES = 1 << 24;

  /** A smaller shard is built sooner than a task starts. */
  private static final double FEWEST_SHARD_BYTES = 1 << 20;

  private final TextColumns texts;
  private final JavaRDD<CountedBlock> counted;
  private final JavaRDD<DictionaryShard> shards;
  private final PhraseSpan span;

  /** By shard and kind, the column of its first phrase. */
  private final int[][] firsts;

  /** Reads the input once. Nothing stays cached if that throws. */
  public static PhraseDictionary of(
      JavaRDD<Documents> input, List<String> columns, TextFitting fitting) {
    Phrasing phrasing = fitting.phrasing();
    JavaRDD<CountedBlock> counted =
        input
            .mapPartitionsWithIndex(
                (partition, blocks) -> count(partition, blocks, phrasing), false)
            .setName("SMOP counted phrases")
            .persist(StorageLevel.MEMORY_AND_DISK());
    try {
      return SparkFailures.unwrapping(
          () -> new PhraseDictionary(counted, new TextColumns(columns, phrasing), fitting));
    } catch (Throwable failure) {
      Cleanup.release(counted.rdd());
      throw failure;
    }
  }

  private PhraseDictionary(JavaRDD<CountedBlock> counted, TextColumns texts, TextFitting fitting) {
    this.counted = counted;
    this.texts = texts;
    List<long[]> sizes =
        counted.map(block -> new long[] {block.width(), block.requestBytes()}).collect();
    IntSummaryStatistics widths =
        sizes.stream().mapToInt(size -> (int) size[0]).summaryStatistics();
    Rows.requireOneWidth(widths);
    int count = shardCount(sizes.stream().mapToLong(size -> size[1]).sum());
    int kinds = texts.columns().size() * texts.phrasing().ngrams();
    int leastDocuments = fitting.leastDocuments();
    shards =
        Shuffle.of(
                counted.mapPartitionsWithIndex(
                    (partition, blocks) -> requests(partition, blocks, count), false),
                count)
            .mapPartitions(
                requests ->
                    List.of(
                            new DictionaryShard(
                                Iterators.stream(requests).toList(), kinds, leastDocuments))
                        .iterator())
            .setName("SMOP dictionary")
            .persist(StorageLevel.MEMORY_AND_DISK());
    try {
      firsts = shards.map(DictionaryShard::counts).collect().toArray(int[][]::new);
      int from = Math.max(0, widths.getMax());
      span = new PhraseSpan(from, DictionaryShard.toColumns(firsts, from), fitting.standardized());
    } catch (Throwable failure) {
      Cleanup.release(shards.rdd());
      throw failure;
    }
  }

  private static Iterator<CountedBlock> count(
      int partition, Iterator<Documents> blocks, Phrasing phrasing) {
    long[] place = {(long) partition << Integer.SIZE};
    return Iterators.stream(blocks)
        .map(block -> new CountedBlock(block, phrasing, place[0]++))
        .iterator();
  }

  private int shardCount(long bytes) {
    int cores = counted.context().defaultParallelism();
    double needed = cores * Math.ceil((double) bytes / MOST_SHARD_BYTES / cores);
    return (int) Math.max(1, Math.min(needed, (double) bytes / FEWEST_SHARD_BYTES));
  }

  /** Each is keyed by its shard. */
  private static Iterator<Tuple2<Integer, byte[]>> requests(
      int partition, Iterator<CountedBlock> blocks, int shards) {
    return Iterators.stream(blocks)
        .flatMap(
            block -> {
              List<byte[]> requests = block.requests(shards, partition);
              return IntStream.range(0, shards)
                  .mapToObj(shard -> new Tuple2<>(shard, requests.get(shard)));
            })
        .iterator();
  }

  public TextColumns texts() {
    return texts;
  }

  public PhraseSpan span() {
    return span;
  }

  /** The input's rows, with their phrases. */
  public JavaRDD<RowBlock> blocks() {
    int[][] byShard = firsts;
    Phrasing phrasing = texts.phrasing();
    int width = span.to();
    JavaRDD<byte[]> answers =
        Shuffle.of(
            shards.mapPartitionsWithIndex(
                (shard, own) ->
                    own.next()
                        .answers(shard, byShard[shard])
                        .map(answer -> new Tuple2<>(answer.getKey(), answer.getValue()))
                        .iterator(),
                false),
            counted.getNumPartitions());
    return counted.zipPartitions(
        answers, (blocks, own) -> encode(blocks, own, byShard.length, phrasing, width));
  }

  private static Iterator<RowBlock> encode(
      Iterator<CountedBlock> blocks,
      Iterator<byte[]> answers,
      int shards,
      Phrasing phrasing,
      int width) {
    Map<Long, IntBuffer[]> byBlock = DictionaryShard.byBlock(answers, shards);
    return Iterators.stream(blocks)
        .map(
            block -> {
              IntBuffer[] own = byBlock.remove(block.key());
              if (own == null || Arrays.asList(own).contains(null)) {
                throw new InvalidInputException(
                    "the text had to be read again after a failure, and its rows came in another order. Write the data to a table or to files, and fit those");
              }
              return block.encoded(own, phrasing, width);
            })
        .iterator();
  }

  /** What all shards find, each given its first columns. */
  private <K, V> Map<K, V> ask(Function2<DictionaryShard, int[], Iterator<Tuple2<K, V>>> find) {
    int[][] byShard = firsts;
    return shards
        .mapPartitionsWithIndex((shard, own) -> find.call(own.next(), byShard[shard]), false)
        .collect()
        .stream()
        .collect(Collectors.toMap(Tuple2::_1, Tuple2::_2));
  }

  /** The names of these columns of the {@link #span}. It takes a job. */
  public List<String> names(int[] columns) {
    if (columns.length == 0) {
      return List.of();
    }
    int[] ascending = IntStream.of(columns).distinct().sorted().toArray();
    TextColumns own = texts;
    Map<Integer, String> names =
        ask(
            (shard, first) ->
                shard.names(first, ascending, own).entrySet().stream()
                    .map(name -> new Tuple2<>(name.getKey(), name.getValue()))
                    .iterator());
    return IntStream.of(columns).mapToObj(names::get).toList();
  }

  /** The column of each name, or −1. It takes a job if any may be a phrase's. */
  public int[] columns(List<String> names) {
    TextColumns own = texts;
    List<String> asked =
        new ArrayList<>(names.stream().filter(name -> own.textOf(name) >= 0).toList());
    Map<String, Integer> columns =
        asked.isEmpty() ? Map.of() : ask((shard, first) -> columns(shard, first, asked, own));
    return names.stream().mapToInt(name -> columns.getOrDefault(name, -1)).toArray();
  }

  private static Iterator<Tuple2<String, Integer>> columns(
      DictionaryShard shard, int[] firsts, List<String> names, TextColumns texts) {
    List<Tuple2<String, Integer>> columns = new ArrayList<>();
    int ngrams = texts.phrasing().ngrams();
    for (String name : names) {
      int text = texts.textOf(name);
      for (int tokens = 1; tokens <= ngrams; tokens++) {
        int kind = DictionaryShard.kind(text, tokens, ngrams);
        int place = shard.place(kind, name.substring(texts.prefix(text).length()));
        if (place >= 0) {
          columns.add(new Tuple2<>(name, firsts[kind] + place));
        }
      }
    }
    return columns.iterator();
  }

  /** Frees what only the {@link #blocks} need. They can still be computed, by reading again. */
  public void releaseRows() {
    Cleanup.release(counted.rdd());
  }

  @Override
  public void close() {
    releaseRows();
    Cleanup.release(shards.rdd());
  }
}
