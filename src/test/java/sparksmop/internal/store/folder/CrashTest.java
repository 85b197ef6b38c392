package sparksmop.internal.store.folder;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static sparksmop.internal.store.folder.FaultyFileSystem.killedAt;
import static sparksmop.internal.store.folder.FaultyFileSystem.sound;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import sparksmop.InvalidInputException;
import sparksmop.internal.store.Results;
import sparksmop.internal.store.StoredResult;
import sparksmop.internal.store.folder.FaultyFileSystem.Fault;
import sparksmop.internal.store.folder.FaultyFileSystem.Killed;
import sparksmop.internal.store.folder.FaultyFileSystem.Semantics;

/** Kills, failures and a rival run, at every step that changes the file system. */
class CrashTest {
  private static final int OLD = 1;
  private static final int NEW = 2;
  private static final int OTHER = 3;

  @TempDir Path scratch;

  @ParameterizedTest
  @EnumSource(names = {"POSIX", "OBJECT_STORE", "WASB"})
  void aFirstWriteLeavesAllOrNothingAndARerunSucceeds(Semantics semantics) throws IOException {
    int step = 0;
    for (Path out = fresh(); dies(out, semantics, false, killedAt(step)); out = fresh(), step++) {
      boolean done = Manifest.isWhole(sound(out));
      if (done) {
        assertEquals(NEW, mark(out));
      } else {
        StoragePath partial = sound(out);
        assertThrows(InvalidInputException.class, () -> StoredResult.read(partial, null, false));
        assertFalse(semantics == Semantics.POSIX && Files.exists(out));
      }
      Results.commit(unharmed(out, semantics), done, OTHER);
      assertOnly(OTHER, out);
    }
    assertTrue(step > 8, "steps: " + step);
  }

  @ParameterizedTest
  @EnumSource(names = {"POSIX", "OBJECT_STORE", "WASB"})
  void anOverwriteNeverLosesTheOldResult(Semantics semantics) throws IOException {
    Set<Integer> seen = new HashSet<>();
    int displaced = 0;
    int step = 0;
    for (Path out = old(); dies(out, semantics, true, killedAt(step)); out = old(), step++) {
      int survivor = mark(out);
      seen.add(survivor);
      displaced += Files.exists(out) ? 0 : 1;
      StoragePath place = unharmed(out, semantics);
      assertThrows(InvalidInputException.class, () -> Results.commit(place, false, OTHER));
      assertTrue(Manifest.isWhole(place), "a rerun restores it");
      assertEquals(survivor, mark(out));
      Results.commit(place, true, OTHER);
      assertOnly(OTHER, out);
    }
    assertEquals(Set.of(OLD, NEW), seen);
    assertTrue(displaced > 0);
  }

  @ParameterizedTest
  @EnumSource(names = {"POSIX", "OBJECT_STORE", "WASB"})
  void norDoKillsDuringTheRecovery(Semantics semantics) throws IOException {
    Path out = old();
    for (int step = 0; Manifest.isWhole(sound(out)); step++) {
      out = old();
      assertTrue(dies(out, semantics, true, killedAt(step)));
    }
    // Each rerun is killed a step later than the last, starting from what that one left.
    for (int step = 0; !Manifest.isWhole(sound(out)); step++) {
      assertTrue(dies(out, semantics, true, killedAt(step)));
      assertEquals(OLD, mark(out));
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"POSIX", "WASB"})
  void norIsAResultLostThatTheUserHasTrimmed(Semantics semantics) throws IOException {
    boolean killed = true;
    for (int step = 0; killed; step++) {
      Path out = old();
      Files.delete(out.resolve("trace.txt"));
      killed = dies(out, semantics, true, killedAt(step));
      assertTrue(Set.of(OLD, NEW).contains(mark(out)));
      Results.commit(unharmed(out, semantics), true, OTHER);
      assertOnly(OTHER, out);
    }
  }

