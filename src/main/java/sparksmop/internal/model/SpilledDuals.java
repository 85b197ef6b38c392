package sparksmop.internal.model;

import java.io.File;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the dual vectors of a path's points: the first on the heap, and the rest in a temporary
 * file. The file has no name, so it goes with the last result that refers to it, or with the
 * process.
 */
public final class SpilledDuals {
  private static final long HEAP_BYTES = 1 << 24;

  private long heapBytes;
  private @Nullable RandomAccessFile file;

  /** The same result, with its dual vector kept here. */
  public synchronized FitResult keep(FitResult result) {
    int length = result.proof().dual().length();
    heapBytes += (long) Double.BYTES * length;
    if (heapBytes <= HEAP_BYTES) {
      return result;
    }
    ByteBuffer bytes = ByteBuffer.allocate(Double.BYTES * length);
    bytes.asDoubleBuffer().put(result.dual());
    try {
      RandomAccessFile open = open();
      long position = open.length();
      open.seek(position);
      open.write(bytes.array());
      RowVector spilled = new RowVector(length, () -> read(open, position, length));
      return result.with(result.proof().withDual(spilled, result.proof().dualTail()));
    } catch (IOException diskIsFullOrReadOnly) {
      // The heap may well have room, which is better than losing the path.
      return result;
    }
  }

  /** Not a channel, which an interrupted reader would close for all. */
  private RandomAccessFile open() throws IOException {
    if (file == null) {
      File named = Files.createTempFile("spark-smop-duals", null).toFile();
      file = new RandomAccessFile(named, "rw");
      if (!named.delete()) {
        named.deleteOnExit();
      }
    }
    return file;
  }

  private synchronized double[] read(RandomAccessFile open, long position, int length) {
    byte[] bytes = new byte[Double.BYTES * length];
    try {
      open.seek(position);
      open.readFully(bytes);
    } catch (IOException e) {
      throw new UncheckedIOException("cannot read a dual vector back from its temporary file", e);
    }
    double[] values = new double[length];
    ByteBuffer.wrap(bytes).asDoubleBuffer().get(values);
    return values;
  }
}
