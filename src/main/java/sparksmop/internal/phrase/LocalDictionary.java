package sparksmop.internal.phrase;

import java.nio.IntBuffer;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import sparksmop.internal.matrix.PhraseSpan;
import sparksmop.internal.matrix.rows.RowBlock;

/** Gives every distinct phrase of one text column a column, within one process. */
public final class LocalDictionary {
  private final TextColumns texts;
  private final List<CountedBlock> counted;
  private final DictionaryShard shard;
  private final PhraseSpan span;

  /** By kind, the column of its first phrase. */
  private final int[] firsts;

  public LocalDictionary(List<Documents> blocks, TextColumns texts, TextFitting fitting) {
    this.texts = texts;
    counted =
        IntStream.range(0, blocks.size())
            .parallel()
            .mapToObj(place -> new CountedBlock(blocks.get(place), texts.phrasing(), place))
            .toList();
    shard =
        new DictionaryShard(
            counted.stream().map(block -> block.requests(1, 0).get(0)).toList(),
            texts.phrasing().ngrams(),
            fitting.leastDocuments());
    int from = counted.stream().mapToInt(CountedBlock::width).max().orElse(0);
    firsts = shard.counts();
    span =
        new PhraseSpan(
            from, DictionaryShard.toColumns(new int[][] {firsts}, from), fitting.standardized());
  }

  public PhraseSpan span() {
    return span;
  }

  /** The rows, with their phrases. */
  public List<RowBlock> blocks() {
    Map<Long, IntBuffer[]> answers =
        DictionaryShard.byBlock(shard.answers(0, firsts).map(Map.Entry::getValue).iterator(), 1);
    return counted.stream()
        .map(
            block ->
                block.encoded(
                    Objects.requireNonNull(answers.get(block.key())), texts.phrasing(), span.to()))
        .toList();
  }

  /** Of these columns of the {@link #span}. */
  public List<String> names(int[] columns) {
    Map<Integer, String> names =
        shard.names(firsts, IntStream.of(columns).distinct().sorted().toArray(), texts);
    return IntStream.of(columns).mapToObj(names::get).toList();
  }
}
