package sparksmop.internal.io.plink.calls;

import static sparksmop.internal.linalg.coded.DosageVector.MISSING;
import static sparksmop.internal.linalg.coded.DosageVector.ONE;

import com.github.luben.zstd.ZstdDecompressCtx;
import com.github.luben.zstd.ZstdException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.zip.DataFormatException;
import java.util.zip.Inflater;
import sparksmop.internal.cell.BadValue;
import sparksmop.internal.io.plink.calls.BgenHeader.Packing;

/**
 * Turns the probabilities of a BGEN variant with two alleles into dosages of the first. Unpacked,
 * they are: the numbers of people and alleles, the least and greatest ploidy, a byte of ploidy for
 * each person, whether they are phased, the bits of a probability, and then as many probabilities
 * for each person as their ploidy.
 */
final class BgenProbabilities {
  private static final int PLOIDIES_AT = 8;
  private static final int FIXED_BYTES = 10;
  private static final int PLOIDY = 0x3f;
  private static final int IS_MISSING = 0x80;
  private static final int MOST_PLOIDY = 63;

  private BgenProbabilities() {}

  /** A haploid call counts double, as it does in PLINK's files. */
  static char[] dosages(ByteBuffer stored, Packing packing, int people) throws IOException {
    ByteBuffer data = unpack(stored, packing, people);
    int length = data.capacity() - Long.BYTES;
    if (length < (long) FIXED_BYTES + people || data.getInt(0) != people || data.getShort(4) != 2) {
      throw new IOException("its counts of people or alleles differ from the file's");
    }
    int phased = data.get(PLOIDIES_AT + people);
    int bits = data.get(PLOIDIES_AT + people + 1);
    if ((phased & ~1) != 0 || bits < 1 || bits > Integer.SIZE) {
      throw new IOException("its probabilities are of an unknown kind");
    }
    if (length != FIXED_BYTES + people + (totalPloidy(data, people) * bits + 7) / 8) {
      throw new IOException("its probabilities are not as many as its people need");
    }
    long certain = (1L << bits) - 1;
    double scale = (double) ONE / certain;
    long at = (long) Byte.SIZE * (FIXED_BYTES + people);
    char[] dosages = new char[people];
    for (int person = 0; person < people; person++) {
      int state = data.get(PLOIDIES_AT + person);
      int ploidy = state & PLOIDY;
      if (ploidy == 0 || (state & IS_MISSING) != 0) {
        dosages[person] = MISSING;
      } else {
        long first = bitsAt(data, at) & certain;
        long second = ploidy == 1 ? first : bitsAt(data, at + bits) & certain;
        // Phased: the first allele on each haplotype. Unphased: two copies of it, and one.
        boolean byHaplotype = phased == 1 || ploidy == 1;
        if (!byHaplotype && first + second > certain) {
          throw new IOException("the probabilities of person %s exceed 1".formatted(person + 1));
        }
        dosages[person] = (char) (((byHaplotype ? first : 2 * first) + second) * scale + 0.5);
      }
      at += (long) ploidy * bits;
    }
    return dosages;
  }

  private static long bitsAt(ByteBuffer data, long bit) {
    return data.getLong((int) (bit >>> 3)) >>> (bit & 7);
  }

  private static long totalPloidy(ByteBuffer data, int people) {
    long total = 0;
    for (int person = 0; person < people; person++) {
      int ploidy = data.get(PLOIDIES_AT + person) & PLOIDY;
      if (ploidy > 2) {
        throw new BadValue(
            "person %s has ploidy %s, and at most 2 is read. Leave the variant out with --extract",
            person + 1, ploidy);
      }
      total += ploidy;
    }
    return total;
  }

  /** Adds eight spare bytes, so that the last probability can be read as part of a long. */
  private static ByteBuffer unpack(ByteBuffer stored, Packing packing, int people)
      throws IOException {
    long length = packing == Packing.NONE ? stored.remaining() : FileCursor.unsigned(stored, 4);
    long most = FIXED_BYTES + (1L + MOST_PLOIDY * Integer.BYTES) * people;
    if (length > Math.min(most, FileCursor.LONGEST_PIECE)) {
      throw new IOException("its probabilities claim " + length + " bytes");
    }
    byte[] data = new byte[(int) length + Long.BYTES];
    int found =
        switch (packing) {
          case NONE -> stored.get(data, 0, (int) length).position();
          case ZLIB -> inflate(stored, data);
          case ZSTD -> unpackZstd(stored, data);
        };
    if (found != length) {
      throw new IOException("its probabilities do not unpack to their stated length");
    }
    return ByteBuffer.wrap(data).order(ByteOrder.LITTLE_ENDIAN);
  }

  /** Gives the number of bytes, or -1 if the stream does not reach its checksum. */
  private static int inflate(ByteBuffer stored, byte[] into) throws IOException {
    Inflater inflater = new Inflater();
    try {
      inflater.setInput(stored);
      int length = inflater.inflate(into);
      return inflater.finished() ? length : -1;
    } catch (DataFormatException failure) {
      throw new IOException("zlib: " + failure.getMessage(), failure);
    } finally {
      inflater.end();
    }
  }

  private static int unpackZstd(ByteBuffer stored, byte[] into) throws IOException {
    try (ZstdDecompressCtx context = new ZstdDecompressCtx()) {
      return context.decompressByteArray(
          into,
          0,
          into.length,
          stored.array(),
          stored.arrayOffset() + stored.position(),
          stored.remaining());
    } catch (ZstdException failure) {
      throw new IOException("zstd: " + failure.getMessage(), failure);
    }
  }
}
