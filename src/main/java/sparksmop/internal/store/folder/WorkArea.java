package sparksmop.internal.store.folder;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.FileSystemException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicLong;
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

  private static final int COMPARED_BYTES = 1 << 16;

  /** Never repeats, so that names sort by age even within a millisecond. */
  private static final AtomicLong CLOCK = new AtomicLong();

  private final StoragePath output;
  private final StoragePath folder;

  public WorkArea(StoragePath output) {
    this.output = output;
    folder = output.parent().child("." + output.name() + ".smop");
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
    } catch (FileSystemException e) {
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
    for (StoragePath aside : entries(Role.OLD)) {
      if (Manifest.isOurs(aside)) {
        return Optional.of(aside);
      }
    }
    return Optional.empty();
  }

  /**
   * Whether the output is only part of a copy of an entry, as when a move on an object store is cut
   * short. See {@link FolderMoves}.
   */
  boolean outputIsDebris() throws IOException {
    for (StoragePath entry : entries(Role.OLD, Role.NEW)) {
      if (output.exists()
          && !output.isFile()
          && !Manifest.isWhole(output)
          && Manifest.isOurs(entry)
          && holdsAllOfOutput(entry)) {
        return true;
      }
    }
    return false;
  }

  /** Removes these entries as far as it can, and then the folder if it is empty. */
  public void discard(List<StoragePath> entries) {
    for (StoragePath entry : entries) {
      attempt(() -> remove(entry));
    }
    attempt(folder::deleteIfEmpty);
  }

  private void remove(StoragePath entry) throws IOException {
    if (entry.renamesAtomically()) {
      // Renamed first, so that a run still using it finds all of it or none.
      StoragePath trash = fresh(Role.TRASH);
      entry.moveTo(trash);
      trash.delete();
    } else if (entry.isFile()) {
      entry.delete();
    } else {
      FolderMoves.delete(entry);
    }
  }

  private boolean holdsAllOfOutput(StoragePath entry) throws IOException {
    for (StoragePath file : output.children()) {
      if (!file.isFile() || !beginsWith(entry.child(file.name()), file)) {
        return false;
      }
    }
    return true;
  }

  /** A copy that was cut short holds only the first bytes of its original, or none. */
  private static boolean beginsWith(StoragePath original, StoragePath copy) throws IOException {
    if (original.length() < copy.length()) {
      return false;
    }
    try (InputStream whole = original.open();
        InputStream part = copy.open()) {
      byte[] bytes;
      do {
        bytes = part.readNBytes(COMPARED_BYTES);
        if (!Arrays.equals(bytes, whole.readNBytes(bytes.length))) {
          return false;
        }
      } while (bytes.length > 0);
      return true;
    } catch (FileNotFoundException movedByAnotherRun) {
      return false;
    }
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
