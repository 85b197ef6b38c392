package sparksmop.internal.io.plink.calls;

import static sparksmop.internal.linalg.coded.DosageVector.MISSING;
import static sparksmop.internal.linalg.coded.DosageVector.ONE;
import static sparksmop.internal.linalg.coded.TwoBitVector.PER_WORD;

import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.linalg.coded.DosageVector;
import sparksmop.internal.linalg.coded.TwoBitVector;
import sparksmop.internal.matrix.Column;

/** One variant in all the people of a file: how many copies of the counted allele each has. */
public final class Calls {
  /** The two-bit code of a missing call. The others are the counts themselves. */
  static final int NO_CALL = 3;

  /** PLINK 2 makes a hard call of a dosage that is within 0.1 of a whole number. */
  private static final int HARD_CALL_DISTANCE = ONE / 10;

  private final long[] hardCalls;
  private final char @Nullable [] dosages;

  /**
   * A variant's totals in some people.
   *
   * @param called those who have a value
   * @param hardCalled those who have a hard call, which an uncertain dosage is not
   */
  public record Tally(double copies, int called, int hardCalled) {
    public static final int BYTES = Double.BYTES + 2 * Integer.BYTES;

    public static Tally next(ByteBuffer in) {
      return new Tally(in.getDouble(), in.getInt(), in.getInt());
    }

    public void put(ByteBuffer out) {
      out.putDouble(copies).putInt(called).putInt(hardCalled);
    }

    /** 0 if nobody has a value. */
    public double mean() {
      return copies / Math.max(called, 1);
    }
  }

  /**
   * Takes the codes of a {@link TwoBitVector}, in which those after the last person may be
   * anything, and those of a {@link DosageVector} if there are dosages.
   */
  Calls(long[] hardCalls, char @Nullable [] dosages) {
    this.hardCalls = hardCalls;
    this.dosages = dosages;
  }

  static Calls ofDosages(char[] dosages) {
    return new Calls(hardCallsOf(dosages), dosages);
  }

  /** Takes so many two-bit codes from a piece, four to a byte. */
  static long[] nextCodes(ByteBuffer piece, int count) {
    long[] words = new long[TwoBitVector.wordsFor(count)];
    int whole = count / PER_WORD;
    piece.asLongBuffer().get(words, 0, whole);
    piece.position(piece.position() + whole * Long.BYTES);
    int rest = count % PER_WORD;
    if (rest > 0) {
      words[whole] = FileCursor.unsigned(piece, (rest + 3) / 4);
    }
    return words;
  }

  static int code(long[] words, int person) {
    return (int) (words[person / PER_WORD] >>> (2 * (person % PER_WORD))) & 3;
  }

  public Tally tally(PeopleSubset people) {
    int[] counts = people.countCodes(hardCalls);
    int hardCalled = people.count() - counts[NO_CALL];
    if (dosages == null) {
      return new Tally(counts[1] + 2.0 * counts[2], hardCalled, hardCalled);
    }
    long sum = 0;
    int called = 0;
    for (char dosage : people.pick(dosages)) {
      if (dosage != MISSING) {
        sum += dosage;
        called++;
      }
    }
    return new Tally((double) sum / ONE, called, hardCalled);
  }

  /** These people's values, at two bits each unless some lie between whole numbers. */
  public Column column(long id, PeopleSubset people, double forMissing) {
    char[] own = dosages == null ? null : people.pick(dosages);
    if (own != null && !areWhole(own)) {
      return new Column(id, new DosageVector(own, forMissing));
    }
    long[] words = own == null ? people.pick(hardCalls) : hardCallsOf(own);
    TwoBitVector counts = new TwoBitVector(words, 0, people.count(), TwoBitVector.NO_OTHER);
    return new Column(
        id,
        counts.otherCount() == 0 ? counts : new TwoBitVector(words, 0, people.count(), forMissing));
  }

  private static boolean areWhole(char[] dosages) {
    for (char dosage : dosages) {
      if (dosage != MISSING && dosage % ONE != 0) {
        return false;
      }
    }
    return true;
  }

  private static long[] hardCallsOf(char[] dosages) {
    long[] words = new long[TwoBitVector.wordsFor(dosages.length)];
    for (int i = 0; i < dosages.length; i++) {
      int nearest = (dosages[i] + ONE / 2) / ONE;
      boolean certain =
          dosages[i] != MISSING && Math.abs(dosages[i] - nearest * ONE) <= HARD_CALL_DISTANCE;
      words[i / PER_WORD] |= (long) (certain ? nearest : NO_CALL) << (2 * (i % PER_WORD));
    }
    return words;
  }
}
