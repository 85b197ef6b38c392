package sparksmop.internal.io.plink.calls;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import sparksmop.internal.io.file.Storage;
import sparksmop.internal.io.file.StoredFile;
import sparksmop.internal.io.plink.calls.BgenHeader.Packing;

/**
 * A BGEN file that has been walked from end to end. It has no index: each variant's description is
 * followed by the length of its probabilities, and then by those.
 *
 * @param landmarks the offset of every 16th variant, from which a reader walks to the others
 */
public record BgenFile(StoredFile file, int people, int variants, Packing packing, long[] landmarks)
    implements CallFile {
  private static final int LANDMARK_GAP = 16;

  /** A longer allele is taken for a damaged length, which could otherwise fill the heap. */
  private static final int LONGEST_ALLELE = 1 << 24;

  /** What the file says of a variant. The id is that of the field for an rsid, as in PLINK. */
  public record Description(String id, String chromosome, long position, List<String> alleles) {}

  /** Shows the visitor every variant, and refuses a file that does not end with the last. */
  public static BgenFile walk(Storage storage, StoredFile file, Consumer<Description> visitor) {
    BgenHeader header = BgenHeader.read(storage, file);
    LongStream.Builder landmarks = LongStream.builder();
    int variant = 0;
    try (FileCursor cursor = new FileCursor(storage, file)) {
      for (cursor.moveTo(header.start()); variant < header.variants(); variant++) {
        if (variant % LANDMARK_GAP == 0) {
          landmarks.add(cursor.position());
        }
        visitor.accept(nextDescription(cursor));
        cursor.skip(cursor.nextUnsigned(4));
      }
      if (cursor.position() != file.length()) {
        throw FileCursor.damaged(
            file.name(), new IOException("it goes on after its %s variants".formatted(variant)));
      }
    } catch (IOException failure) {
      throw FileCursor.damaged(FileCursor.place(file, variant), failure);
    }
    return new BgenFile(
        file, header.people(), header.variants(), header.packing(), landmarks.build().toArray());
  }

  @Override
  public double callBytes() {
    return DOSAGE_BYTES;
  }

  @Override
  public Decoder decoder(FileCursor cursor) {
    return new Decoder() {
      /** The variant at which the cursor stands. */
      private int next = Integer.MAX_VALUE;

      @Override
      public Calls read(int variant) throws IOException {
        int landmark = variant - variant % LANDMARK_GAP;
        if (next < landmark || next > variant) {
          cursor.moveTo(landmarks[variant / LANDMARK_GAP]);
          next = landmark;
        }
        for (; next < variant; next++) {
          nextDescription(cursor);
          cursor.skip(cursor.nextUnsigned(4));
        }
        nextDescription(cursor);
        next++;
        return Calls.ofDosages(
            BgenProbabilities.dosages(cursor.next(cursor.nextUnsigned(4)), packing, people));
      }
    };
  }

  private static Description nextDescription(FileCursor cursor) throws IOException {
    cursor.skip(cursor.nextUnsigned(2));
    String id = cursor.nextText(cursor.nextUnsigned(2));
    String chromosome = cursor.nextText(cursor.nextUnsigned(2));
    long position = cursor.nextUnsigned(4);
    List<String> alleles = new ArrayList<>();
    for (long left = cursor.nextUnsigned(2); left > 0; left--) {
      long length = cursor.nextUnsigned(4);
      if (length > LONGEST_ALLELE) {
        throw new IOException("it has an allele of " + length + " bytes");
      }
      alleles.add(cursor.nextText(length));
    }
    return new Description(id, chromosome, position, alleles);
  }
}
