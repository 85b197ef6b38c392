package sparksmop.internal.phrase;

import java.io.Serializable;
import java.util.Arrays;
import sparksmop.internal.matrix.rows.RowSummary;

/**
 * Numbers distinct phrases as they come, and counts their documents. A phrase is a slice of some
 * bytes that the caller keeps. Its hash only finds it: the bytes decide whether two are the same.
 */
final class PhraseTable implements Serializable {
  /** The hash of no bytes. */
  static final long EMPTY = 0xcbf29ce484222325L;

  private static final long serialVersionUID = 1L;

  // A phrase's fields are neighbours, so that comparing one reads a single line of the cache.
  private static final int START = 0;
  private static final int LENGTH = 1;
  private static final int KIND = 2;
  private static final int HASH = 3;
  private static final int DOCUMENTS = 4;
  private static final int FIELDS = 5;

  private int[] phrases;
  private int size;

  /** Open addressing: a hash, and then the phrase's number plus 1. */
  private long[] slots;

  PhraseTable(int expected) {
    slots = new long[4 * Integer.highestOneBit(Math.max(expected, 8))];
    phrases = new int[FIELDS * Math.max(expected, 8)];
  }

  /** Goes on with FNV-1a over more bytes. Column numbers follow from it, so it must not change. */
  static long extend(long state, byte[] bytes, int from, int to) {
    for (int at = from; at < to; at++) {
      state = (state ^ (bytes[at] & 0xff)) * 0x100000001b3L;
    }
    return state;
  }

  static int hashOf(long state) {
    return (int) (RowSummary.mix(state) >> Integer.SIZE);
  }

  /** Each of so many shards has a range of hashes, so their number does not change the order. */
  static int shardOf(int hash, int shards) {
    return (int) ((((long) hash - Integer.MIN_VALUE) * shards) >>> Integer.SIZE);
  }

  /**
   * The phrase's number.
   *
   * @param kind see {@link DictionaryShard#kind}
   */
  int add(byte[] bytes, int start, int length, int kind, int hash) {
    int slot = hash & (slots.length - 1);
    for (; slots[slot] != 0; slot = (slot + 1) & (slots.length - 1)) {
      int known = (int) slots[slot] - 1;
      if (slots[slot] >> Integer.SIZE == hash
          && kind(known) == kind
          && Arrays.equals(bytes, start(known), end(known), bytes, start, start + length)) {
        return known;
      }
    }
    if (FIELDS * size == phrases.length) {
      phrases = Arrays.copyOf(phrases, 2 * phrases.length);
    }
    phrases[FIELDS * size + START] = start;
    phrases[FIELDS * size + LENGTH] = length;
    phrases[FIELDS * size + KIND] = kind;
    phrases[FIELDS * size + HASH] = hash;
    slots[slot] = (long) hash << Integer.SIZE | ++size;
    if (2 * size > slots.length) {
      grow();
    }
    return size - 1;
  }

  private void grow() {
    long[] old = slots;
    slots = new long[2 * old.length];
    for (long taken : old) {
      if (taken != 0) {
        int slot = (int) (taken >> Integer.SIZE) & (slots.length - 1);
        while (slots[slot] != 0) {
          slot = (slot + 1) & (slots.length - 1);
        }
        slots[slot] = taken;
      }
    }
  }

  /** Frees what only {@link #add} needs. */
  void seal() {
    slots = new long[0];
    phrases = Arrays.copyOf(phrases, FIELDS * size);
  }

  void addDocuments(int phrase, int documents) {
    phrases[FIELDS * phrase + DOCUMENTS] += documents;
  }

  int size() {
    return size;
  }

  int start(int phrase) {
    return phrases[FIELDS * phrase + START];
  }

  int length(int phrase) {
    return phrases[FIELDS * phrase + LENGTH];
  }

  int end(int phrase) {
    return start(phrase) + length(phrase);
  }

  int kind(int phrase) {
    return phrases[FIELDS * phrase + KIND];
  }

  int hash(int phrase) {
    return phrases[FIELDS * phrase + HASH];
  }

  int documents(int phrase) {
    return phrases[FIELDS * phrase + DOCUMENTS];
  }
}
