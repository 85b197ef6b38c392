package sparksmop.internal.store.folder;

import java.io.IOException;
import java.io.InputStream;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import org.apache.hadoop.fs.CommonPathCapabilities;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.RawLocalFileSystem;
import sparksmop.internal.io.file.Volumes;

/**
 * Moves a folder so that, after a kill at any step, the source or the target is whole.
 *
 * <p>An object store has no folders to rename. Some connectors, such as Azure's wasb, move one file
 * after another, and a kill would leave half on each side. There, every file is copied before any
 * is deleted. The summary is copied last and deleted first, so a folder that has one is complete.
 */
final class FolderMoves {
  private static final Set<String> ATOMIC_SCHEMES =
      Set.of("file", "hdfs", "webhdfs", "swebhdfs", "viewfs");

  private FolderMoves() {}

  /** Whether the file system is known to rename this folder in one step. */
  static boolean isAtomic(StoragePath folder) throws IOException {
    FileSystem system = folder.system();
    String scheme = system.getUri().getScheme();
    if (scheme.equals("abfs") || scheme.equals("abfss")) {
      // The connector has access control lists just where the namespace is hierarchical.
      return system.hasPathCapability(folder.path(), CommonPathCapabilities.FS_ACLS);
    }
    return (system instanceof RawLocalFileSystem || ATOMIC_SCHEMES.contains(scheme))
        && !Volumes.isMounted(folder.path(), system.getConf());
  }

  static void copy(StoragePath folder, StoragePath target) throws IOException {
    List<StoragePath> entries =
        folder.children().stream()
            .sorted(Comparator.comparing(entry -> entry.name().equals(Draft.SUMMARY)))
            .toList();
    if (!folder.exists() || !target.create()) {
      throw new IOException("cannot copy " + folder + " to " + target);
    }
    for (StoragePath entry : entries) {
      try (InputStream in = entry.open()) {
        target.child(entry.name()).write(in::transferTo);
      }
    }
  }

  static void delete(StoragePath folder) throws IOException {
    folder.child(Draft.SUMMARY).delete();
    folder.delete();
  }
}
