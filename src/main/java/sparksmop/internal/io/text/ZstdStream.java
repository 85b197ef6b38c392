package sparksmop.internal.io.text;

import com.github.luben.zstd.ZstdDecompressCtx;
import com.github.luben.zstd.ZstdException;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;

/** Unpacks zstd. The library's own stream ends quietly if a frame after the first is cut off. */
final class ZstdStream extends InputStream {
  private static final int BUFFER_BYTES = 1 << 17;

  private final InputStream in;
  private final ZstdDecompressCtx context = new ZstdDecompressCtx();
  private final ByteBuffer packed = ByteBuffer.allocateDirect(BUFFER_BYTES).limit(0);
  private final ByteBuffer unpacked = ByteBuffer.allocateDirect(BUFFER_BYTES).limit(0);
  private boolean betweenFrames;

  ZstdStream(InputStream in) {
    this.in = in;
  }

  @Override
  public int read() throws IOException {
    return fill() ? unpacked.get() & 0xff : -1;
  }

  @Override
  public int read(byte[] into, int offset, int length) throws IOException {
    if (length > 0 && !fill()) {
      return -1;
    }
    int count = Math.min(length, unpacked.remaining());
    unpacked.get(into, offset, count);
    return count;
  }

  @Override
  public void close() throws IOException {
    context.close();
    in.close();
  }

  /** Returns whether there is more. */
  private boolean fill() throws IOException {
    while (!unpacked.hasRemaining()) {
      if (!packed.hasRemaining()) {
        packed.clear().put(in.readNBytes(BUFFER_BYTES)).flip();
      }
      boolean ended = !packed.hasRemaining();
      if (ended && betweenFrames) {
        return false;
      }
      try {
        betweenFrames = context.decompressDirectByteBufferStream(unpacked.clear(), packed);
      } catch (ZstdException damaged) {
        throw new IOException(damaged.getMessage(), damaged);
      }
      if (!unpacked.flip().hasRemaining() && ended && !betweenFrames) {
        throw new EOFException();
      }
    }
    return true;
  }
}