  @Test
  void aUsersFileIsNotTakenForPartOfACopy() throws IOException {
    Path out = fresh();
    for (int step = 0; !Files.exists(out); step++) {
      out = fresh();
      assertTrue(dies(out, Semantics.WASB, false, killedAt(step)));
    }
    Path mine = Files.writeString(out.resolve("coefficients.csv"), "mine");
    StoragePath place = unharmed(out, Semantics.WASB);
    assertThrows(InvalidInputException.class, () -> Results.commit(place, true, OTHER));
    assertEquals("mine", Files.readString(mine));
  }

  @Test
  void aFailedStepLeavesTheOldResultOrIsRetried() throws IOException {
    Set<Integer> seen = new HashSet<>();
    for (int failing = 0; failing < 16; failing++) {
      Path out = old();
      int failingStep = failing;
      Fault once =
          step -> {
            if (step == failingStep) {
              throw new IOException("No space left on device");
            }
          };
      int expected = NEW;
      try {
        dies(out, Semantics.POSIX, true, once);
      } catch (IOException e) {
        expected = OLD;
      }
      assertTrue(Manifest.isWhole(sound(out)));
      assertEquals(expected, mark(out));
      seen.add(expected);
    }
    assertEquals(Set.of(OLD, NEW), seen);
  }

  @ParameterizedTest
  @EnumSource(names = {"POSIX", "HDFS"})
  void twoOverwritesDoNotMix(Semantics semantics) throws IOException {
    Set<Integer> winners = new HashSet<>();
    for (int step = 0; step < 16; step++) {
      Path out = old();
      dies(out, semantics, true, rivalAt(step, out, true));
      winners.add(mark(out));
      assertOnly(mark(out), out);
    }
    assertEquals(Set.of(NEW, OTHER), winners);
  }

  @ParameterizedTest
  @EnumSource(names = {"POSIX", "HDFS"})
  void withoutOverwriteTheSecondToFinishIsRefused(Semantics semantics) throws IOException {
    for (int step = 0; step < 10; step++) {
      Path out = fresh();
      Fault rival = rivalAt(step, out, false);
      var refusal =
          assertThrows(InvalidInputException.class, () -> dies(out, semantics, false, rival));
      assertTrue(refusal.getMessage().contains("The files of this run are in"));
      assertEquals(OTHER, mark(out));
      assertEquals(4, sound(out).children().size());
    }
  }

  /** Runs a whole second commit between two steps of the first. */
  private static Fault rivalAt(int rivalStep, Path out, boolean overwrite) {
    return step -> {
      if (step == rivalStep) {
        Results.commit(sound(out), overwrite, OTHER);
      }
    };
  }

  private static boolean dies(Path out, Semantics semantics, boolean overwrite, Fault fault)
      throws IOException {
    try {
      Results.commit(FaultyFileSystem.place(out, semantics, fault), overwrite, NEW);
      return false;
    } catch (Killed e) {
      return true;
    }
  }

  private static StoragePath unharmed(Path out, Semantics semantics) throws IOException {
    return FaultyFileSystem.place(out, semantics, step -> {});
  }

  private Path fresh() throws IOException {
    return Files.createTempDirectory(scratch, "case").resolve("out");
  }

  private Path old() throws IOException {
    Path out = fresh();
    Results.commit(sound(out), false, OLD);
    return out;
  }

  /** Whose result a reader gets, having checked that all of it is that run's. */
  private static int mark(Path out) throws IOException {
    StoredResult stored = StoredResult.read(sound(out), null, false);
    int mark = (int) stored.lambda();
    assertArrayEquals(new double[] {mark}, stored.model().values());
    assertArrayEquals(new long[] {mark}, stored.warmStartColumns());
    return mark;
  }

  private static void assertOnly(int mark, Path out) throws IOException {
    assertEquals(mark, mark(out));
    assertArrayEquals(new byte[] {(byte) mark}, Files.readAllBytes(out.resolve("trace.txt")));
    assertEquals(4, sound(out).children().size());
    assertEquals(
        List.of("out"), sound(out.getParent()).children().stream().map(StoragePath::name).toList());
  }
}
