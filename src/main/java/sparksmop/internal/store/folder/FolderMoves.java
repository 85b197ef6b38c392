package sparksmop.internal.store.folder;

import java.io.IOException;
import java.io.InputStream;
import java.util.Comparator;
import java.util.List;

/**
 * Moves a folder so that, after a kill at any step, the source or the target is whole.
 *
 * <p>An object store has no folders to rename. Some connectors, such as Azure's wasb, move one file
 * after another, and a kill would leave half on each side. There, every file is copied before any
 * is deleted. The summary is copied last and deleted first, so a folder that has one is complete.
 */
final class FolderMoves {
  private FolderMoves() {}

  static void copy(StoragePath folder, StoragePath target) throws IOException {
    List<StoragePath> entries =
        folder.children().stream()
            .sorted(Comparator.comparing(entry -> entry.name().equals(Draft.SUMMARY)))
            .toList();
    if (!folder.exists() || !target.create()) {
      throw new IOException("cannot copy " + folder + " to " + target);
    }
    for (StoragePath entry : entries) {
      try (InputStream in = entry.open()) {
        target.child(entry.name()).write(in::transferTo);
      }
    }
  }

  static void delete(StoragePath folder) throws IOException {
    folder.child(Draft.SUMMARY).delete();
    folder.delete();
  }
}
