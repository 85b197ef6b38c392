package sparksmop.internal.store.folder;

import java.io.BufferedOutputStream;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.URI;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import sparksmop.InvalidInputException;
import sparksmop.internal.io.file.Volumes;

/**
 * A place on this machine's disks. It needs no Hadoop, whose local file system also adds checksum
 * files and has racy fallbacks.
 *
 * @param onDatabricks where some folders are object stores in disguise
 */
public record LocalPath(Path path, boolean onDatabricks) implements StoragePath {
  /** A {@link Finder} for a JVM that has no Hadoop. */
  public static StoragePath of(String option, String location) {
    if (location.isEmpty() || location.matches("\\w{2,}:/.*")) {
      throw new InvalidInputException(
          "%s must be a local folder, but is '%s'".formatted(option, location));
    }
    Path path = Path.of(location).toAbsolutePath().normalize();
    if (path.getParent() == null) {
      throw new InvalidInputException(option + " is the root, so name a folder under it");
    }
    return new LocalPath(path, System.getenv("DATABRICKS_RUNTIME_VERSION") != null);
  }

  @Override
  public StoragePath child(String name) {
    return new LocalPath(path.resolve(name), onDatabricks);
  }

  @Override
  public StoragePath parent() {
    return new LocalPath(Objects.requireNonNull(path.getParent()), onDatabricks);
  }

  @Override
  public String name() {
    return path.getFileName().toString();
  }

  @Override
  public URI uri() {
    return path.toUri();
  }

  @Override
  public boolean exists() {
    return Files.exists(path);
  }

  @Override
  public long length() {
    return Files.isRegularFile(path) ? path.toFile().length() : -1;
  }

  @Override
  public List<String> childNames() throws IOException {
    try (Stream<Path> entries = Files.list(path)) {
      return entries.map(entry -> entry.getFileName().toString()).toList();
    } catch (NoSuchFileException | NotDirectoryException absent) {
      return List.of();
    }
  }

  @Override
  public boolean create() throws IOException {
    for (Path above = path.getParent(); above != null; above = above.getParent()) {
      if (Files.isRegularFile(above)) {
        throw new FileSystemException(above + " is not a directory");
      }
    }
    return path.toFile().mkdirs() || Files.isDirectory(path);
  }

  @Override
  public InputStream open() throws IOException {
    return new FileInputStream(path.toFile());
  }

  @Override
  public void write(Bytes bytes) throws IOException {
    parent().create();
    try (FileOutputStream file = new FileOutputStream(path.toFile())) {
      OutputStream out = new BufferedOutputStream(file);
      bytes.writeTo(out);
      out.flush();
      file.getFD().sync();
    } catch (IOException e) {
      throw new IOException("cannot write " + this, e);
    }
  }

  @Override
  public boolean renamesAtomically() {
    return !(onDatabricks && toString().matches(Volumes.MOUNTED));
  }

  @Override
  public void renameTo(StoragePath target) throws IOException {
    Files.move(path, ((LocalPath) target).path, StandardCopyOption.ATOMIC_MOVE);
  }

  @Override
  public void delete() throws IOException {
    if (Files.isDirectory(path, LinkOption.NOFOLLOW_LINKS)) {
      for (StoragePath entry : children()) {
        entry.delete();
      }
    }
    Files.deleteIfExists(path);
  }

  @Override
  public void deleteIfEmpty() throws IOException {
    Files.deleteIfExists(path);
  }

  @Override
  public String toString() {
    return path.toString();
  }
}
