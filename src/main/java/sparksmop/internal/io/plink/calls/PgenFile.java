package sparksmop.internal.io.plink.calls;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Locale;
import sparksmop.InvalidInputException;
import sparksmop.internal.io.file.Storage;
import sparksmop.internal.io.file.StoredFile;

/**
 * A .pgen file that has been checked against its .pvar and .psam. Its variants come in blocks of
 * 65,536. The header has the offset of each block, and then for each block an index: the type of
 * every record and the length of every record. In the fixed-width modes all records are alike, and
 * neither is stored.
 *
 * @param control the header's twelfth byte, which gives the widths of the index's fields
 * @param blockStarts the offset of each block's first record
 */
public record PgenFile(
    StoredFile file,
    int people,
    int variants,
    int mode,
    int control,
    long[] blockStarts,
    double callBytes)
    implements CallFile {
  static final int BLOCK_VARIANTS = 1 << 16;

  private static final int MAGIC = 0x1b6c;
  private static final int HEADER_BYTES = 12;

  private static final int BED = 0x01;
  private static final int FIXED_HARD_CALLS = 0x02;
  private static final int FIXED_DOSAGES = 0x03;
  private static final int FIXED_PHASED_DOSAGES = 0x04;
  private static final int STANDARD = 0x10;

  /** As the standard mode, but more may follow the index and the last record. */
  private static final int EXTENDED = 0x11;

  /** The records of one block. Record k is at [offsets[k], offsets[k + 1]) of the file. */
  record Index(int block, int[] types, long[] offsets) {}

  /** Refuses a file that is no .pgen, or not the one of the named .pvar and .psam. */
  public static CallFile open(
      Storage storage, StoredFile file, int people, int variants, String pvar, String psam) {
    try (FileCursor cursor = new FileCursor(storage, file)) {
      int mode = readMode(cursor, file);
      if (mode == BED) {
        return BedFile.open(storage, file, people, variants, pvar, psam);
      }
      requireCount(file, cursor.nextUnsigned(4), variants, "variants", pvar);
      requireCount(file, cursor.nextUnsigned(4), people, "people", psam);
      int control = (int) cursor.nextUnsigned(1);
      if ((control & 0xf) > (mode >= STANDARD ? 7 : 0)) {
        throw new IOException("its index is of an unknown kind");
      }
      long[] starts = new long[(variants - 1) / BLOCK_VARIANTS + 1];
      if (mode >= STANDARD) {
        cursor.next((long) Long.BYTES * starts.length).asLongBuffer().get(starts);
      } else {
        long first = HEADER_BYTES + referenceFlagBytes(control, variants);
        Arrays.setAll(starts, b -> first + (long) b * BLOCK_VARIANTS * fixedLength(mode, people));
      }
      PgenFile outline =
          new PgenFile(file, people, variants, mode, control, starts, HARD_CALL_BYTES);
      // Begins with the last block, whose index also shows whether the file is whole.
      boolean dosages = false;
      for (int block = starts.length - 1; block >= 0 && !dosages; block--) {
        dosages =
            Arrays.stream(outline.index(cursor, block).types).anyMatch(PgenRecord::hasDosages);
      }
      return new PgenFile(
          file, people, variants, mode, control, starts, dosages ? DOSAGE_BYTES : HARD_CALL_BYTES);
    } catch (IOException failure) {
      throw FileCursor.damaged(file.name(), failure);
    }
  }

  @Override
  public Decoder decoder(FileCursor cursor) {
    return new PgenDecoder(this, cursor);
  }

  /** Reads a block's index, and checks that its records end where they must. */
  Index index(FileCursor cursor, int block) throws IOException {
    int count = Math.min(BLOCK_VARIANTS, variants - block * BLOCK_VARIANTS);
    int[] types = new int[count];
    long[] offsets = new long[count + 1];
    offsets[0] = blockStarts[block];
    if (mode < STANDARD) {
      Arrays.fill(types, PgenRecord.fixedType(mode >= FIXED_DOSAGES, mode == FIXED_PHASED_DOSAGES));
      Arrays.setAll(offsets, k -> blockStarts[block] + k * fixedLength(mode, people));
    } else {
      long first = HEADER_BYTES + (long) Long.BYTES * blockStarts.length;
      ByteBuffer index =
          cursor.moveTo(first + block * indexBytes(BLOCK_VARIANTS)).next(indexBytes(count));
      index.position(typeBytes(count));
      for (int k = 0; k < count; k++) {
        types[k] =
            hasWideTypes() ? index.get(k) & 0xff : (index.get(k / 2) >>> (4 * (k % 2))) & 0xf;
        offsets[k + 1] = offsets[k] + FileCursor.unsigned(index, lengthBytes());
      }
    }
    checkEnd(block, offsets[count]);
    return new Index(block, types, offsets);
  }

  private void checkEnd(int block, long end) throws IOException {
    if (block + 1 < blockStarts.length) {
      if (end != blockStarts[block + 1]) {
        throw new IOException("the lengths in its index do not add up");
      }
    } else if (mode == EXTENDED ? end > file.length() : end != file.length()) {
      throw new IOException(
          String.format(
              Locale.ROOT, "it has %,d bytes, but its header needs %,d", file.length(), end));
    }
  }

  private boolean hasWideTypes() {
    return (control & 4) != 0;
  }

  private int typeBytes(int count) {
    return hasWideTypes() ? count : (count + 1) / 2;
  }

  private int lengthBytes() {
    return (control & 3) + 1;
  }

  /**
   * After the types and lengths may come allele counts and flags, which the .pvar makes needless.
   */
  private long indexBytes(int count) {
    int alleleCountBytes = (control >>> 4) & 3;
    return typeBytes(count)
        + (long) count * (lengthBytes() + alleleCountBytes)
        + referenceFlagBytes(control, count);
  }

  private static long referenceFlagBytes(int control, int count) {
    return control >>> 6 == 3 ? (count + 7L) / 8 : 0;
  }

  /** The hard calls, and then none, one or two arrays of 16-bit numbers. */
  private static long fixedLength(int mode, int people) {
    return (people + 3L) / 4 + (long) (mode - FIXED_HARD_CALLS) * Character.BYTES * people;
  }

  private static int readMode(FileCursor cursor, StoredFile file) throws IOException {
    if (cursor.nextUnsigned(2) != MAGIC) {
      throw new InvalidInputException(
          file.name() + " does not begin as a .pgen file does. If it is packed, unpack it");
    }
    int mode = (int) cursor.nextUnsigned(1);
    if ((mode < BED || mode > FIXED_PHASED_DOSAGES) && mode != STANDARD && mode != EXTENDED) {
      throw new InvalidInputException(
          "%s is in storage mode 0x%02x, which is not read here. Rewrite it with plink2 --make-pgen"
              .formatted(file.name(), mode));
    }
    return mode;
  }

  private static void requireCount(
      StoredFile file, long own, int listed, String what, String list) {
    if (own != listed) {
      throw new InvalidInputException(
          String.format(
              Locale.ROOT,
              "%s holds %,d %s, but %s lists %,d. Copy all three files again from one set",
              file.name(),
              own,
              what,
              list,
              listed));
    }
  }
}
