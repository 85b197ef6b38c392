package sparksmop.internal.io.plink;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.Serializable;
import java.util.Locale;
import org.apache.commons.compress.compressors.gzip.GzipCompressorInputStream;
import sparksmop.InvalidInputException;
import sparksmop.internal.io.file.Storage;
import sparksmop.internal.io.file.StoredFile;

/**
 * A .bed file that has been checked against its .bim and .fam. After three bytes of header it has
 * the calls variant by variant, four people to a byte from the lowest bits up: 00 for two copies of
 * the first allele, 10 for one, 11 for none, and 01 for a missing call.
 */
record BedFile(StoredFile file, int people, int variants) implements Serializable {
  private static final int HEADER_BYTES = 3;
  private static final int BUFFER_BYTES = 1 << 16;

  /** How many variants, and at most how many bytes, are searched for signs of a wrong .fam. */
  private static final int SAMPLED_VARIANTS = 2000;

  private static final int SAMPLED_BYTES = 1 << 24;

  /** Over fewer variants, a real person may have only first alleles. */
  private static final int TELLING_VARIANTS = 100;

  int bytesEach() {
    return (people + 3) / 4;
  }

  boolean isGzipped() {
    return file.name().toLowerCase(Locale.ROOT).endsWith(".gz");
  }

  /** The bytes from a variant on. */
  InputStream open(Storage storage, int variant) throws IOException {
    return openAt(storage, HEADER_BYTES + (long) variant * bytesEach());
  }

  InvalidInputException damaged(IOException failure) {
    String detail = failure.getMessage() == null ? "it ends too soon" : failure.getMessage();
    return new InvalidInputException(
        "%s is cut off or damaged (%s). Copy it again".formatted(file.name(), detail), failure);
  }

  /** Refuses a file that is no .bed, or not the one of the named .bim and .fam. */
  void check(Storage storage, String bim, String fam) {
    try (InputStream in = openAt(storage, 0)) {
      checkHeader(in.readNBytes(HEADER_BYTES));
      int sampled = Math.min(Math.min(variants, SAMPLED_VARIANTS), SAMPLED_BYTES / bytesEach());
      byte[] sample = in.readNBytes(sampled * bytesEach());
      long calls =
          isGzipped()
              ? sample.length + in.transferTo(OutputStream.nullOutputStream())
              : file.length() - HEADER_BYTES;
      checkLength(calls, bim, fam);
      checkLastByte(sample, fam);
    } catch (IOException failure) {
      throw damaged(failure);
    }
  }

  private InputStream openAt(Storage storage, long offset) throws IOException {
    InputStream raw =
        new BufferedInputStream(storage.open(file, isGzipped() ? 0 : offset), BUFFER_BYTES);
    if (!isGzipped()) {
      return raw;
    }
    try {
      InputStream unpacked =
          new BufferedInputStream(new GzipCompressorInputStream(raw, true), BUFFER_BYTES);
      unpacked.skipNBytes(offset);
      return unpacked;
    } catch (IOException failure) {
      raw.close();
      throw failure;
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
