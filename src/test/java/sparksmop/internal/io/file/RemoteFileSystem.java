package sparksmop.internal.io.file;

import java.io.File;
import java.io.IOException;
import java.net.URI;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;

/** A local folder under another scheme, with habits of remote stores. */
public final class RemoteFileSystem extends RawLocalFileSystem {
  /** Milliseconds that are added to a single file's time before it is cut to whole seconds. */
  static final String ROUNDING = "remote.rounding";

  /** With a dot and a scheme after it: paths that begin so are refused. */
  static final String REFUSED = "remote.refused";

  /** The local folder that stands for the root. */
  static final String ROOT = "remote.root";

  /** Whether a stream is lost as soon as it is open. */
  static final String DISCONNECTS = "remote.disconnects";

  private URI uri = URI.create("file:///");

  static void register(String scheme, Configuration settings) {
    settings.setClass("fs." + scheme + ".impl", RemoteFileSystem.class, RawLocalFileSystem.class);
    settings.setBoolean("fs." + scheme + ".impl.disable.cache", true);
  }

  @Override
  public void initialize(URI name, Configuration settings) throws IOException {
    uri = URI.create(name.getScheme() + ":///");
    super.initialize(name, settings);
    setWorkingDirectory(new Path(uri));
  }

  @Override
  public URI getUri() {
    return uri == null ? super.getUri() : uri; // The superclass's constructor asks too.
  }

  @Override
  public File pathToFile(Path path) {
    String name = makeQualified(path).toUri().getPath();
    if (name.startsWith(getConf().get(REFUSED + "." + uri.getScheme(), "nothing"))) {
      throw new UnsupportedOperationException("no access to " + name);
    }
    return new File(getConf().get(ROOT, ""), name);
  }

  @Override
  public FSDataInputStream open(Path path, int bufferBytes) throws IOException {
    FSDataInputStream in = super.open(path, bufferBytes);
    if (getConf().getBoolean(DISCONNECTS, false)) {
      in.close();
    }
    return in;
  }

  @Override
  public FileStatus getFileStatus(Path path) throws IOException {
    long exact = pathToFile(path).lastModified();
    return status(path, (exact + getConf().getLong(ROUNDING, 0)) / 1000 * 1000);
  }

  @Override
  public FileStatus[] listStatus(Path folder) throws IOException {
    FileStatus[] listed = super.listStatus(folder);
    for (int i = 0; i < listed.length; i++) {
      listed[i] = status(listed[i].getPath(), pathToFile(listed[i].getPath()).lastModified());
    }
    return listed;
  }

  private FileStatus status(Path path, long modified) throws IOException {
    FileStatus local = super.getFileStatus(path);
    return new FileStatus(
        local.getLen(),
        local.isDirectory(),
        1,
        local.getBlockSize(),
        modified,
        makeQualified(path));
  }
}
