package sparksmop.internal.io.file;

import java.io.Serializable;
import java.net.URI;
import java.util.Locale;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;

/** A file as it was when listed. */
public record StoredFile(URI uri, long length, long modified) implements Serializable {
  static StoredFile of(FileStatus status) {
    return new StoredFile(status.getPath().toUri(), status.getLen(), status.getModificationTime());
  }

  Path path() {
    return new Path(uri);
  }

  /** The name for messages. */
  public String name() {
    return "file".equals(uri.getScheme()) ? uri.getPath() : path().toString();
  }

  /** The extension in lower case, after any of a compressor. */
  static String extension(String name) {
    String plain = name.toLowerCase(Locale.ROOT).replaceFirst("\\.(gz|bz2)$", "");
    return plain.contains(".") ? plain.substring(plain.lastIndexOf('.') + 1) : "";
  }
}
