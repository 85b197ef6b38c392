package sparksmop.internal.store.folder;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.StandardCopyOption;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.hadoop.fs.permission.FsPermission;

/** Hadoop's local file system, without checksum files and without its racy fallbacks. */
final class LocalDisk extends RawLocalFileSystem {
  LocalDisk(Configuration configuration) throws IOException {
    initialize(URI.create("file:///"), configuration);
  }

  /** Hadoop would copy file by file where the rename fails. */
  @Override
  public boolean rename(Path from, Path to) throws IOException {
    Files.move(pathToFile(from).toPath(), pathToFile(to).toPath(), StandardCopyOption.ATOMIC_MOVE);
    return true;
  }

  /** Hadoop would see an empty folder and then remove whatever has arrived since. */
  @Override
  public boolean delete(Path path, boolean recursive) throws IOException {
    return recursive ? super.delete(path, true) : pathToFile(path).delete();
  }

  /** Leaves permissions to the umask. Hadoop would start a chmod process for every file. */
  @Override
  public void setPermission(Path path, FsPermission permission) {}
}
