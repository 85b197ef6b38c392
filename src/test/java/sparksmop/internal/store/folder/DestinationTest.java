package sparksmop.internal.store.folder;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static sparksmop.internal.store.folder.FaultyFileSystem.sound;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import sparksmop.InvalidInputException;
import sparksmop.internal.store.Results;
import sparksmop.internal.store.StoredResult;

class DestinationTest {
  @TempDir Path scratch;

  @ParameterizedTest
  @ValueSource(strings = {"notes.txt", "summary.json", "coefficients.csv"})
  void aFolderThatIsNotOursIsKept(String name) throws IOException {
    Path file = Files.writeString(scratch.resolve(name), "{\"formatVersion\": 1}");
    assertRefused(scratch, "solve", "only an earlier result");
    assertEquals("{\"formatVersion\": 1}", Files.readString(file));
  }

  @Test
  void aFileIsKept() throws IOException {
    Path file = Files.writeString(scratch.resolve("out"), "mine");
    assertRefused(file, "solve", "it is a file");
    assertRefused(file.resolve("under"), "solve", "cannot create");
    assertEquals("mine", Files.readString(file));
  }

  @Test
  void aResultWithTheUsersFileInItIsKept() throws IOException {
    Path out = scratch.resolve("out");
    Results.commit(sound(out), false, 1);
    Files.writeString(out.resolve("notes.txt"), "mine");
    assertRefused(out, "solve", "notes.txt");
  }

  @Test
  void soIsAFileThatArrivesDuringTheWork() throws IOException {
    Path out = scratch.resolve("out");
    Results.commit(sound(out), false, 1);
    Destination destination = Destination.prepare(sound(out), "solve", true, FrontEnd.COMMAND_LINE);
    Path notes = Files.writeString(out.resolve("notes.txt"), "mine");
    var refusal = assertThrows(InvalidInputException.class, () -> destination.commit(draft -> {}));
    assertEquals("mine", Files.readString(notes));
    Path kept = Path.of(refusal.getMessage().replaceFirst(".* are in ", ""));
    assertTrue(Manifest.isWhole(sound(kept)));
  }

  @Test
  void predictionsDoNotReplaceAModel() throws IOException {
    Results.commit(sound(scratch.resolve("out")), false, 1);
    assertRefused(scratch.resolve("out"), "predict", "written by solve");
  }

  @Test
  void anEmptyFolderAndATrimmedResultAreReplaced() throws IOException {
    Path out = Files.createDirectory(scratch.resolve("out"));
    Results.commit(sound(out), true, 1);
    Files.delete(out.resolve("trace.txt"));
    Files.writeString(out.resolve(".summary.json.crc"), "");
    Results.commit(sound(out), true, 2);
    assertEquals(2, StoredResult.read(sound(out), null, false).lambda());
  }

  @ParameterizedTest
  @ValueSource(strings = {"2026-01-01T00:00:00+00:00", "a b/c%20d", "[x]*{y}#z?", "out/."})
  void anyNameWillDo(String name) throws IOException {
    Results.commit(sound(scratch.resolve(name)), false, 1);
    Results.commit(sound(scratch.resolve(name)), true, 2);
    assertEquals(2, Files.readAllBytes(scratch.resolve(name).resolve("trace.txt"))[0]);
  }

  private static void assertRefused(Path out, String kind, String words) {
    var refusal =
        assertThrows(
            InvalidInputException.class,
            () -> Destination.prepare(sound(out), kind, true, FrontEnd.COMMAND_LINE));
    assertTrue(refusal.getMessage().contains(words), refusal.getMessage());
  }
}
