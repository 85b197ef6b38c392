package sparksmop.internal.phrase;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.Serializable;
import java.nio.ByteBuffer;
import java.nio.IntBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;
import sparksmop.InvalidInputException;

/**
 * The distinct phrases in one range of hashes. They are ranked by their kind, their hash and then
 * their bytes, and all shards' phrases of one kind are neighbours in the matrix. So a phrase's
 * column does not depend on how the rows or the hashes were divided.
 */
public final class DictionaryShard implements Serializable {
  private static final long serialVersionUID = 1L;

  /** The phrases' bytes in the order of their ranks, and where each starts. */
  private final byte[] text;

  private final int[] starts;

  /** The rank of each kind's first phrase, and last the number of phrases. */
  private final int[] kindStarts;

  private final ArrayList<Answer> answers = new ArrayList<>();

  /** For one request: where it came from, and the rank of each of its phrases, or −1 for none. */
  private static final class Answer implements Serializable {
    private static final long serialVersionUID = 1L;

    final int partition;
    final long block;
    final int[] ranks;

    Answer(int count, int partition, long block) {
      this.partition = partition;
      this.block = block;
      ranks = new int[count];
    }
  }

  /**
   * From the requests of the {@link CountedBlock}s. Leaves out the phrases that have fewer
   * documents than the least.
   */
  public DictionaryShard(List<byte[]> requests, int kinds, int leastDocuments) {
    ByteBuffer all =
        ByteBuffer.allocate(
            Math.toIntExact(requests.stream().mapToLong(request -> request.length).sum()));
    requests.forEach(request -> all.put(request));
    all.flip();
    int asked = requests.stream().mapToInt(request -> ByteBuffer.wrap(request).getInt()).sum();
    PhraseTable table = new PhraseTable(asked / 2);
    while (all.hasRemaining()) {
      Answer answer = new Answer(all.getInt(), all.getInt(), all.getLong());
      Arrays.setAll(answer.ranks, place -> read(all, all.array(), table));
      answers.add(answer);
    }
    kindStarts = new int[kinds + 1];
    int[] order = ranked(table, all.array(), leastDocuments);
    int[] ranks = new int[table.size()];
    Arrays.fill(ranks, -1);
    starts = new int[order.length + 1];
    for (int rank = 0; rank < order.length; rank++) {
      ranks[order[rank]] = rank;
      starts[rank + 1] = starts[rank] + table.length(order[rank]);
    }
    text = new byte[starts[order.length]];
    for (int rank = 0; rank < order.length; rank++) {
      all.get(table.start(order[rank]), text, starts[rank], starts[rank + 1] - starts[rank]);
    }
    answers.forEach(answer -> Arrays.setAll(answer.ranks, place -> ranks[answer.ranks[place]]));
  }

  /**
   * A number for a text column and a phrase's length. Short phrases come first, so that of several
   * with the same documents, the solver takes a shortest.
   */
  public static int kind(int text, int tokens, int ngrams) {
    return text * ngrams + tokens - 1;
  }

  private static int read(ByteBuffer request, byte[] bytes, PhraseTable table) {
    int kind = request.getInt();
    int hash = request.getInt();
    int documents = request.getInt();
    int length = request.getInt();
    int phrase = table.add(bytes, request.position(), length, kind, hash);
    table.addDocuments(phrase, documents);
    request.position(request.position() + length);
    return phrase;
  }

  /** The table's phrases that are kept, by rank. It also fills kindStarts. */
  private int[] ranked(PhraseTable table, byte[] bytes, int leastDocuments) {
    int[] kept =
        IntStream.range(0, table.size())
            .filter(phrase -> table.documents(phrase) >= leastDocuments)
            .toArray();
    IntStream.of(kept).forEach(phrase -> kindStarts[table.kind(phrase) + 1]++);
    Arrays.parallelPrefix(kindStarts, Integer::sum);
    long[] keys = new long[kept.length];
    int[] next = kindStarts.clone();
    for (int phrase : kept) {
      keys[next[table.kind(phrase)]++] = (long) table.hash(phrase) << Integer.SIZE | phrase;
    }
    for (int kind = 0; kind + 1 < kindStarts.length; kind++) {
      Arrays.sort(keys, kindStarts[kind], kindStarts[kind + 1]);
      orderCollisions(keys, kindStarts[kind], kindStarts[kind + 1], table, bytes);
    }
    return LongStream.of(keys).mapToInt(key -> (int) key).toArray();
  }

