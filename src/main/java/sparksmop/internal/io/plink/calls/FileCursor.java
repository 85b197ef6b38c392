package sparksmop.internal.io.plink.calls;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Locale;
import org.apache.commons.compress.compressors.gzip.GzipCompressorInputStream;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;
import sparksmop.internal.io.file.Storage;
import sparksmop.internal.io.file.StoredFile;

/** Reads little-endian pieces from any place in a file, fastest in ascending order. */
final class FileCursor implements AutoCloseable {
  private static final int BUFFER_BYTES = 1 << 16;

  /** Holds the description of a BGEN variant, and little of the probabilities that follow it. */
  private static final int BGEN_BUFFER_BYTES = 512;

  static final int LONGEST_PIECE = 1 << 30;

  private final Storage storage;
  private final StoredFile file;
  private final boolean gzipped;
  private @Nullable InputStream in;
  private long streamPosition;
  private long position;

  FileCursor(Storage storage, StoredFile file) {
    this.storage = storage;
    this.file = file;
    gzipped = isGzipped(file);
  }

  /** The other formats pack their own records, and are not read through gzip. */
  static boolean isGzipped(StoredFile file) {
    return file.name().toLowerCase(Locale.ROOT).endsWith(".bed.gz");
  }

  /** The unpacked bytes from an offset on. */
  static InputStream open(Storage storage, StoredFile file, long offset) throws IOException {
    boolean gzipped = isGzipped(file);
    int buffer =
        StoredFile.extension(file.name()).equals("bgen") ? BGEN_BUFFER_BYTES : BUFFER_BYTES;
    InputStream raw =
        new BufferedInputStream(storage.open(file, gzipped ? 0 : offset, buffer), buffer);
    if (!gzipped) {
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

  /** The place is a file's name, with the variant if that is known. */
  static InvalidInputException damaged(String place, Exception failure) {
    String detail = failure.getMessage() == null ? "it ends too soon" : failure.getMessage();
    return new InvalidInputException(
        "%s is cut off or damaged (%s). Copy it again".formatted(place, detail), failure);
  }

  /** Names a variant, which counts from 0 here, for a message. */
  static String place(StoredFile file, int variant) {
    return "variant %s of %s".formatted(variant + 1, file.name());
  }

  long position() {
    return position;
  }

  FileCursor moveTo(long offset) throws EOFException {
    if (offset < 0 || (!gzipped && offset > file.length())) {
      throw new EOFException();
    }
    position = offset;
    return this;
  }

  void skip(long bytes) throws EOFException {
    moveTo(position + bytes);
  }

  /** A damaged length is refused before any memory is taken for it. */
  ByteBuffer next(long bytes) throws IOException {
    long start = position;
    skip(bytes);
    if (bytes > LONGEST_PIECE) {
      throw new IOException("it has a piece of " + bytes + " bytes");
    }
    byte[] piece = new byte[(int) bytes];
    if (bytes > 0) {
      if (streamAt(start).readNBytes(piece, 0, piece.length) < bytes) {
        throw new EOFException();
      }
      streamPosition = position;
    }
    return ByteBuffer.wrap(piece).order(ByteOrder.LITTLE_ENDIAN);
  }

  String nextText(long bytes) throws IOException {
    return UTF_8.decode(next(bytes)).toString();
  }

  /** An unsigned number of up to four bytes. */
  long nextUnsigned(int bytes) throws IOException {
    return unsigned(next(bytes), bytes);
  }

  /** The same from a piece, or up to 64 bits. */
  static long unsigned(ByteBuffer piece, int bytes) {
    long value = 0;
    for (int k = 0; k < bytes; k++) {
      value |= (piece.get() & 0xffL) << (Byte.SIZE * k);
    }
    return value;
  }

  @Override
  public void close() {
    try {
      if (in != null) {
        in.close();
      }
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    } finally {
      in = null;
    }
  }

  private InputStream streamAt(long offset) throws IOException {
    long gap = offset - streamPosition;
    if (in == null || gap < 0) {
      close();
      in = open(storage, file, offset);
    } else {
      in.skipNBytes(gap);
    }
    return in;
  }
}
