package sparksmop.internal.io.plink.calls;

import static sparksmop.internal.linalg.coded.DosageVector.MISSING;
import static sparksmop.internal.linalg.coded.DosageVector.ONE;
import static sparksmop.internal.linalg.coded.TwoBitVector.LOW_BITS;
import static sparksmop.internal.linalg.coded.TwoBitVector.PER_WORD;

import java.io.IOException;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.cell.BadValue;
import sparksmop.internal.linalg.coded.TwoBitVector;

/**
 * One variant's bytes in a .pgen, which count the ALT allele. They hold the hard calls, and then as
 * the record's type says: phases, dosages, and phases of dosages. Phases are passed over.
 */
final class PgenRecord {
  /** The bits of a type that say how the hard calls are stored, and their values. */
  private static final int STORAGE = 0x07;

  private static final int PLAIN = 0;
  private static final int ONE_BIT = 1;
  private static final int FROM_BASE = 2;
  private static final int FROM_BASE_SWAPPED = 3;
  private static final int MOSTLY_NONE = 4;
  private static final int MOSTLY_TWO = 6;
  private static final int MOSTLY_MISSING = 7;

  private static final int MORE_ALLELES = 0x08;
  private static final int PHASES = 0x10;

  /** The bits that say who has a dosage. With both set, the record has a bit for each person. */
  private static final int DOSAGES = 0x60;

  private static final int LISTED_DOSAGES = 0x20;
  private static final int ALL_DOSAGES = 0x40;
  private static final int DOSAGE_PHASES = 0x80;

  /** A list of people gives one place in so many in full, and the rest as steps. */
  private static final int GROUP = 64;

  private final ByteBuffer bytes;
  private final int type;
  private final int people;

  /** Ascending places of people, and a two-bit code for each if the list has codes. */
  private record PeopleList(int[] places, long[] codes) {}

  PgenRecord(ByteBuffer bytes, int type, int people) {
    this.bytes = bytes;
    this.type = type;
    this.people = people;
  }

  static boolean needsBase(int type) {
    return (type & STORAGE) == FROM_BASE || (type & STORAGE) == FROM_BASE_SWAPPED;
  }

  static boolean hasDosages(int type) {
    return (type & DOSAGES) != 0;
  }

  /** The type of every record in a file of fixed width. */
  static int fixedType(boolean dosages, boolean phased) {
    return (dosages ? ALL_DOSAGES : PLAIN) | (phased ? DOSAGE_PHASES : 0);
  }

  /** Reads the first part of the record. The base is not changed. */
  long[] hardCalls(long[] base) throws IOException {
    return switch (type & STORAGE) {
      case PLAIN -> Calls.nextCodes(bytes, people);
      case ONE_BIT -> withExceptions(twoCommonestCodes());
      case FROM_BASE -> withExceptions(base.clone());
      case FROM_BASE_SWAPPED -> swapAlleles(withExceptions(base.clone()));
      case MOSTLY_NONE -> withExceptions(filled(0));
      case MOSTLY_TWO -> withExceptions(filled(2));
      case MOSTLY_MISSING -> withExceptions(filled(Calls.NO_CALL));
      default -> throw new IOException("its record is of an unknown type");
    };
  }

  /** Reads the rest: everybody's dosage, or null if there are only hard calls. */
  char @Nullable [] dosages(long[] hardCalls) throws IOException {
    if ((type & MORE_ALLELES) != 0) {
      throw new BadValue(
          "it has calls of a third allele, but is listed with two. Copy all three files again from one set");
    }
    if ((type & PHASES) != 0) {
      skipPhases(hardCalls);
    }
    char[] dosages = null;
    if ((type & DOSAGES) == ALL_DOSAGES) {
      dosages = everyDosage();
    } else if (hasDosages(type)) {
      dosages = someDosages(hardCalls);
    }
    if (bytes.hasRemaining()) {
      throw new IOException("its record is longer than its calls");
    }
    return dosages;
  }

  private long[] filled(int code) {
    long[] words = new long[TwoBitVector.wordsFor(people)];
    Arrays.fill(words, code * LOW_BITS);
    return words;
  }

  /** A byte has the lower code times four plus the step to the higher; a bit each then chooses. */
  private long[] twoCommonestCodes() throws IOException {
    int pair = bytes.get() & 0xff;
    int lower = pair / 4;
    int step = pair % 4;
    if (step == 0 || lower + step > 3) {
      throw new IOException("its record names an unknown pair of calls");
    }
    long[] words = filled(lower);
    for (int w = 0; w < words.length; w++) {
      int count = Math.min(PER_WORD, people - w * PER_WORD);
      words[w] += step * spread(FileCursor.unsigned(bytes, (count + 7) / 8));
    }
    return words;
  }

