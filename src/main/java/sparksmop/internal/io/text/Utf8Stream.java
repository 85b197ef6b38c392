package sparksmop.internal.io.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;

/**
 * Text as UTF-8 bytes. The constructors of Commons IO's like class differ across Spark versions.
 */
final class Utf8Stream extends InputStream {
  private final Reader text;
  private final char[] characters = new char[1 << 13];
  private ByteBuffer pending = ByteBuffer.allocate(0);

  Utf8Stream(Reader text) {
    this.text = text;
  }

  @Override
  public int read() throws IOException {
    return refill() ? pending.get() & 0xff : -1;
  }

  @Override
  public int read(byte[] into, int offset, int length) throws IOException {
    if (!refill()) {
      return -1;
    }
    int count = Math.min(length, pending.remaining());
    pending.get(into, offset, count);
    return count;
  }

  @Override
  public void close() throws IOException {
    text.close();
  }

  private boolean refill() throws IOException {
    if (!pending.hasRemaining()) {
      int count = text.read(characters, 0, characters.length - 1);
      if (count > 0 && Character.isHighSurrogate(characters[count - 1])) {
        characters[count++] = (char) text.read();
      }
      pending = UTF_8.encode(CharBuffer.wrap(characters, 0, Math.max(count, 0)));
    }
    return pending.hasRemaining();
  }
}
