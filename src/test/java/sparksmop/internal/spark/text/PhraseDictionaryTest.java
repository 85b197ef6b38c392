package sparksmop.internal.spark.text;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import sparksmop.internal.matrix.rows.RowBlock;
import sparksmop.internal.phrase.Documents;
import sparksmop.internal.phrase.Phrasing;
import sparksmop.internal.phrase.TextFitting;
import sparksmop.testing.TestSpark;

class PhraseDictionaryTest {
  private static final Phrasing TRIPLES = Phrasing.of("words", 3, "count");

  /** They have about 300,000 phrases of three words, among which some ten pairs share a hash. */
  private static final List<String> DOCUMENTS = documents();

  private static List<String> documents() {
    Random random = new Random(1);
    return Stream.generate(
            () ->
                random
                    .ints(random.nextInt(600), 1, 3000)
                    .mapToObj(top -> "w" + random.nextInt(top))
                    .collect(Collectors.joining(" ")))
        .limit(1000)
        .toList();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void everyPhraseHasAColumnOfItsOwn(int leastDocuments) {
    List<Map<String, Double>> expected =
        DOCUMENTS.stream().map(PhraseDictionaryTest::counts).toList();
    Map<String, Long> documents =
        expected.stream()
            .flatMap(row -> row.keySet().stream())
            .collect(Collectors.groupingBy(name -> name, Collectors.counting()));
    documents.values().removeIf(count -> count < leastDocuments);
    expected.forEach(row -> row.keySet().retainAll(documents.keySet()));
    try (PhraseDictionary dictionary = dictionary(DOCUMENTS, 5, leastDocuments)) {
      assertEquals(documents.size(), dictionary.span().to());
      int[] all = IntStream.range(0, documents.size()).toArray();
      List<String> names = dictionary.names(all);
      assertArrayEquals(all, dictionary.columns(names));
      assertArrayEquals(new int[] {-1, -1}, dictionary.columns(List.of("t:absent", "w1")));
      List<Map<String, Double>> found = new ArrayList<>();
      for (RowBlock block : dictionary.blocks().collect()) {
        for (int row = 0; row < block.rows(); row++) {
          found.add(
              IntStream.range(block.starts()[row], block.starts()[row + 1])
                  .boxed()
                  .collect(
                      Collectors.toMap(
                          k -> names.get(block.columns()[k]), k -> block.values()[k])));
        }
      }
      assertEquals(expected, found);
    }
    assertTrue(
        TestSpark.context().getPersistentRDDs().values().stream()
            .noneMatch(rdd -> String.valueOf(rdd.name()).matches("SMOP (dict|counted).*")));
  }

  @Test
  void columnsDependNeitherOnThePartitionsNorOnTheOrder() {
    List<String> reversed = new ArrayList<>(DOCUMENTS);
    Collections.reverse(reversed);
    try (PhraseDictionary one = dictionary(DOCUMENTS, 1, 1);
        PhraseDictionary other = dictionary(reversed, 40, 1)) {
      int[] all = IntStream.range(0, one.span().to()).toArray();
      assertEquals(one.names(all), other.names(all));
    }
  }

  /** verify and checkpoints need the numbers that an earlier release gave. */
  @Test
  void theOrderOfColumnsStaysTheSame() {
    try (PhraseDictionary dictionary = dictionary(List.of("to be, or not to", ""), 3, 1)) {
      assertEquals(
          "t:be|t:not|t:or|t:to|t:or not|t:not to|t:be or|t:to be",
          String.join("|", dictionary.names(IntStream.range(0, 8).toArray())));
    }
  }

  private static Map<String, Double> counts(String document) {
    List<String> words = document.isEmpty() ? List.of() : List.of(document.split(" ", -1));
    Map<String, Double> counts = new HashMap<>();
    for (int length = 1; length <= 3; length++) {
      for (int first = 0; first + length <= words.size(); first++) {
        counts.merge(
            "t:" + String.join(" ", words.subList(first, first + length)), 1.0, Double::sum);
      }
    }
    return counts;
  }

  private static PhraseDictionary dictionary(
      List<String> documents, int partitions, int leastDocuments) {
    JavaRDD<Documents> blocks =
        TestSpark.context()
            .parallelize(new ArrayList<>(documents), partitions)
            .glom()
            .filter(texts -> !texts.isEmpty())
            .map(
                texts ->
                    new Documents(
                        new RowBlock(
                            new double[texts.size()],
                            null,
                            new int[texts.size() + 1],
                            new int[0],
                            new double[0],
                            0),
                        texts));
    return PhraseDictionary.of(
        blocks, List.of("t"), new TextFitting(TRIPLES, leastDocuments, false));
  }
}
