package sparksmop.internal.store.folder;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.hadoop.fs.FileAlreadyExistsException;
import org.apache.hadoop.fs.ParentNotDirectoryException;
import org.apache.hadoop.security.AccessControlException;
import sparksmop.InvalidInputException;

/**
 * The hidden folder beside an output, which holds drafts, checkpoints and the result being
 * replaced. No two runs use one name in it, so it needs no lock that a killed run could leave.
 */
public final class WorkArea {
  /** The roles of its entries, which begin their names. */
  public enum Role {
    NEW,
    OLD,
    DEBRIS,
    CHECKPOINT,
    TRASH;

    String prefix() {
      return name().toLowerCase(Locale.ROOT) + "-";
    }
  }

  /** Never repeats, so that names sort by age even within a millisecond. */
  private static final AtomicLong CLOCK = new AtomicLong();

  private final StoragePath output;
  private final StoragePath folder;

  public WorkArea(StoragePath output) {
    this.output = output;
    folder = output.sibling("." + output.name() + ".smop");
  }

  public StoragePath fresh(Role role) {
    long time = CLOCK.updateAndGet(last -> Math.max(last + 1, System.currentTimeMillis()));
    return folder.child(role.prefix() + time + "-" + UUID.randomUUID());
  }

  /** The entries in these roles; within a role, the newest first. */
  public List<StoragePath> entries(Role... roles) throws IOException {
    List<StoragePath> children = folder.children();
    List<StoragePath> entries = new ArrayList<>();
    for (Role role : roles) {
      int first = entries.size();
      for (StoragePath child : children) {
        if (child.name().startsWith(role.prefix())) {
          entries.add(first, child);
        }
      }
    }
    return entries;
  }

  /** Shows that the output's parent can be written to. */
  void probe() throws IOException {
    String refusal = "cannot create " + output + ": ";
    try {
      for (int tries = 1; !folder.create(); tries++) {
        // One failure may be another run removing the empty folder at that instant.
        if (tries == 2) {
          throw new InvalidInputException(refusal + "its parent cannot be written to");
        }
      }
    } catch (AccessDeniedException
        | AccessControlException
        | FileAlreadyExistsException
        | ParentNotDirectoryException e) {
      throw new InvalidInputException(refusal + e.getMessage(), e);
    }
    discard(List.of());
  }

  /** The result that an interrupted --overwrite set aside, if the output is now without one. */
  public Optional<StoragePath> displaced() throws IOException {
    if (output.exists() && !outputIsDebris()) {
      return Optional.empty();
    }
    for (StoragePath aside : entries(Role.OLD, Role.DEBRIS)) {
      if (Manifest.isWhole(aside)) {
        return Optional.of(aside);
      }
    }
    // A user may have deleted some of a result's files.
    return entries(Role.OLD).stream().findFirst();
  }

  /**
   * Whether the output is part of a copy of a whole entry, as when an object store's rename, which
   * copies and then deletes, is cut short.
   */
  boolean outputIsDebris() throws IOException {
    for (StoragePath entry : entries(Role.OLD, Role.NEW)) {
      if (output.exists()
          && !output.isFile()
          && !Manifest.isWhole(output)
          && Manifest.isWhole(entry)
          && holdsAllOfOutput(entry)) {
        return true;
      }
    }
    return false;
  }

  /** Removes these entries as far as it can, and then the folder if it is empty. */
  public void discard(List<StoragePath> entries) {
    for (StoragePath entry : entries) {
      // Renamed first, so that a run still using it finds all of it or none.
      StoragePath trash = fresh(Role.TRASH);
      attempt(() -> entry.moveTo(trash));
      attempt(trash::delete);
    }
    attempt(() -> folder.system().delete(folder.path(), false));
  }

  private boolean holdsAllOfOutput(StoragePath entry) throws IOException {
    for (StoragePath file : output.children()) {
      if (!file.isFile() || file.length() != entry.child(file.name()).length()) {
        return false;
      }
    }
    return true;
  }

  private interface Chore {
    void run() throws IOException;
  }

  private static void attempt(Chore chore) {
    try {
      chore.run();
    } catch (IOException ignored) {
      // Another run got there first, or the next one to finish will.
    }
  }
}
