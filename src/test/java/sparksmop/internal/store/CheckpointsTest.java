package sparksmop.internal.store;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static sparksmop.internal.store.folder.FaultyFileSystem.killedAt;
import static sparksmop.internal.store.folder.FaultyFileSystem.sound;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;
import sparksmop.Groups;
import sparksmop.InvalidInputException;
import sparksmop.PathSettings;
import sparksmop.Penalty;
import sparksmop.Settings;
import sparksmop.Target;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.FoldModel;
import sparksmop.internal.model.PathCheckpoint;
import sparksmop.internal.options.Fingerprint;
import sparksmop.internal.store.folder.FaultyFileSystem;
import sparksmop.internal.store.folder.FaultyFileSystem.Killed;
import sparksmop.internal.store.folder.FaultyFileSystem.Semantics;
import sparksmop.internal.store.folder.FrontEnd;
import sparksmop.internal.store.folder.StoragePath;

class CheckpointsTest {
  private static final long DATA = -7;
  private static final Target TARGET = Target.rho(1);
  private static final Settings SETTINGS = grouped(1);

  private Path out;

  @BeforeEach
  void saveOne(@TempDir Path scratch) throws IOException {
    out = scratch.resolve("out");
    new Checkpoints(sound(out), Fingerprint.of(TARGET, SETTINGS), FrontEnd.COMMAND_LINE)
        .save(List.of(Results.marked(1)), DATA);
  }

  @Test
  void aRerunMayRaiseTheLimits() throws IOException {
    FitResult start = resume(TARGET, SETTINGS.withMaxIterations(9).withTimeLimit(Duration.ZERO));
    assertArrayEquals(new double[] {1}, start.coefficients().values());
    assertArrayEquals(new long[] {1}, start.warmStartColumns());
  }

  @Test
  void otherSettingsAreRefusedByName() {
    assertRefused("target", () -> resume(Target.rhoRatio(1), SETTINGS));
    assertRefused("target", () -> resume(Target.rho(2), SETTINGS));
    Map.of(
            "groups", grouped(2),
            "penalty", SETTINGS.withPenalty(Penalty.l1()),
            "intercept", SETTINGS.withIntercept(true),
            "standardize", SETTINGS.withStandardize(true),
            "non-negative", SETTINGS.withNonNegative(true),
            "poly-degree", SETTINGS.withPolyDegree(2),
            "penalty-weights", SETTINGS.withPenaltyWeights(new double[] {1, 2}),
            "tol", SETTINGS.withTolerance(1e-3))
        .forEach((name, settings) -> assertRefused(name, () -> resume(TARGET, settings)));
  }

  @Test
  void otherDataIsRefused() throws IOException {
    var saved =
        new Checkpoints(sound(out), Fingerprint.of(TARGET, SETTINGS), FrontEnd.COMMAND_LINE)
            .find()
            .orElseThrow();
    assertRefused("other data", () -> saved.resume(DATA + 1, 100));
    assertRefused("other data", () -> saved.resume(DATA, 101));
  }

  @Test
  void aKillWhileSavingLeavesTheEarlierOrTheLater() throws IOException {
    Set<Double> resumed = new HashSet<>();
    for (int step = 0; step < 5; step++) {
      StoragePath doomed = FaultyFileSystem.place(out, Semantics.POSIX, killedAt(step));
      assertThrows(
          Killed.class,
          () ->
              new Checkpoints(doomed, Fingerprint.of(TARGET, SETTINGS), FrontEnd.COMMAND_LINE)
                  .save(List.of(Results.marked(2)), DATA));
      resumed.add(resume(TARGET, SETTINGS).lambda());
    }
    assertEquals(Set.of(1.0, 2.0), resumed);
  }

  @Test
  void aFinishedResultEndsTheCheckpoint() throws IOException {
    Results.commit(sound(out), false, 2);
    assertTrue(
        new Checkpoints(sound(out), Fingerprint.of(TARGET, SETTINGS), FrontEnd.COMMAND_LINE)
            .find()
            .isEmpty());
  }

  @Test
  void aPathComesBackBitForBitAndIsNotTakenForASolve() throws IOException {
    Map<String, String> problem = Fingerprint.of(PathSettings.adaptive().withFolds(2, 0), SETTINGS);
    Checkpoints files = new Checkpoints(sound(out), problem, FrontEnd.COMMAND_LINE);
    assertRefused("target", files::find);
    double[] errors = new Random(1).doubles(70_000).toArray();
    errors[1] = Double.NaN;
    PathCheckpoint saved =
        new PathCheckpoint(
            List.of(Results.marked(3)),
            List.of(errors),
            List.of(List.of(new FoldModel(Results.marked(4).coefficients(), 0.1))));
    files.savePaths(List.of(PathCheckpoint.NONE, saved), DATA);

    List<PathCheckpoint> paths = files.find().orElseThrow().resumePaths(DATA);
    assertEquals(PathCheckpoint.NONE, paths.get(0));
    PathCheckpoint found = paths.get(1);
    assertArrayEquals(errors, found.foldErrors().get(0));
    assertArrayEquals(new long[] {3}, found.points().get(0).coefficients().indices());
    assertEquals(3, found.points().get(0).lambda());
    FitResult fold = found.start(0).orElseThrow();
    assertArrayEquals(new long[] {4}, fold.coefficients().indices());
    assertEquals(0.1, fold.lambda());
    assertRefused("target", () -> resume(TARGET, SETTINGS));
  }

  private static Settings grouped(double weight) {
    Groups groups = Groups.of(new int[] {0, 1}, new double[] {1, weight});
    return Settings.defaults().withPenalty(Penalty.group(groups));
  }

  private FitResult resume(Target target, Settings settings) throws IOException {
    return new Checkpoints(sound(out), Fingerprint.of(target, settings), FrontEnd.COMMAND_LINE)
        .find()
        .orElseThrow()
        .resume(DATA, 100)
        .get(0);
  }

  private static void assertRefused(String words, Executable resume) {
    String message = assertThrows(InvalidInputException.class, resume).getMessage();
    assertTrue(message.contains(words) && message.contains("--restart"), message);
  }
}
