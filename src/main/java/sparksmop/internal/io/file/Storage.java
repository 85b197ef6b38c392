package sparksmop.internal.io.file;

import static org.apache.hadoop.fs.CommonConfigurationKeysPublic.IO_FILE_BUFFER_SIZE_DEFAULT;
import static org.apache.hadoop.fs.CommonConfigurationKeysPublic.IO_FILE_BUFFER_SIZE_KEY;

import java.io.File;
import java.io.FileNotFoundException;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.ChecksumException;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.security.AccessControlException;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;

/**
 * Hadoop's file systems, on the driver or an executor. A failure that a retry might mend is an
 * UncheckedIOException, and so is never taken for bad input.
 */
public final class Storage implements Serializable {
  private static final long serialVersionUID = 1L;

  // A plain map, because a Configuration takes tens of milliseconds to serialise.
  private final HashMap<String, String> settings = new HashMap<>();
  private transient @Nullable Configuration configuration;

  public Storage(Configuration configuration) {
    this.configuration = configuration;
    configuration.forEach(setting -> settings.put(setting.getKey(), setting.getValue()));
  }

  public synchronized Configuration configuration() {
    if (configuration == null) {
      configuration = new Configuration(false);
      settings.forEach(configuration::set);
    }
    return configuration;
  }

  /**
   * The file or folder of exactly this name; or else the file of that name in the driver's working
   * directory; or else whatever matches it as a glob.
   */
  public List<FileStatus> find(String pattern) {
    try {
      Path path = FileSystems.path(pattern, configuration());
      FileSystem system = FileSystems.of(path, configuration());
      if (system.exists(path)) {
        return List.of(system.getFileStatus(path));
      }
      // YARN puts the files of spark-submit's --files in the driver's working directory.
      File shipped = new File(pattern);
      if (!pattern.contains("/") && shipped.isFile()) {
        return find(new Path(shipped.toURI()).toString());
      }
      return visible(system.globStatus(path));
    } catch (InvalidInputException refusal) {
      throw refusal;
    } catch (IllegalArgumentException malformed) {
      throw new InvalidInputException(
          "'" + pattern + "' is not a valid path: " + malformed.getMessage(), malformed);
    } catch (IOException failure) {
      throw translate(pattern, failure);
    }
  }

  /** The files at and under these places, in the order of their names. */
  public List<StoredFile> files(List<FileStatus> places) {
    List<StoredFile> files = new ArrayList<>();
    for (FileStatus place : places) {
      Path path = place.getPath();
      try {
        files.addAll(
            place.isDirectory()
                ? files(visible(path.getFileSystem(configuration()).listStatus(path)))
                : List.of(StoredFile.of(place)));
      } catch (IOException failure) {
        throw translate(path.toString(), failure);
      }
    }
    return files;
  }

  public boolean exists(Path path) {
    try {
      return path.getFileSystem(configuration()).exists(path);
    } catch (IOException failure) {
      throw translate(path.toString(), failure);
    }
  }

  /** The file's bytes from an offset. Reading them throws no checked exception. */
  public InputStream open(StoredFile file, long offset) {
    return open(
        file, offset, configuration().getInt(IO_FILE_BUFFER_SIZE_KEY, IO_FILE_BUFFER_SIZE_DEFAULT));
  }

  /** The same, with the size of the buffer that the file system fills after each seek. */
  public InputStream open(StoredFile file, long offset, int bufferBytes) {
    try {
      FileSystem system = FileSystems.of(file.path(), configuration());
      FileStatus now = system.getFileStatus(file.path());
      // Executors may each hold their own copy of a local file, made at another time.
      boolean shared = !"file".equals(file.uri().getScheme());
      if (now.getLen() != file.length()
          || (shared && !file.wasModifiedAt(now.getModificationTime()))) {
        throw changed(file.name());
      }
      FSDataInputStream in = system.open(file.path(), bufferBytes);
      if (offset > 0) {
        in.seek(offset);
      }
      return new Unchecked(in, file);
    } catch (IOException failure) {
      throw translate(file.name(), failure);
    }
  }

  public static InvalidInputException changed(String name) {
    return new InvalidInputException(
        name + " changed while it was being read. Run again once it is complete");
  }

  /** Leaves out _SUCCESS, checksums and the like, as Spark does. */
  private static List<FileStatus> visible(FileStatus @Nullable [] found) {
    return found == null
        ? List.of()
        : Arrays.stream(found)
            .filter(status -> !status.getPath().getName().matches("\\..*|_[^=]*"))
            .sorted(Comparator.comparing(status -> status.getPath().toString()))
            .toList();
  }

  private static RuntimeException translate(String name, IOException failure) {
    if (failure instanceof ChecksumException) {
      return new InvalidInputException(
          name + " does not match its checksum. If it was edited, delete its hidden .crc file",
          failure);
    }
    boolean lasting =
        failure instanceof FileNotFoundException
            || failure instanceof AccessDeniedException
            || failure instanceof AccessControlException
            || String.valueOf(failure.getMessage()).startsWith("Illegal file pattern");
    return lasting
        ? new InvalidInputException("cannot read " + name + ": " + failure.getMessage(), failure)
        : new UncheckedIOException("cannot read " + name, failure);
  }

  /** Lets a file system's failure pass a decompressor without being blamed on the archive. */
  private static final class Unchecked extends FilterInputStream {
    private final FSDataInputStream source;
    private final StoredFile file;

    Unchecked(FSDataInputStream source, StoredFile file) {
      super(source);
      this.source = source;
      this.file = file;
    }

    @Override
    public int read() {
      byte[] one = new byte[1];
      return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
    }

    @Override
    public int read(byte[] into, int offset, int length) {
      try {
        return in.read(into, offset, length);
      } catch (IOException failure) {
        throw translate(file.name(), failure);
      }
    }

    /** Seeks, since some file systems skip by reading. */
    @Override
    public long skip(long bytes) {
      try {
        long start = source.getPos();
        long skipped = Math.max(0, Math.min(bytes, file.length() - start));
        source.seek(start + skipped);
        return skipped;
      } catch (IOException failure) {
        throw translate(file.name(), failure);
      }
    }

    @Override
    public int available() {
      try {
        return in.available();
      } catch (IOException failure) {
        throw translate(file.name(), failure);
      }
    }
  }
}
