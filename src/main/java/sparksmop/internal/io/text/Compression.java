package sparksmop.internal.io.text;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import org.apache.commons.compress.compressors.CompressorException;
import org.apache.commons.compress.compressors.CompressorStreamFactory;

/**
 * How a text file is packed, known by its first bytes. Hadoop's codecs go by the file's name, and
 * some end quietly where an archive is cut off.
 */
public enum Compression {
  NONE(""),
  GZIP(CompressorStreamFactory.GZIP),
  BZIP2(CompressorStreamFactory.BZIP2),
  ZSTD(CompressorStreamFactory.ZSTANDARD);

  private static final int BUFFER_BYTES = 1 << 16;

  private final String codec;

  Compression(String codec) {
    this.codec = codec;
  }

  /** Takes the first bytes as Latin-1 characters. */
  public static Compression of(String head) {
    if (head.startsWith("\u001f\u008b")) {
      return GZIP;
    }
    // pzstd begins with a frame that readers skip.
    if (head.startsWith("(\u00b5/\u00fd") || head.startsWith("P*M\u0018")) {
      return ZSTD;
    }
    return head.startsWith("BZh") ? BZIP2 : NONE;
  }

  /** Reads every member of a concatenated archive, and fails unless the last is whole. */
  InputStream unpack(InputStream packed) throws IOException {
    if (this == NONE) {
      return packed;
    }
    if (this == ZSTD) {
      return new ZstdStream(packed);
    }
    try {
      return new CompressorStreamFactory(true)
          .createCompressorInputStream(codec, new BufferedInputStream(packed, BUFFER_BYTES));
    } catch (CompressorException damaged) {
      throw new IOException(damaged);
    }
  }
}
