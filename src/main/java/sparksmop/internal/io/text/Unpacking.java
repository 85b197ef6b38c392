package sparksmop.internal.io.text;

import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.Iterator;
import java.util.NoSuchElementException;
import sparksmop.internal.io.file.Storage;

/**
 * An archive's bytes in chunks, each for one of several parts of about the same packed size. A part
 * begins with a line, outside any quotes. The same archive always gives the same chunks.
 */
public final class Unpacking implements Iterator<Unpacking.Chunk>, AutoCloseable {
  private static final int CHUNK_BYTES = 1 << 18;

  /** Some bytes, from this offset in the unpacked text. */
  public record Chunk(int part, long offset, byte[] bytes) {}

  private final TextFile file;
  private final int parts;
  private final InputStream in;
  private long packedBytes;
  private byte[] pending = new byte[0];
  private long offset;
  private int part;
  private boolean quoted;

  public Unpacking(Storage storage, TextFile file, int parts) {
    this.file = file;
    this.parts = parts;
    try {
      this.in = file.compression().unpack(new Counted(storage.open(file.file(), 0)));
    } catch (IOException failure) {
      throw TextFile.damaged(failure, file.file());
    }
  }

  @Override
  public boolean hasNext() {
    if (pending.length == 0) {
      try {
        byte[] buffer = new byte[CHUNK_BYTES];
        int count = in.readNBytes(buffer, 0, CHUNK_BYTES);
        pending = count == CHUNK_BYTES ? buffer : Arrays.copyOf(buffer, count);
      } catch (IOException failure) {
        throw TextFile.damaged(failure, file.file());
      }
    }
    return pending.length > 0;
  }

  @Override
  public Chunk next() {
    if (!hasNext()) {
      throw new NoSuchElementException();
    }
    byte[] bytes = pending;
    boolean due = part + 1 < parts && packedBytes > file.file().length() / parts * (part + 1);
    boolean inQuotes = quoted;
    boolean cut = false;
    int end = 0;
    while (end < bytes.length && !cut) {
      byte next = bytes[end++];
      inQuotes ^= next == '"';
      cut = due && next == '\n' && !inQuotes;
    }
    Chunk chunk = new Chunk(part, offset, end == bytes.length ? bytes : Arrays.copyOf(bytes, end));
    pending = Arrays.copyOfRange(bytes, end, bytes.length);
    quoted = inQuotes;
    offset += end;
    part += cut ? 1 : 0;
    return chunk;
  }

  @Override
  public void close() {
    try {
      in.close();
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  /** Fills every request, so that the count does not depend on how the network delivers. */
  private final class Counted extends FilterInputStream {
    Counted(InputStream packed) {
      super(packed);
    }

    @Override
    public int read(byte[] into, int at, int length) throws IOException {
      int count = in.readNBytes(into, at, length);
      packedBytes += count;
      return count == 0 && length > 0 ? -1 : count;
    }

    @Override
    public int available() {
      return 0;
    }
  }
}
