package sparksmop.internal.fit;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.lang.reflect.Proxy;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ForkJoinWorkerThread;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import sparksmop.PathSettings;
import sparksmop.Penalty;
import sparksmop.Settings;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.Layout;
import sparksmop.internal.matrix.rows.LocalRows;
import sparksmop.internal.matrix.rows.RowBlock;
import sparksmop.internal.matrix.source.LocalSources;

/** Spark ties a job's group to the thread that starts it, and the driver has only so many cores. */
class ThreadsTest {
  private static final int LABELS = 12;
  private static final Sample SAMPLE = Sample.planted(30, 2500, 4);

  static Stream<Penalty> penalties() {
    return Stream.of(Penalty.l1(), Penalty.fused(0.3));
  }

  @ParameterizedTest
  @MethodSource("penalties")
  void onlyTheCallerUsesTheMatrixAndFitsShareOnePool(Penalty penalty) {
    Settings settings = Settings.defaults().withIntercept(true).withPenalty(penalty);
    List<RowBlock> rows = LocalRows.of(SAMPLE.rows(), SAMPLE.labels(), null);
    for (int label = 1; label < LABELS; label++) {
      int column = 10 * label;
      rows =
          LocalRows.withLabel(
              rows,
              Arrays.stream(SAMPLE.rows())
                  .mapToDouble(row -> row[column] + row[column + 1])
                  .toArray());
    }
    Map<String, Set<Thread>> callers = new ConcurrentHashMap<>();
    try (ColumnSource source = LocalSources.open(rows, Layout.of(settings))) {
      Fit.path(
          watched(source, callers), PathSettings.ofRhoRatios(0.8, 0.6).withFolds(2, 0), settings);
    }
    Set<Thread> caller = Set.of(Thread.currentThread());
    assertEquals(caller, callers.get("scanTogether"));
    assertEquals(caller, callers.getOrDefault("fetch", caller));
    // The solver's loops ask whether they are cancelled, which shows where they run.
    assertTrue(
        callers.get("checkCancelled").stream()
            .allMatch(thread -> caller.contains(thread) || thread instanceof ForkJoinWorkerThread));
  }

  private static ColumnSource watched(ColumnSource source, Map<String, Set<Thread>> callers) {
    return (ColumnSource)
        Proxy.newProxyInstance(
            ColumnSource.class.getClassLoader(),
            new Class<?>[] {ColumnSource.class},
            (proxy, method, arguments) -> {
              callers
                  .computeIfAbsent(method.getName(), name -> ConcurrentHashMap.newKeySet())
                  .add(Thread.currentThread());
              return method.getName().equals("collectedIfSmall")
                  ? proxy
                  : method.invoke(source, arguments);
            });
  }
}
