package sparksmop.internal.store.folder;

import java.io.FilterOutputStream;
import java.io.IOException;
import java.net.URI;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FilterFileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.util.Progressable;

/** The local disk, with something happening before each step that changes it. */
public final class FaultyFileSystem extends FilterFileSystem {
  private static final Configuration CONFIGURATION = new Configuration(false);

  /** How renames and writes behave. */
  public enum Semantics {
    POSIX,
    /** A rename onto a folder moves into it. */
    HDFS,
    /** A rename copies each file and then deletes each; a file appears whole. */
    OBJECT_STORE,
    /** A rename moves one file after another; a file is there, cut short, while it is written. */
    WASB
  }

  interface Fault {
    void before(int step) throws IOException;
  }

  /** The end of the process: no later step happens, whatever catches this. */
  public static final class Killed extends Error {
    private static final long serialVersionUID = 1L;
  }

  private final Semantics semantics;
  private final Fault fault;
  private int steps;

  private FaultyFileSystem(Semantics semantics, Fault fault) throws IOException {
    super(new LocalDisk(CONFIGURATION));
    setConf(CONFIGURATION);
    this.semantics = semantics;
    this.fault = fault;
  }

  public static StoragePath place(java.nio.file.Path path, Semantics semantics, Fault fault)
      throws IOException {
    return new HadoopPath(
        new FaultyFileSystem(semantics, fault), new Path("file", null, path.toString()));
  }

  public static StoragePath sound(java.nio.file.Path path) throws IOException {
    return HadoopPath.of("--output", path.toString(), CONFIGURATION);
  }

  public static Fault killedAt(int fatalStep) {
    return step -> {
      if (step >= fatalStep) {
        throw new Killed();
      }
    };
  }

  @Override
  public URI getUri() {
    return switch (semantics) {
      case POSIX -> super.getUri();
      case HDFS -> URI.create("hdfs:///");
      case OBJECT_STORE -> URI.create("s3a:///");
      case WASB -> URI.create("wasb:///");
    };
  }

  @Override
  public FSDataOutputStream create(
      Path path,
      FsPermission permission,
      boolean overwrite,
      int buffer,
      short replication,
      long block,
      Progressable progress)
      throws IOException {
    step();
    FSDataOutputStream file = fs.create(path, overwrite);
    return new FSDataOutputStream(
        new FilterOutputStream(file) {
          @Override
          public void write(byte[] bytes, int from, int length) throws IOException {
            file.write(bytes, from, length / 2);
            file.flush();
            if (semantics != Semantics.OBJECT_STORE) {
              step();
            }
            file.write(bytes, from + length / 2, length - length / 2);
          }
        },
        null);
  }

  @Override
  public boolean rename(Path from, Path to) throws IOException {
    step();
    if (semantics == Semantics.HDFS && fs.exists(to)) {
      return fs.rename(from, new Path(to, from.getName()));
    }
    if (semantics == Semantics.POSIX
        || semantics == Semantics.HDFS
        || fs.getFileStatus(from).isFile()) {
      return fs.rename(from, to);
    }
    for (FileStatus file : fs.listStatus(from)) {
      byte[] bytes = new HadoopPath(fs, file.getPath()).read();
      new HadoopPath(fs, new Path(to, file.getPath().getName())).write(out -> out.write(bytes));
      step();
      if (semantics == Semantics.WASB) {
        delete(file.getPath(), false);
      }
    }
    return delete(from, true);
  }

  @Override
  public boolean delete(Path path, boolean recursive) throws IOException {
    step();
    if (recursive && fs.exists(path) && fs.getFileStatus(path).isDirectory()) {
      for (FileStatus file : fs.listStatus(path)) {
        delete(file.getPath(), true);
      }
    }
    return fs.delete(path, false);
  }

  @Override
  public boolean mkdirs(Path path) throws IOException {
    step();
    return fs.mkdirs(path);
  }

  private void step() throws IOException {
    fault.before(steps++);
  }
}
