package sparksmop.testing;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** What earlier releases made public; see src/test/compatibility/README.md. */
public final class Releases {
  private Releases() {}

  /** The lines of every release's list of this name. */
  public static List<String> lines(String list) throws IOException {
    List<String> lines = new ArrayList<>();
    try (var releases =
        Files.newDirectoryStream(Path.of("src/test/compatibility"), Files::isDirectory)) {
      for (Path release : releases) {
        lines.addAll(Files.readAllLines(release.resolve(list)));
      }
    }
    return lines;
  }
}
