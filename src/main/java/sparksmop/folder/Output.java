package sparksmop.folder;

import java.time.Duration;
import sparksmop.internal.Require;

/**
 * The result folder that a fit writes, on any Hadoop file system. It appears whole or not at all.
 * Until then, checkpoints are kept in a hidden folder beside it, and the same fit resumes from
 * them. Immutable.
 */
public final class Output {
  private final String folder;
  private final boolean overwrites;
  private final boolean restarts;
  private final Duration checkpointInterval;

  private Output(String folder, boolean overwrites, boolean restarts, Duration checkpointInterval) {
    this.folder = folder;
    this.overwrites = overwrites;
    this.restarts = restarts;
    this.checkpointInterval = checkpointInterval;
  }

  public static Output to(String folder) {
    return new Output(folder, false, false, Duration.ofSeconds(10));
  }

  /** Replaces an earlier result of the same kind, and never anything else. */
  public Output overwriting() {
    return new Output(folder, true, restarts, checkpointInterval);
  }

  /** Discards the checkpoint of an unfinished run. */
  public Output restarting() {
    return new Output(folder, overwrites, true, checkpointInterval);
  }

  /** The time between checkpoints; 10 seconds by default. */
  public Output withCheckpointInterval(Duration interval) {
    Require.nonNegative("the checkpoint interval", interval.toMillis() / 1e3);
    return new Output(folder, overwrites, restarts, interval);
  }

  public String folder() {
    return folder;
  }

  public boolean overwrites() {
    return overwrites;
  }

  public boolean restarts() {
    return restarts;
  }

  public Duration checkpointInterval() {
    return checkpointInterval;
  }
}
