package sparksmop.internal;

import java.io.IOException;
import java.io.UncheckedIOException;

/** For front ends whose methods declare no IOException. */
public final class Unchecked {
  /** A step that reads or writes. */
  public interface Step<T> {
    T run() throws IOException;
  }

  private Unchecked() {}

  public static <T> T get(Step<T> step) {
    try {
      return step.run();
    } catch (IOException e) {
      throw new UncheckedIOException(e.getMessage(), e);
    }
  }
}
