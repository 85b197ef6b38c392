package sparksmop.internal.store;

import java.io.IOException;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;

/** A run's checkpoints: the one that it found, and those that it saves at intervals. */
public final class Resumption {
  public interface Save {
    void to(Checkpoints checkpoints) throws IOException;
  }

  /**
   * A long path on many rows is slow to save, so the interval is at least this many times the last
   * save's duration.
   */
  private static final int SAVES_AN_INTERVAL = 20;

  private final Checkpoints checkpoints;
  private final double interval;
  private final Consumer<String> notes;
  private final boolean resumes;
  private Optional<Checkpoints.Saved> found;
  private long lastSave;
  private double savingSeconds;

  /** Refuses a checkpoint of other settings, before the matrix is loaded. */
  public Resumption(
      Checkpoints checkpoints, double interval, boolean restart, Consumer<String> notes)
      throws IOException {
    this.checkpoints = checkpoints;
    this.interval = interval;
    this.notes = notes;
    if (restart) {
      checkpoints.discard();
    }
    found = restart ? Optional.empty() : checkpoints.find();
    resumes = found.isPresent();
  }

  public boolean resumes() {
    return resumes;
  }

  /** Reads what was found, and starts the first interval. */
  public <T> Optional<T> begin(Function<Checkpoints.Saved, T> read) {
    Optional<T> start = found.map(read);
    found = Optional.empty();
    start.ifPresent(ignored -> notes.accept("resuming from the checkpoint of an unfinished run"));
    lastSave = System.nanoTime();
    return start;
  }

  public void saveIfDue(Save save) {
    long start = System.nanoTime();
    double wait = Math.max(interval, SAVES_AN_INTERVAL * savingSeconds);
    if (interval == 0 || (start - lastSave) / 1e9 >= wait) {
      try {
        save.to(checkpoints);
      } catch (IOException e) {
        notes.accept("going on without a new checkpoint: " + e.getMessage());
      }
      lastSave = System.nanoTime();
      savingSeconds = (lastSave - start) / 1e9;
    }
  }
}
