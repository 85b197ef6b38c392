package sparksmop.internal.store.folder;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.FileSystemException;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.CommonPathCapabilities;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.FSError;
import org.apache.hadoop.fs.FileAlreadyExistsException;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.LocalFileSystem;
import org.apache.hadoop.fs.ParentNotDirectoryException;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.hadoop.fs.StreamCapabilities;
import org.apache.hadoop.security.AccessControlException;
import org.apache.spark.SparkEnv;
import org.apache.spark.sql.SparkSession;
import sparksmop.InvalidInputException;
import sparksmop.internal.io.file.FileSystems;
import sparksmop.internal.io.file.Volumes;

/** A place on one of Hadoop's file systems. */
public record HadoopPath(FileSystem system, Path path) implements StoragePath {
  private static final Set<String> ATOMIC_SCHEMES =
      Set.of("file", "hdfs", "webhdfs", "swebhdfs", "viewfs");

  /** The place that a user names, which is a {@link LocalPath} on the local file system. */
  public static StoragePath of(String option, String location, Configuration configuration)
      throws IOException {
    try {
      Path path = FileSystems.path(location, configuration);
      FileSystem system = FileSystems.of(path, configuration);
      // Parsed again, because a last part of "." leaves a trailing slash and so no name.
      path = new Path(system.makeQualified(path).toString());
      if (path.isRoot()) {
        throw new IllegalArgumentException("it is the root, so name a folder under it");
      }
      return system instanceof LocalFileSystem local
          ? new LocalPath(local.pathToFile(path).toPath(), Volumes.isMounted(path, configuration))
          : new HadoopPath(system, path);
    } catch (InvalidInputException refusal) {
      throw refusal;
    } catch (IllegalArgumentException e) {
      String hint = location.matches("[^/]*:[^/].*") ? ". Put ./ before a name with a colon" : "";
      throw new InvalidInputException(
          "%s '%s' is not a usable path: %s%s".formatted(option, location, e.getMessage(), hint),
          e);
    }
  }

  /** A {@link Finder} that goes by the settings of the running Spark session, if there is one. */
  public static StoragePath find(String option, String location) throws IOException {
    return of(
        option,
        location,
        SparkEnv.get() == null
            ? new Configuration()
            : FileSystems.settings(SparkSession.builder().getOrCreate()));
  }

  @Override
  public StoragePath child(String name) {
    // The three-part constructor takes a colon in the name for what it is.
    return new HadoopPath(system, new Path(path, new Path(null, null, name)));
  }

  @Override
  public StoragePath parent() {
    return new HadoopPath(system, path.getParent());
  }

  @Override
  public String name() {
    return path.getName();
  }

  @Override
  public URI uri() {
    return path.toUri();
  }

  @Override
  public boolean exists() throws IOException {
    return system.exists(path);
  }

  @Override
  public long length() throws IOException {
    try {
      var status = system.getFileStatus(path);
      return status.isFile() ? status.getLen() : -1;
    } catch (FileNotFoundException absent) {
      return -1;
    }
  }

  @Override
  public List<String> childNames() throws IOException {
    try {
      return Arrays.stream(system.listStatus(path))
          .map(status -> status.getPath().getName())
          .toList();
    } catch (FileNotFoundException absent) {
      return List.of();
    }
  }

  @Override
  public boolean create() throws IOException {
    try {
      return system.mkdirs(path);
    } catch (AccessControlException | FileAlreadyExistsException | ParentNotDirectoryException e) {
      throw (IOException) new FileSystemException(e.getMessage()).initCause(e);
    }
  }

  @Override
  public InputStream open() throws IOException {
    return system.open(path);
  }

  @Override
  public void write(Bytes bytes) throws IOException {
    try (FSDataOutputStream out = system.create(path, true)) {
      bytes.writeTo(out);
      if (out.hasCapability(StreamCapabilities.HSYNC)) {
        out.hsync();
      }
    } catch (FSError e) {
      // A file system that is built on Hadoop's local one reports a full disk as an Error.
      throw new IOException("cannot write " + this, e.getCause());
    }
  }

  @Override
  public boolean renamesAtomically() throws IOException {
    String scheme = system.getUri().getScheme();
    if (scheme.equals("abfs") || scheme.equals("abfss")) {
      // The connector has access control lists just where the namespace is hierarchical.
      return system.hasPathCapability(path, CommonPathCapabilities.FS_ACLS);
    }
    return (system instanceof RawLocalFileSystem || ATOMIC_SCHEMES.contains(scheme))
        && !Volumes.isMounted(path, system.getConf());
  }

  @Override
  public void renameTo(StoragePath target) throws IOException {
    if (!system.rename(path, ((HadoopPath) target).path)) {
      throw new IOException("cannot rename " + this + " to " + target);
    }
    // HDFS moves into a folder that appeared since the check. That folder supersedes this one.
    StoragePath nested = target.child(name());
    if (!target.isFile() && nested.exists()) {
      nested.delete();
      throw new IOException("another run wrote " + target);
    }
  }

  @Override
  public void delete() throws IOException {
    system.delete(path, true);
  }

  @Override
  public void deleteIfEmpty() throws IOException {
    system.delete(path, false);
  }

  @Override
  public String toString() {
    return "file".equals(uri().getScheme()) ? uri().getPath() : path.toString();
  }
}
