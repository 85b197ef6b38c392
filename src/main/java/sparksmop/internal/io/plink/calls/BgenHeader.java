package sparksmop.internal.io.plink.calls;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import sparksmop.InvalidInputException;
import sparksmop.internal.io.file.Storage;
import sparksmop.internal.io.file.StoredFile;

/**
 * The start of a file of BGEN 1.2 or 1.3, which differ only in that the latter may use zstd.
 *
 * @param start the offset of the first variant
 * @param ids of the people; none if the file does not name them
 */
public record BgenHeader(long start, int variants, int people, Packing packing, List<String> ids) {
  /** The letters "bgen". Older writers leave zeros there. */
  private static final long MAGIC = 0x6e656762;

  private static final int LEAST_LENGTH = 20;
  private static final int LAYOUT = 2;

  /** How each variant's probabilities are packed, in the order of the header's codes. */
  enum Packing {
    NONE,
    ZLIB,
    ZSTD
  }

  public static BgenHeader read(Storage storage, StoredFile file) {
    try (FileCursor cursor = new FileCursor(storage, file)) {
      long start = cursor.nextUnsigned(4) + 4;
      long length = cursor.nextUnsigned(4);
      long variants = cursor.nextUnsigned(4);
      long people = cursor.nextUnsigned(4);
      long magic = cursor.nextUnsigned(4);
      if ((magic != MAGIC && magic != 0) || length < LEAST_LENGTH || length + 4 > start) {
        throw new InvalidInputException(
            file.name() + " does not begin as a BGEN file does. If it is packed, unpack it");
      }
      long flags = cursor.moveTo(length).nextUnsigned(4);
      if (((flags >>> 2) & 0xf) != LAYOUT || (flags & 3) >= Packing.values().length) {
        throw new InvalidInputException(
            file.name()
                + " is not BGEN 1.2 or 1.3. Convert it with plink2 --bgen FILE ref-first --sample SAMPLES --make-pgen");
      }
      if (Math.min(variants, people) == 0 || Math.max(variants, people) > Integer.MAX_VALUE) {
        throw new IOException("it counts %s variants and %s people".formatted(variants, people));
      }
      List<String> ids = flags >>> 31 == 0 ? List.of() : readIds(cursor, people, start);
      return new BgenHeader(
          start, (int) variants, (int) people, Packing.values()[(int) flags & 3], ids);
    } catch (IOException failure) {
      throw FileCursor.damaged(file.name(), failure);
    }
  }

  private static List<String> readIds(FileCursor cursor, long people, long end) throws IOException {
    cursor.skip(4);
    if (cursor.nextUnsigned(4) != people) {
      throw new IOException("its header has two counts of people");
    }
    List<String> ids = new ArrayList<>();
    while (ids.size() < people) {
      ids.add(cursor.nextText(cursor.nextUnsigned(2)));
      if (cursor.position() > end) {
        throw new IOException("its people's ids run into its variants");
      }
    }
    return ids;
  }
}
