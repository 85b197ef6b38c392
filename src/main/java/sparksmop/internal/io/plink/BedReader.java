package sparksmop.internal.io.plink;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import sparksmop.internal.io.file.Storage;
import sparksmop.internal.linalg.coded.TwoBitVector;

/**
 * Reads variants from one or more .bed files by their number among all, fastest in ascending order.
 */
final class BedReader implements AutoCloseable {
  /** Reading past fewer bytes than this is quicker than opening the file at a new place. */
  private static final int SHORT_GAP = 1 << 20;

  private final Storage storage;
  private final List<BedFile> files;
  private final CallDecoder decoder;
  private final ByteBuffer calls;
  private InputStream in = InputStream.nullInputStream();

  /** The open file, and the variant within it that the stream has reached. */
  private int openFile = -1;

  private int next;

  BedReader(Storage storage, List<BedFile> files, CallDecoder decoder) {
    this.storage = storage;
    this.files = files;
    this.decoder = decoder;
    calls =
        ByteBuffer.allocate(Long.BYTES * TwoBitVector.wordsFor(files.get(0).people()))
            .order(ByteOrder.LITTLE_ENDIAN);
  }

  TwoBitVector read(int variant) {
    int file = 0;
    int within = variant;
    while (within >= files.get(file).variants()) {
      within -= files.get(file++).variants();
    }
    BedFile bed = files.get(file);
    try {
      long gap = (long) (within - next) * bed.bytesEach();
      if (file != openFile || gap < 0 || (gap > SHORT_GAP && !bed.isGzipped())) {
        close();
        in = bed.open(storage, within);
        openFile = file;
      } else {
        in.skipNBytes(gap);
      }
      next = within + 1;
      if (in.readNBytes(calls.array(), 0, bed.bytesEach()) < bed.bytesEach()) {
        throw new EOFException();
      }
    } catch (IOException failure) {
      throw bed.damaged(failure);
    }
    return decoder.decode(calls);
  }

  @Override
  public void close() {
    try {
      in.close();
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }
}
