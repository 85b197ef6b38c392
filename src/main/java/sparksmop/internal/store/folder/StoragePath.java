package sparksmop.internal.store.folder;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.URI;
import java.util.List;

/** A file or folder, which need not exist. A file that is not there is a FileNotFoundException. */
public sealed interface StoragePath permits LocalPath, HadoopPath {
  /** Fills a file, and leaves the stream open. */
  interface Bytes {
    void writeTo(OutputStream out) throws IOException;
  }

  /** Finds the place that a user names. An error calls it by the name of its option. */
  interface Finder {
    StoragePath find(String option, String location) throws IOException;
  }

  StoragePath child(String name);

  StoragePath parent();

  String name();

  URI uri();

  boolean exists() throws IOException;

  /** The size in bytes; -1 for anything but a file. */
  long length() throws IOException;

  /** The names in a folder; none where it does not exist. */
  List<String> childNames() throws IOException;

  /**
   * Makes the folder and its parents, and tells whether it is now there.
   *
   * @throws java.nio.file.FileSystemException if the system says why it refuses
   */
  boolean create() throws IOException;

  InputStream open() throws IOException;

  /** Creates the file and its parents, and waits until the bytes are on disk. */
  void write(Bytes bytes) throws IOException;

  /** Whether the file system is known to rename a folder in one step. */
  boolean renamesAtomically() throws IOException;

  /** To a free place on the same file system. */
  void renameTo(StoragePath target) throws IOException;

  /** With all that it holds. */
  void delete() throws IOException;

  /** Of a folder that holds something, it may throw. */
  void deleteIfEmpty() throws IOException;

  default boolean isFile() throws IOException {
    return length() >= 0;
  }

  /** By name. */
  default List<StoragePath> children() throws IOException {
    return childNames().stream().sorted().map(this::child).toList();
  }

  default byte[] read() throws IOException {
    try (InputStream in = open()) {
      return in.readAllBytes();
    }
  }

  /** Moves to a place that is free, or throws. A kill leaves the source or the target whole. */
  default void moveTo(StoragePath target) throws IOException {
    if (target.exists()) {
      throw new IOException("cannot move " + this + " to " + target + ", which exists");
    }
    if (isFile() || renamesAtomically()) {
      renameTo(target);
    } else {
      FolderMoves.copy(this, target);
      FolderMoves.delete(this);
    }
  }
}
