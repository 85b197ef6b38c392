package sparksmop.internal.io.file;

import java.io.Serializable;
import java.net.URI;
import java.util.Locale;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;

/** A file as it was when listed. */
public record StoredFile(URI uri, long length, long modified) implements Serializable {
  public static StoredFile of(FileStatus status) {
    return new StoredFile(status.getPath().toUri(), status.getLen(), status.getModificationTime());
  }

  public Path path() {
    return new Path(uri);
  }

  /**
   * Whether this is the file's time, to the precision that both have. MinIO, Ceph and Swift list
   * milliseconds, but round a single file's time down or up to a second.
   */
  boolean wasModifiedAt(long millis) {
    boolean rounded = millis % 1000 == 0 || modified % 1000 == 0;
    return millis == modified || (rounded && Math.abs(millis - modified) < 1000);
  }

  /** The name for messages. */
  public String name() {
    return "file".equals(uri.getScheme()) ? uri.getPath() : path().toString();
  }

  /** The extension in lower case, after any of a compressor. */
  public static String extension(String name) {
    String plain = name.toLowerCase(Locale.ROOT).replaceFirst("\\.(gz|bgz|bz2|zst|zstd)$", "");
    return plain.contains(".") ? plain.substring(plain.lastIndexOf('.') + 1) : "";
  }
}
