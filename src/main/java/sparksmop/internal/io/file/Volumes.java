package sparksmop.internal.io.file;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import sparksmop.InvalidInputException;

/**
 * Unity Catalog volumes on Databricks, whose default file system is dbfs.
 *
 * <p>A library can reach a volume through that file system or through the local mount. Each is
 * reported to fail on some kinds of compute, so both are tried.
 */
public final class Volumes {
  /** The local paths of the object stores that Databricks mounts. */
  public static final String MOUNTED = "/(Volumes|dbfs)/.*";

  private static final String DBFS = "dbfs";
  private static final Pattern VOLUME = Pattern.compile("/Volumes(/[^/]+){3}");

  private Volumes() {}

  /** Whether a local path is an object store that Databricks has mounted. */
  public static boolean isMounted(Path path, Configuration settings) {
    return DBFS.equals(FileSystem.getDefaultUri(settings).getScheme())
        && path.toUri().getPath().matches(MOUNTED);
  }

  /** A path in a volume, under a scheme by which the volume is seen. Any other path as it is. */
  static Path reachable(Path path, Configuration settings) {
    String name = path.toUri().getPath();
    Matcher volume = VOLUME.matcher(name);
    if (!volume.lookingAt() || !FileSystems.scheme(path, settings).equals(DBFS)) {
      return path;
    }
    List<String> refusals = new ArrayList<>();
    for (String scheme : List.of(DBFS, "file")) {
      Path root = new Path(scheme, null, volume.group());
      try {
        // The volume must be there, or an output would go to the driver's own disk and be lost.
        FileSystems.of(root, settings).getFileStatus(root);
        return new Path(scheme, null, name);
      } catch (IOException | RuntimeException refusal) {
        refusals.add(scheme + ": " + refusal.getMessage());
      }
    }
    throw new InvalidInputException(
        ("cannot reach the volume %s (%s). Check its name, that you may read it, and that the"
                + " cluster is in dedicated access mode; or use a bucket or a table")
            .formatted(volume.group(), String.join("; ", refusals)));
  }
}