  /** Moves bit k of 32 to bit 2k. */
  private static long spread(long bits) {
    long wide = (bits | (bits << 16)) & 0x0000_ffff_0000_ffffL;
    wide = (wide | (wide << 8)) & 0x00ff_00ff_00ff_00ffL;
    wide = (wide | (wide << 4)) & 0x0f0f_0f0f_0f0f_0f0fL;
    wide = (wide | (wide << 2)) & 0x3333_3333_3333_3333L;
    return (wide | (wide << 1)) & LOW_BITS;
  }

  private long[] withExceptions(long[] words) throws IOException {
    PeopleList exceptions = nextList(true);
    for (int k = 0; k < exceptions.places.length; k++) {
      int person = exceptions.places[k];
      long change = Calls.code(words, person) ^ Calls.code(exceptions.codes, k);
      words[person / PER_WORD] ^= change << (2 * (person % PER_WORD));
    }
    return words;
  }

  /** Exchanges the codes 0 and 2. */
  private static long[] swapAlleles(long[] words) {
    for (int w = 0; w < words.length; w++) {
      words[w] ^= (~words[w] & LOW_BITS) << 1;
    }
    return words;
  }

  /** What the specification calls a difflist. */
  private PeopleList nextList(boolean hasCodes) throws IOException {
    long length = nextVarint();
    if (length > people) {
      throw new IOException("its record lists more people than there are");
    }
    int[] places = new int[(int) length];
    // As plink2 writes them: wide enough for the number of people, not just for the last place.
    int placeBytes = (Integer.SIZE - Integer.numberOfLeadingZeros(people) + 7) / 8;
    long[] firsts = new long[(places.length + GROUP - 1) / GROUP];
    for (int group = 0; group < firsts.length; group++) {
      firsts[group] = FileCursor.unsigned(bytes, placeBytes);
    }
    // The groups' sizes in bytes serve only readers that jump.
    skip(Math.max(firsts.length - 1, 0));
    long[] codes = Calls.nextCodes(bytes, hasCodes ? places.length : 0);
    long previous = -1;
    for (int k = 0; k < places.length; k++) {
      long place = k % GROUP == 0 ? firsts[k / GROUP] : previous + nextVarint();
      if (place <= previous || place >= people) {
        throw new IOException("its record lists people out of order or range");
      }
      places[k] = (int) place;
      previous = place;
    }
    return new PeopleList(places, codes);
  }

  /** Seven bits to a byte, the lowest first; the eighth bit says that more follow. */
  private long nextVarint() throws IOException {
    long value = 0;
    for (int shift = 0; shift < Integer.SIZE; shift += 7) {
      byte next = bytes.get();
      value |= (next & 0x7fL) << shift;
      if (next >= 0) {
        return value;
      }
    }
    throw new IOException("its record has a number that is too long");
  }

  /**
   * One bit is followed by a bit for each heterozygote. If it is clear, those are the phases. If it
   * is set, they say who has a phase, and the phases come after them.
   */
  private void skipPhases(long[] hardCalls) {
    int heterozygous = 0;
    for (int w = 0; w < hardCalls.length; w++) {
      int count = Math.min(PER_WORD, people - w * PER_WORD);
      long present = LOW_BITS >>> (2 * (PER_WORD - count));
      heterozygous += Long.bitCount(hardCalls[w] & ~(hardCalls[w] >>> 1) & present);
    }
    BitSet bits = nextBits(heterozygous + 1);
    if (bits.get(0)) {
      nextBits(bits.cardinality() - 1);
    }
  }

  private char[] everyDosage() throws IOException {
    char[] dosages = new char[people];
    for (int person = 0; person < people; person++) {
      char dosage = bytes.getChar();
      dosages[person] = dosage == MISSING ? MISSING : inRange(dosage);
    }
    if ((type & DOSAGE_PHASES) != 0) {
      skip((long) Short.BYTES * people);
    }
    return dosages;
  }

  /** The other people's dosages are their hard calls. */
  private char[] someDosages(long[] hardCalls) throws IOException {
    int[] places =
        (type & DOSAGES) == LISTED_DOSAGES
            ? nextList(false).places
            : nextBits(people).stream().toArray();
    char[] dosages = new char[people];
    for (int person = 0; person < people; person++) {
      int code = Calls.code(hardCalls, person);
      dosages[person] = code == Calls.NO_CALL ? MISSING : (char) (code * ONE);
    }
    for (int person : places) {
      dosages[person] = inRange(bytes.getChar());
    }
    if ((type & DOSAGE_PHASES) != 0) {
      skip((long) Short.BYTES * nextBits(places.length).cardinality());
    }
    return dosages;
  }

  private static char inRange(char dosage) throws IOException {
    if (dosage > 2 * ONE) {
      throw new IOException("it has a dosage above 2");
    }
    return dosage;
  }

  private BitSet nextBits(int count) {
    byte[] packed = new byte[(count + 7) / 8];
    bytes.get(packed);
    return BitSet.valueOf(packed).get(0, count);
  }

  private void skip(long count) {
    if (count > bytes.remaining()) {
      throw new BufferUnderflowException();
    }
    bytes.position(bytes.position() + (int) count);
  }
}
