package sparksmop.internal.store.folder;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import sparksmop.InvalidInputException;
import sparksmop.internal.store.folder.WorkArea.Role;

/**
 * An output folder, which appears whole or not at all.
 *
 * <p>The new folder is written in the {@link WorkArea}. Then the old one is moved into that area,
 * the new one is moved into place, and only then is anything deleted. A run killed between the
 * moves leaves the old folder aside, where readers find it and the next run restores it.
 */
public final class Destination {
  /** Writes a folder's files. It is called again if another run clears the draft away. */
  public interface Contents {
    void writeTo(Draft draft) throws IOException;
  }

  /** Copies a finished folder elsewhere. It runs first, so that a new output proves both done. */
  public interface Export {
    void copyFrom(StoragePath folder) throws IOException;
  }

  /** A try is lost to each other run that finishes at the same moment. */
  private static final int TRIES = 8;

  private final StoragePath output;
  private final WorkArea area;
  private final String kind;
  private final boolean overwrite;
  private final FrontEnd frontEnd;
  private final Export export;

  private Destination(
      StoragePath output, String kind, boolean overwrite, FrontEnd frontEnd, Export export) {
    this.frontEnd = frontEnd;
    this.output = output;
    this.area = new WorkArea(output);
    this.kind = kind;
    this.overwrite = overwrite;
    this.export = export;
  }

  /**
   * Mends what a killed run left, and refuses now what {@link #commit} would refuse after the work.
   *
   * @param kind the command that writes the folder; only a folder of that kind is replaced
   */
  public static Destination prepare(
      StoragePath output, String kind, boolean overwrite, FrontEnd frontEnd) throws IOException {
    Destination destination = new Destination(output, kind, overwrite, frontEnd, folder -> {});
    destination.requireRoom("");
    destination.area.probe();
    return destination;
  }

  public Destination withExport(Export export) {
    return new Destination(output, kind, overwrite, frontEnd, export);
  }

  public FrontEnd frontEnd() {
    return frontEnd;
  }

  public StoragePath place() {
    return output;
  }

  public void commit(Contents contents) throws IOException {
    StoragePath draft = area.fresh(Role.NEW);
    boolean exported = false;
    for (int tries = 1; ; tries++) {
      try {
        if (!Manifest.isWhole(draft)) {
          draft = area.fresh(Role.NEW);
          write(draft, contents);
        }
        if (!exported) {
          requireRoomFor(draft);
          export.copyFrom(draft);
          exported = true;
        }
        publish(draft);
        return;
      } catch (LostRace e) {
        if (tries == TRIES) {
          restore();
          throw new IOException("cannot put " + draft + " in place: " + e.getMessage(), e);
        }
      }
    }
  }

  private void write(StoragePath folder, Contents contents) throws IOException {
    boolean written = false;
    try {
      Draft draft = new Draft(folder, kind);
      contents.writeTo(draft);
      draft.finish();
      written = true;
    } catch (IOException e) {
      throw folder.exists() ? e : new LostRace(e);
    } finally {
      if (!written) {
        area.discard(List.of(folder));
      }
    }
    if (!Manifest.isWhole(folder)) {
      throw new LostRace(new IOException("another run cleared it away"));
    }
  }

  private void publish(StoragePath draft) throws IOException {
    requireRoomFor(draft);
    try {
      if (overwrite && output.exists()) {
        output.moveTo(area.fresh(Role.OLD));
      }
      // Listed before the rename: what another run sets aside after it is not ours to delete.
      List<StoragePath> superseded = area.entries(Role.values());
      draft.moveTo(output);
      area.discard(superseded);
    } catch (IOException e) {
      throw new LostRace(e);
    }
  }

  private void restore() throws IOException {
    if (area.outputIsDebris()) {
      output.moveTo(area.fresh(Role.DEBRIS));
    }
    Optional<StoragePath> displaced = area.displaced();
    try {
      if (displaced.isPresent()) {
        displaced.get().moveTo(output);
      }
    } catch (IOException e) {
      if (!output.exists() && displaced.get().exists()) {
        throw e;
      }
    }
  }

  private void requireRoomFor(StoragePath draft) throws IOException {
    requireRoom(". The files of this run are in " + draft);
  }

  private void requireRoom(String remark) throws IOException {
    restore();
    // A look spans several calls, so another run's rename can mislead one; hardly three in a row.
    Optional<String> obstacle = obstacle();
    for (int look = 1; look < 3 && obstacle.isPresent(); look++) {
      obstacle = obstacle();
    }
    if (obstacle.isPresent()) {
      throw new InvalidInputException(obstacle.get() + remark);
    }
  }

  private Optional<String> obstacle() throws IOException {
    if (!output.exists()) {
      return Optional.empty();
    }
    Optional<String> foreign = foreignContent();
    if (foreign.isPresent()) {
      return Optional.of(
          "%s exists, and %s replaces only an earlier result: %s. Choose another %s"
              .formatted(output, frontEnd.overwrite, foreign.get(), frontEnd.output));
    }
    return overwrite
        ? Optional.empty()
        : Optional.of(
            "%s exists. Add %s to replace it, or choose another %s"
                .formatted(output, frontEnd.overwrite, frontEnd.output));
  }

  /** Why replacing the output would lose something other than an earlier result. */
  private Optional<String> foreignContent() throws IOException {
    if (output.isFile()) {
      return Optional.of("it is a file");
    }
    List<StoragePath> entries = output.children();
    if (entries.isEmpty()) {
      return Optional.empty();
    }
    Manifest manifest;
    try {
      manifest = Manifest.read(output);
    } catch (InvalidInputException e) {
      return Optional.of(String.valueOf(e.getMessage()));
    }
    if (!manifest.kind().equals(kind)) {
      return Optional.of("it was written by " + manifest.kind() + ", not by " + kind);
    }
    for (StoragePath entry : entries) {
      if (!manifest.accountsFor(entry)) {
        return Optional.of("it also holds " + entry.name() + ", which would be lost");
      }
    }
    return Optional.empty();
  }

  /** A failure that another run at the same output can cause, and a further try can mend. */
  private static final class LostRace extends IOException {
    private static final long serialVersionUID = 1L;

    LostRace(IOException cause) {
      super(cause.getMessage(), cause);
    }
  }
}
