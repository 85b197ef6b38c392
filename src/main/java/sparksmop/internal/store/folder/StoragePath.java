package sparksmop.internal.store.folder;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.FSError;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.LocalFileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.StreamCapabilities;
import sparksmop.InvalidInputException;
import sparksmop.internal.io.file.FileSystems;

/** A file or folder on any Hadoop file system, which need not exist. */
public record StoragePath(FileSystem system, Path path) {
  /** Fills a file, and leaves the stream open. */
  public interface Bytes {
    void writeTo(OutputStream out) throws IOException;
  }

  /** The place that a user's flag names. */
  public static StoragePath of(String flag, String location, Configuration configuration)
      throws IOException {
    try {
      Path path = FileSystems.path(location, configuration);
      FileSystem system = FileSystems.of(path, configuration);
      // Parsed again, because a last part of "." leaves a trailing slash and so no name.
      path = new Path(system.makeQualified(path).toString());
      if (path.isRoot()) {
        throw new IllegalArgumentException("it is the root, so name a folder under it");
      }
      return new StoragePath(
          system instanceof LocalFileSystem ? new LocalDisk(configuration) : system, path);
    } catch (InvalidInputException refusal) {
      throw refusal;
    } catch (IllegalArgumentException e) {
      String hint = location.matches("[^/]*:[^/].*") ? ". Put ./ before a name with a colon" : "";
      throw new InvalidInputException(
          "%s '%s' is not a usable path: %s%s".formatted(flag, location, e.getMessage(), hint), e);
    }
  }

  public StoragePath child(String name) {
    // The three-part constructor takes a colon in the name for what it is.
    return new StoragePath(system, new Path(path, new Path(null, null, name)));
  }

  StoragePath sibling(String name) {
    return new StoragePath(system, path.getParent()).child(name);
  }

  public String name() {
    return path.getName();
  }

  public boolean exists() throws IOException {
    return system.exists(path);
  }

  public boolean isFile() throws IOException {
    return length() >= 0;
  }

  /** The size in bytes; -1 for anything but a file. */
  long length() throws IOException {
    try {
      var status = system.getFileStatus(path);
      return status.isFile() ? status.getLen() : -1;
    } catch (FileNotFoundException absent) {
      return -1;
    }
  }

  /** What a folder holds, by name; nothing where it does not exist. */
  List<StoragePath> children() throws IOException {
    try {
      return Arrays.stream(system.listStatus(path))
          .map(status -> child(status.getPath().getName()))
          .sorted(Comparator.comparing(StoragePath::name))
          .toList();
    } catch (FileNotFoundException absent) {
      return List.of();
    }
  }

  /** Makes the folder and its parents, and tells whether it is now there. */
  boolean create() throws IOException {
    return system.mkdirs(path);
  }

  InputStream open() throws IOException {
    return system.open(path);
  }

  public byte[] read() throws IOException {
    try (InputStream in = open()) {
      return in.readAllBytes();
    }
  }

  /** Creates the file and its parents, and waits until the bytes are on disk. */
  void write(Bytes bytes) throws IOException {
    try (FSDataOutputStream out = system.create(path, true)) {
      bytes.writeTo(out);
      if (out.hasCapability(StreamCapabilities.HSYNC)) {
        out.hsync();
      }
    } catch (FSError e) {
      // Hadoop's local file system reports a full disk as an Error.
      throw new IOException("cannot write " + this, e.getCause());
    }
  }

  /** Moves to a place that is free, or throws. A kill leaves the source or the target whole. */
  public void moveTo(StoragePath target) throws IOException {
    if (target.exists()) {
      throw new IOException("cannot move " + this + " to " + target + ", which exists");
    }
    if (isFile() || FolderMoves.isAtomic(this)) {
      renameTo(target);
    } else {
      FolderMoves.copy(this, target);
      FolderMoves.delete(this);
    }
  }

  private void renameTo(StoragePath target) throws IOException {
    if (!system.rename(path, target.path)) {
      throw new IOException("cannot rename " + this + " to " + target);
    }
    // HDFS moves into a folder that appeared since the check. That folder supersedes this one.
    StoragePath nested = target.child(name());
    if (!target.isFile() && nested.exists()) {
      nested.delete();
      throw new IOException("another run wrote " + target);
    }
  }

  void delete() throws IOException {
    system.delete(path, true);
  }

  @Override
  public String toString() {
    return "file".equals(path.toUri().getScheme()) ? path.toUri().getPath() : path.toString();
  }
}
