package sparksmop.internal.fit;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;
import sparksmop.Pass;
import sparksmop.PathProgress;
import sparksmop.PathSettings;
import sparksmop.Penalty;
import sparksmop.Settings;
import sparksmop.Target;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.PathResult;
import sparksmop.internal.solver.problem.LabelledSource;
import sparksmop.internal.solver.problem.SharedScans;

/**
 * Fits every label of a source, and returns a result for each. Under the multi-task penalty they
 * are one problem. Otherwise each is fitted on the rows where it is present, and all share each
 * scan.
 */
public final class SeveralLabels {
  private SeveralLabels() {}

  public static List<FitResult> solve(ColumnSource source, Target target, Settings settings) {
    return solve(source, target, settings, List.of(), best -> {});
  }

  /**
   * Solves for one target.
   *
   * @param starts a warm start for each label, or none
   * @param afterPass is offered the best iterates, which cost only if they are taken
   */
  public static List<FitResult> solve(
      ColumnSource source,
      Target target,
      Settings settings,
      List<FitResult> starts,
      Consumer<Supplier<List<FitResult>>> afterPass) {
    Combinations.check(target, settings);
    int labels = source.allLabels().size();
    if (!starts.isEmpty() && starts.size() != labels) {
      throw new InvalidInputException(
          "the warm start has %s labels, but the data has %s".formatted(starts.size(), labels));
    }
    if (labels == 1) {
      Settings from = starts.isEmpty() ? settings : settings.withWarmStart(starts.get(0));
      return List.of(
          Fit.solve(source, target, from, best -> afterPass.accept(() -> List.of(best.get()))));
    }
    if (isJoint(settings)) {
      MultiTask joint = new MultiTask(source, settings.loss());
      // One start serves every label, as it does where they are fitted apart.
      List<FitResult> from = starts.isEmpty() ? sharedStart(settings, labels) : starts;
      return joint.split(
          Fit.solve(
              joint.source(),
              target,
              joint.settings(settings, from),
              best -> afterPass.accept(() -> joint.split(best.get()))));
    }
    SharedScans scans = new SharedScans(source, labels);
    Settings reporting = settings.withProgress(furthest(scans, settings.progress(), Pass::number));
    Map<Integer, Supplier<FitResult>> bests = new ConcurrentSkipListMap<>();
    return scans.run(
        label -> {
          Settings from = starts.isEmpty() ? reporting : reporting.withWarmStart(starts.get(label));
          FitResult result =
              Fit.solve(only(label, source, scans), target, from, best -> bests.put(label, best));
          bests.put(label, () -> result);
          return result;
        },
        () -> {
          if (bests.size() == labels) {
            afterPass.accept(() -> bests.values().stream().map(Supplier::get).toList());
          }
        });
  }

  public static List<PathResult> path(ColumnSource given, PathSettings path, Settings settings) {
    Combinations.check(settings);
    int labels = given.allLabels().size();
    if (labels == 1) {
      return List.of(Fit.path(given, path, settings));
    }
    ColumnSource source = given.collectedIfSmall();
    if (isJoint(settings)) {
      MultiTask joint = new MultiTask(source, settings.loss());
      long most = Math.min(Integer.MAX_VALUE, (long) labels * path.maxNonZeros());
      return joint.split(
          Fit.path(
              joint.source(),
              path.withMaxNonZeros((int) most),
              joint.settings(settings, sharedStart(settings, labels))));
    }
    SharedScans scans = new SharedScans(source, labels);
    Settings reporting = settings.withProgress(furthest(scans, settings.progress(), Pass::number));
    PathSettings shown = path.withProgress(furthest(scans, path.progress(), PathProgress::points));
    return scans.run(label -> Fit.path(only(label, source, scans), shown, reporting), () -> {});
  }

  private static boolean isJoint(Settings settings) {
    return settings.penalty().kind() == Penalty.Kind.MULTI_TASK;
  }

  private static List<FitResult> sharedStart(Settings settings, int labels) {
    return settings.warmStart().orElse(null) instanceof FitResult start
        ? Collections.nCopies(labels, start)
        : List.of();
  }

  /**
   * One label. A row that lacks it gets the weight 0, and another row's label to hold its place.
   */
  static ColumnSource only(int label, ColumnSource source, @Nullable SharedScans scans) {
    double[] labels = source.allLabels().get(label).clone();
    double[] weights = Fit.rowWeights(source).clone();
    int used =
        IntStream.range(0, labels.length)
            .filter(i -> weights[i] > 0 && !Double.isNaN(labels[i]))
            .findFirst()
            .orElseThrow(
                () ->
                    new InvalidInputException(
                        "label %s is missing in every row used".formatted(label + 1)));
    for (int i = 0; i < labels.length; i++) {
      if (Double.isNaN(labels[i])) {
        labels[i] = labels[used];
        weights[i] = 0;
      }
    }
    return new LabelledSource(source, List.of(labels), weights, scans);
  }

  /** Tells a listener, on the calling thread, of the label that is first to get further. */
  private static <T> Consumer<T> furthest(
      SharedScans scans, Consumer<T> listener, ToIntFunction<T> count) {
    AtomicInteger reached = new AtomicInteger(-1);
    return event ->
        scans.onCallingThread(
            () -> {
              if (count.applyAsInt(event) > reached.get()) {
                reached.set(count.applyAsInt(event));
                listener.accept(event);
              }
            });
  }
}