  /** Sorts the rare neighbours that have the same hash by their bytes. */
  private static void orderCollisions(
      long[] keys, int from, int to, PhraseTable table, byte[] bytes) {
    for (int next = from + 1; next < to; next++) {
      for (int at = next; at > from && (keys[at] ^ keys[at - 1]) >> Integer.SIZE == 0; at--) {
        int own = (int) keys[at];
        int other = (int) keys[at - 1];
        if (Arrays.compare(
                bytes,
                table.start(own),
                table.end(own),
                bytes,
                table.start(other),
                table.end(other))
            < 0) {
          ArrayUtils.swap(keys, at, at - 1);
        }
      }
    }
  }

  /** How many phrases of each kind it has. */
  public int[] counts() {
    return IntStream.range(1, kindStarts.length)
        .map(kind -> kindStarts[kind] - kindStarts[kind - 1])
        .toArray();
  }

  /**
   * Each with the partition that asked. An answer is the block's key, this shard's number, and a
   * column for each phrase of the request.
   *
   * @param firsts the column of this shard's first phrase of each kind
   */
  public Stream<Map.Entry<Integer, byte[]>> answers(int shard, int[] firsts) {
    int[] columns = new int[starts.length - 1];
    for (int kind = 0; kind < firsts.length; kind++) {
      for (int rank = kindStarts[kind]; rank < kindStarts[kind + 1]; rank++) {
        columns[rank] = firsts[kind] + rank - kindStarts[kind];
      }
    }
    return answers.stream()
        .map(
            answer -> {
              ByteBuffer bytes =
                  ByteBuffer.allocate(Long.BYTES + Integer.BYTES * (1 + answer.ranks.length));
              bytes.putLong(answer.block).putInt(shard);
              for (int rank : answer.ranks) {
                bytes.putInt(rank < 0 ? -1 : columns[rank]);
              }
              return Map.entry(answer.partition, bytes.array());
            });
  }

  /** The phrase at this place among those of its kind. */
  public String phrase(int kind, int place) {
    int rank = kindStarts[kind] + place;
    return new String(text, starts[rank], starts[rank + 1] - starts[rank], UTF_8);
  }

  /** The inverse of {@link #phrase}; −1 where it has none such. */
  public int place(int kind, String phrase) {
    byte[] bytes = phrase.getBytes(UTF_8);
    int hash = hash(bytes, 0, bytes.length);
    int low = kindStarts[kind];
    for (int high = kindStarts[kind + 1] - 1; low <= high; ) {
      int rank = (low + high) >>> 1;
      int order = Integer.compare(hash(text, starts[rank], starts[rank + 1]), hash);
      order =
          order != 0
              ? order
              : Arrays.compare(text, starts[rank], starts[rank + 1], bytes, 0, bytes.length);
      if (order == 0) {
        return rank - kindStarts[kind];
      }
      low = order < 0 ? rank + 1 : low;
      high = order > 0 ? rank - 1 : high;
    }
    return -1;
  }

  private static int hash(byte[] bytes, int from, int to) {
    return PhraseTable.hashOf(PhraseTable.extend(PhraseTable.EMPTY, bytes, from, to));
  }

  /**
   * Replaces the shards' {@link #counts} by their first columns, and returns the end of the last.
   */
  public static int toColumns(int[][] counts, int from) {
    long next = from;
    for (int kind = 0; kind < counts[0].length; kind++) {
      for (int[] shard : counts) {
        next += shard[kind];
        shard[kind] = (int) (next - shard[kind]);
      }
    }
    if (next > Integer.MAX_VALUE) {
      throw new InvalidInputException(
          "the text has more than %s phrases, the limit. Take shorter phrases, or ask for more documents of each"
              .formatted(Integer.MAX_VALUE));
    }
    return (int) next;
  }

  /** The {@link #answers} of so many shards, by the key of their block. */
  public static Map<Long, IntBuffer[]> byBlock(Iterator<byte[]> answers, int shards) {
    Map<Long, IntBuffer[]> byBlock = new HashMap<>();
    answers.forEachRemaining(
        bytes -> {
          ByteBuffer answer = ByteBuffer.wrap(bytes);
          byBlock
                  .computeIfAbsent(answer.getLong(), block -> new IntBuffer[shards])[
                  answer.getInt()] =
              answer.asIntBuffer();
        });
    return byBlock;
  }

  /** The names of those of these ascending columns that it has. */
  public Map<Integer, String> names(int[] firsts, int[] columns, TextColumns texts) {
    Map<Integer, String> names = new HashMap<>();
    int[] counts = counts();
    for (int kind = 0; kind < firsts.length; kind++) {
      int found = Arrays.binarySearch(columns, firsts[kind]);
      for (int at = found < 0 ? -found - 1 : found;
          at < columns.length && columns[at] - firsts[kind] < counts[kind];
          at++) {
        names.put(
            columns[at],
            texts.prefix(kind / texts.phrasing().ngrams())
                + phrase(kind, columns[at] - firsts[kind]));
      }
    }
    return names;
  }
}
