package sparksmop.internal.io.plink.calls;

import java.io.IOException;
import java.io.Serializable;
import sparksmop.internal.io.file.StoredFile;

/** A file of calls whose outline has been checked, and whose variants any executor can read. */
public sealed interface CallFile extends Serializable permits BedFile, PgenFile, BgenFile {
  double HARD_CALL_BYTES = 0.25;
  double DOSAGE_BYTES = Character.BYTES;

  StoredFile file();

  int variants();

  /** The memory that a call is likely to take. */
  double callBytes();

  Decoder decoder(FileCursor cursor);

  /** Reads variants by their number in the file, fastest in ascending order. */
  interface Decoder {
    /** Throws, with a few words on what is wrong, if the variant is damaged. */
    Calls read(int variant) throws IOException;
  }
}
