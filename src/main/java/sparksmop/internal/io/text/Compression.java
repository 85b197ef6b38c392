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
  BZIP2(CompressorStreamFactory.BZIP2);

  private static final int BUFFER_BYTES = 1 << 16;

  private final String codec;

  Compression(String codec) {
    this.codec = codec;
  }

  /** Takes the first bytes as Latin-1 characters. */
  static Compression of(String head) {
    if (head.startsWith("\u001f\u008b")) {
      return GZIP;
    }
    return head.startsWith("BZh") ? BZIP2 : NONE;
  }

  /** Reads every member of a concatenated archive, and fails unless the last is whole. */
  InputStream unpack(InputStream packed) throws IOException {
    if (this == NONE) {
      return packed;
    }
    try {
      return new CompressorStreamFactory(true)
          .createCompressorInputStream(codec, new BufferedInputStream(packed, BUFFER_BYTES));
    } catch (CompressorException damaged) {
      throw new IOException(damaged);
    }
  }
}
