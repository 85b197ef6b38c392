package sparksmop.internal.cli;

import java.io.IOException;
import java.util.Optional;
import java.util.function.Function;
import sparksmop.internal.store.Checkpoints;

/** A run's checkpoints: the one that it found, and those that it saves at intervals. */
final class Resumption {
  interface Save {
    void to(Checkpoints checkpoints) throws IOException;
  }

  private final Checkpoints checkpoints;
  private final double interval;
  private final Console console;
  private final Optional<Checkpoints.Saved> found;
  private long lastSave;

  /** Refuses a checkpoint of other settings, before the matrix is loaded. */
  Resumption(Checkpoints checkpoints, double interval, boolean restart, Console console)
      throws IOException {
    this.checkpoints = checkpoints;
    this.interval = interval;
    this.console = console;
    if (restart) {
      checkpoints.discard();
    }
    found = restart ? Optional.empty() : checkpoints.find();
  }

  boolean resumes() {
    return found.isPresent();
  }

  /** Reads what was found, and starts the first interval. */
  <T> Optional<T> begin(Function<Checkpoints.Saved, T> read) {
    Optional<T> start = found.map(read);
    start.ifPresent(ignored -> console.note("resuming from the checkpoint of an unfinished run"));
    lastSave = System.nanoTime();
    return start;
  }

  void saveIfDue(Save save) {
    if ((System.nanoTime() - lastSave) / 1e9 >= interval) {
      try {
        save.to(checkpoints);
      } catch (IOException e) {
        console.note("going on without a new checkpoint: " + e.getMessage());
      }
      lastSave = System.nanoTime();
    }
  }
}
