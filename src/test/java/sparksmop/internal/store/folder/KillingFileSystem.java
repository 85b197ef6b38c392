package sparksmop.internal.store.folder;

import java.io.IOException;
import java.net.URI;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.FilterFileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.util.ReflectionUtils;

/**
 * For the service tests: the file system that "killing.impl" names, which sends SIGKILL to the
 * driver as soon as its first checkpoint is in place, wherever that driver runs.
 */
public final class KillingFileSystem extends FilterFileSystem {
  @Override
  public void initialize(URI name, Configuration settings) throws IOException {
    fs =
        ReflectionUtils.newInstance(
            settings.getClass("killing.impl", null, FileSystem.class), null);
    super.initialize(name, settings);
  }

  @Override
  public String getScheme() {
    return fs.getScheme();
  }

  @Override
  public boolean rename(Path from, Path to) throws IOException {
    boolean renamed = super.rename(from, to);
    if (to.getName().startsWith("checkpoint-")) {
      new ProcessBuilder("sh", "-c", "kill -9 " + ProcessHandle.current().pid())
          .start()
          .onExit()
          .join();
    }
    return renamed;
  }
}
