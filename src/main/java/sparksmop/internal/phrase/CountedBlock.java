package sparksmop.internal.phrase;

import java.io.Serializable;
import java.nio.ByteBuffer;
import java.nio.IntBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import sparksmop.internal.matrix.rows.RowBlock;
import sparksmop.internal.matrix.rows.RowBlockBuilder;
import sparksmop.internal.matrix.rows.RowSummary;

/**
 * Rows whose phrases are counted, but have no columns yet. The block asks each {@link
 * DictionaryShard} for those of its share, naming a phrase once however many rows have it.
 *
 * <p>A request is the number of phrases, the block's partition and its key, and then for each
 * phrase its kind, hash, documents, length and bytes. Not a record, which Spark's Kryo cannot
 * write.
 */
public final class CountedBlock implements Serializable {
  private static final int REQUEST_HEADER = 2 * Integer.BYTES + Long.BYTES;
  private static final int PHRASE_HEADER = 4 * Integer.BYTES;

  private static final long serialVersionUID = 1L;

  /** About so many characters of English give one more distinct phrase of each length. */
  private static final int CHARACTERS_A_PHRASE = 8;

  private final RowBlock rows;
  private final byte[] text;
  private final PhraseTable phrases;
  private final int[] entries;
  private final int[] ends;
  private final long key;

  /** The place tells this block from all others of its input. */
  public CountedBlock(Documents documents, Phrasing phrasing, long place) {
    rows = documents.rows();
    int characters = documents.texts().stream().mapToInt(String::length).sum();
    PhraseCounter counter =
        new PhraseCounter(phrasing, characters / CHARACTERS_A_PHRASE * phrasing.ngrams());
    ends = new int[rows.rows()];
    Arrays.setAll(ends, row -> counter.addRow(documents.ofRow(row)));
    text = Arrays.copyOf(counter.tokenizer.bytes(), counter.tokenizer.length());
    entries = counter.entries();
    phrases = counter.table;
    phrases.seal();
    long hash = place;
    for (int phrase = 0; phrase < phrases.size(); phrase++) {
      hash =
          RowSummary.mix(hash)
              + phrases.hash(phrase)
              + ((long) phrases.kind(phrase) << Integer.SIZE);
    }
    key = hash;
  }

  /**
   * Matches answers to this block. If Spark makes the block again from other rows, the key differs.
   */
  public long key() {
    return key;
  }

  /** The number of columns beside the phrases. */
  public int width() {
    return rows.width();
  }

  /** The size of all its requests. */
  public long requestBytes() {
    return requestSizes(1)[0];
  }

  private int[] requestSizes(int shards) {
    int[] sizes = new int[shards];
    Arrays.fill(sizes, REQUEST_HEADER);
    for (int phrase = 0; phrase < phrases.size(); phrase++) {
      sizes[PhraseTable.shardOf(phrases.hash(phrase), shards)] +=
          PHRASE_HEADER + phrases.length(phrase);
    }
    return sizes;
  }

  /** One for each of so many shards. */
  public List<byte[]> requests(int shards, int partition) {
    ByteBuffer[] requests =
        IntStream.of(requestSizes(shards))
            .mapToObj(size -> ByteBuffer.allocate(size).position(REQUEST_HEADER))
            .toArray(ByteBuffer[]::new);
    int[] counts = new int[shards];
    for (int phrase = 0; phrase < phrases.size(); phrase++) {
      int shard = PhraseTable.shardOf(phrases.hash(phrase), shards);
      counts[shard]++;
      write(phrase, requests[shard]);
    }
    return IntStream.range(0, shards)
        .mapToObj(
            shard ->
                requests[shard]
                    .rewind()
                    .putInt(counts[shard])
                    .putInt(partition)
                    .putLong(key)
                    .array())
        .toList();
  }

  private void write(int phrase, ByteBuffer request) {
    request
        .putInt(phrases.kind(phrase))
        .putInt(phrases.hash(phrase))
        .putInt(phrases.documents(phrase))
        .putInt(phrases.length(phrase))
        .put(text, phrases.start(phrase), phrases.length(phrase));
  }

  /**
   * The rows with their phrases.
   *
   * @param answers from each shard, the column of each phrase of its request, or −1 for none
   */
  public RowBlock encoded(IntBuffer[] answers, Phrasing phrasing, int width) {
    int[] columns = new int[phrases.size()];
    Arrays.setAll(
        columns,
        phrase -> answers[PhraseTable.shardOf(phrases.hash(phrase), answers.length)].get());
    RowBlockBuilder encoded = new RowBlockBuilder(width);
    for (int row = 0; row < ends.length; row++) {
      encoded.addAll(rows, row, 0);
      for (long entry : inOrder(row, columns)) {
        if (entry >= 0) {
          encoded.add((int) (entry >> Integer.SIZE), phrasing.cell((int) entry));
        }
      }
      encoded.facts().copy(rows.facts(), row);
      encoded.endRow();
    }
    return encoded.build(width);
  }

  /** A row's columns, ascending, each with its count in the low half. */
  private long[] inOrder(int row, int[] columns) {
    int first = row == 0 ? 0 : ends[row - 1];
    long[] sorted = new long[ends[row] - first];
    for (int k = 0; k < sorted.length; k++) {
      sorted[k] =
          (long) columns[entries[2 * (first + k)]] << Integer.SIZE | entries[2 * (first + k) + 1];
    }
    Arrays.sort(sorted);
    return sorted;
  }
}
