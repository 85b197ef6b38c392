package sparksmop.internal.phrase;

import java.util.Arrays;
import java.util.List;

/** Counts the phrases of rows, under numbers of its own. */
final class PhraseCounter {
  final Tokenizer tokenizer;
  final PhraseTable table;
  private final int ngrams;

  /** An entry is a phrase, and then how often its row has it. */
  private int[] entries;

  private int size;
  private int rowStart;

  /**
   * For each phrase, where its last entry ends, which tells whether the current row has it already.
   */
  private int[] lastEnds;

  PhraseCounter(Phrasing phrasing, int expected) {
    tokenizer = new Tokenizer(phrasing.tokens());
    table = new PhraseTable(expected);
    ngrams = phrasing.ngrams();
    entries = new int[2 * expected + 2];
    lastEnds = new int[expected + 1];
  }

  /** Takes a row's documents, and returns the number of entries so far. */
  int addRow(List<String> documents) {
    rowStart = size;
    for (int text = 0; text < documents.size(); text++) {
      int tokens = tokenizer.add(documents.get(text));
      for (int first = 0; first < tokens; first++) {
        addPhrases(text, first, Math.min(ngrams, tokens - first));
      }
    }
    return size / 2;
  }

  /** Those that start at a token. */
  private void addPhrases(int text, int first, int longest) {
    byte[] bytes = tokenizer.bytes();
    int start = tokenizer.start(first);
    long state = PhraseTable.EMPTY;
    for (int tokens = 1, end = start; tokens <= longest; tokens++) {
      state = PhraseTable.extend(state, bytes, end, tokenizer.end(first + tokens - 1));
      end = tokenizer.end(first + tokens - 1);
      count(
          table.add(
              bytes,
              start,
              end - start,
              DictionaryShard.kind(text, tokens, ngrams),
              PhraseTable.hashOf(state)));
    }
  }

  private void count(int phrase) {
    if (phrase == lastEnds.length) {
      lastEnds = Arrays.copyOf(lastEnds, 2 * phrase);
    }
    if (lastEnds[phrase] <= rowStart) {
      if (size == entries.length) {
        entries = Arrays.copyOf(entries, 2 * size);
      }
      entries[size] = phrase;
      size += 2;
      lastEnds[phrase] = size;
      table.addDocuments(phrase, 1);
    }
    entries[lastEnds[phrase] - 1]++;
  }

  /** Pairs of a phrase and its count, one row's after another. */
  int[] entries() {
    return Arrays.copyOf(entries, size);
  }
}
