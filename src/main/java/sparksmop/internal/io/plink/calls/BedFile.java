package sparksmop.internal.io.plink.calls;

import static sparksmop.internal.linalg.coded.TwoBitVector.LOW_BITS;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Locale;
import sparksmop.InvalidInputException;
import sparksmop.internal.io.file.Storage;
import sparksmop.internal.io.file.StoredFile;

/**
 * A .bed file that has been checked against its .bim and .fam. After three bytes of header it has
 * the calls variant by variant, four people to a byte from the lowest bits up: 00 for two copies of
 * the first allele, 10 for one, 11 for none, and 01 for a missing call.
 */
public record BedFile(StoredFile file, int people, int variants) implements CallFile {
  private static final int HEADER_BYTES = 3;

  /** How many variants, and at most how many bytes, are searched for signs of a wrong .fam. */
  private static final int SAMPLED_VARIANTS = 2000;

  private static final int SAMPLED_BYTES = 1 << 24;

  /** Over fewer variants, a real person may have only first alleles. */
  private static final int TELLING_VARIANTS = 100;

  /** Refuses a file that is no .bed, or not the one of the named .bim and .fam. */
  public static BedFile open(
      Storage storage, StoredFile file, int people, int variants, String bim, String fam) {
    BedFile bed = new BedFile(file, people, variants);
    bed.check(storage, bim, fam);
    return bed;
  }

  @Override
  public double callBytes() {
    return HARD_CALL_BYTES;
  }

  @Override
  public Decoder decoder(FileCursor cursor) {
    return variant -> {
      cursor.moveTo(HEADER_BYTES + (long) variant * bytesEach());
      long[] words = Calls.nextCodes(cursor.next(bytesEach()), people);
      for (int w = 0; w < words.length; w++) {
        // 00, 01, 10 and 11 become 2, 3, 1 and 0.
        words[w] = (~words[w] & ~LOW_BITS) | ((words[w] ^ (words[w] >>> 1)) & LOW_BITS);
      }
      return new Calls(words, null);
    };
  }

  private int bytesEach() {
    return (people + 3) / 4;
  }

  private void check(Storage storage, String bim, String fam) {
    try (InputStream in = FileCursor.open(storage, file, 0)) {
      checkHeader(in.readNBytes(HEADER_BYTES));
      int sampled = Math.min(Math.min(variants, SAMPLED_VARIANTS), SAMPLED_BYTES / bytesEach());
      byte[] sample = in.readNBytes(sampled * bytesEach());
      long calls =
          FileCursor.isGzipped(file)
              ? sample.length + in.transferTo(OutputStream.nullOutputStream())
              : file.length() - HEADER_BYTES;
      checkLength(calls, bim, fam);
      checkLastByte(sample, fam);
    } catch (IOException failure) {
      throw FileCursor.damaged(file.name(), failure);
    }
  }

  private void checkHeader(byte[] header) {
    if (header.length < HEADER_BYTES || header[0] != 0x6c || header[1] != 0x1b) {
      throw new InvalidInputException(
          file.name()
              + " does not begin as a PLINK 1 .bed file does. It may be cut off, packed by other than gzip, or a genome browser's BED");
    }
    if (header[2] != 1) {
      throw new InvalidInputException(
          file.name() + " is not stored variant by variant. Rewrite it with plink --make-bed");
    }
  }

  private void checkLength(long calls, String bim, String fam) {
    long expected = (long) variants * bytesEach();
    if (calls == expected) {
      return;
    }
    String cause =
        calls < expected ? "The .bed may be cut off" : "The .bim or the .fam may be cut off";
    if (calls % bytesEach() == 0) {
      cause +=
          String.format(Locale.ROOT, "; those bytes would hold %,d variants", calls / bytesEach());
    }
    throw new InvalidInputException(
        String.format(
            Locale.ROOT,
            "%s has %,d bytes, but the %,d variants of %s and the %,d people of %s need %,d. %s. Copy all three files again from one set",
            file.name(),
            calls + HEADER_BYTES,
            variants,
            bim,
            people,
            fam,
            expected + HEADER_BYTES,
            cause));
  }

  /**
   * Up to three people too many or too few leave the length right. But the bits after the last
   * person are padding, 00 for every variant, which no person's calls look like.
   */
  private void checkLastByte(byte[] sample, String fam) {
    int inLastByte = (people - 1) % 4 + 1;
    int heterozygous = 0;
    int set = 0;
    for (int at = bytesEach() - 1; at < sample.length; at += bytesEach()) {
      int calls = sample[at] & 0xff;
      heterozygous |= calls & 0xaa & ~(calls << 1);
      set |= calls;
    }
    String fault = null;
    if (heterozygous >>> (2 * inLastByte) != 0) {
      fault = "has calls for more people than the %s of %s, which may be cut off";
    } else if (set != 0
        && set >>> (2 * inLastByte - 2) == 0
        && sample.length / bytesEach() >= TELLING_VARIANTS) {
      fault = "has only padding for the last of the %s people of %s, which lists too many";
    }
    if (fault != null) {
      throw new InvalidInputException(
          file.name()
              + " "
              + fault.formatted(people, fam)
              + ". Copy all three files again from one set");
    }
  }
}
