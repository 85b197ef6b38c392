package sparksmop.internal.fit;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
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
import sparksmop.Solution;
import sparksmop.Target;
import sparksmop.internal.loss.LossFunction;
import sparksmop.internal.loss.WeightedSpace;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.PathCheckpoint;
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
    return solve(source, target, settings, best -> {});
  }

  /** Solves for one target, offering the best iterates after each scan. They cost only if taken. */
  public static List<FitResult> solve(
      ColumnSource source,
      Target target,
      Settings settings,
      Consumer<Supplier<List<FitResult>>> afterPass) {
    Combinations.check(target, settings);
    int labels = source.allLabels().size();
    check(source, settings);
    if (labels == 1) {
      return List.of(
          Fit.solve(source, target, settings, best -> afterPass.accept(() -> List.of(best.get()))));
    }
    if (isJoint(settings)) {
      MultiTask joint = new MultiTask(source, settings.loss());
      return joint.split(
          Fit.solve(
              joint.source(),
              target,
              joint.settings(settings, jointStarts(settings, labels)),
              best -> afterPass.accept(() -> joint.split(best.get()))));
    }
    SharedScans scans = new SharedScans(source, labels);
    Settings reporting = settings.withProgress(furthest(scans, settings.progress(), Pass::number));
    Map<Integer, Supplier<FitResult>> bests = new ConcurrentSkipListMap<>();
    return scans.run(
        label -> {
          FitResult result =
              Fit.solve(
                  only(label, source, scans),
                  target,
                  startingAt(label, reporting),
                  best -> bests.put(label, best));
          bests.put(label, () -> result);
          return result;
        },
        () -> {
          if (bests.size() == labels) {
            afterPass.accept(() -> bests.values().stream().map(Supplier::get).toList());
          }
        });
  }

  public static List<PathResult> path(ColumnSource source, PathSettings path, Settings settings) {
    return path(source, path, settings, List.of(), done -> {});
  }

  /**
   * Solves the paths. Their checkpoints are one for each label, or one for a joint problem.
   *
   * @param earlier the checkpoints to go on from, or none
   * @param afterPass is given the checkpoints on the calling thread, whenever one has grown
   */
  public static List<PathResult> path(
      ColumnSource given,
      PathSettings path,
      Settings settings,
      List<PathCheckpoint> earlier,
      Consumer<List<PathCheckpoint>> afterPass) {
    Combinations.check(settings);
    int labels = given.allLabels().size();
    check(given, settings);
    int problems = isJoint(settings) ? 1 : labels;
    List<PathCheckpoint> from =
        earlier.isEmpty() ? Collections.nCopies(problems, PathCheckpoint.NONE) : earlier;
    if (from.size() != problems) {
      throw new InvalidInputException(
          "the checkpoint has %s paths, not %s. Add --restart to discard it"
              .formatted(from.size(), problems));
    }
    Consumer<PathCheckpoint> afterOnly = done -> afterPass.accept(List.of(done));
    if (labels == 1) {
      return List.of(Fit.path(given, path, settings, from.get(0), afterOnly));
    }
    ColumnSource source = given.collectedIfSmall();
    if (isJoint(settings)) {
      MultiTask joint = new MultiTask(source, settings.loss());
      return joint.split(
          Fit.path(
              joint.source(),
              path,
              joint.settings(settings, jointStarts(settings, labels)),
              from.get(0),
              afterOnly));
    }
    SharedScans scans = new SharedScans(source, labels);
    Settings reporting = settings.withProgress(furthest(scans, settings.progress(), Pass::number));
    PathSettings shown = path.withProgress(furthest(scans, path.progress(), PathProgress::points));
    List<PathCheckpoint> latest = new ArrayList<>(from);
    return scans.run(
        label ->
            Fit.path(
                only(label, source, scans),
                shown,
                startingAt(label, reporting),
                from.get(label),
                done ->
                    scans.onCallingThread(
                        () -> {
                          latest.set(label, done);
                          afterPass.accept(List.copyOf(latest));
                        })),
        () -> {});
  }

  /** Whether the labels are one problem, with one proof and one validation error. */
  public static boolean isJoint(Settings settings) {
    return settings.penalty().kind() == Penalty.Kind.MULTI_TASK;
  }

  /** Refuses warm starts of the wrong number, and names a label that the loss cannot take. */
  private static void check(ColumnSource source, Settings settings) {
    int labels = source.allLabels().size();
    int starts = settings.warmStarts().size();
    if (starts > 1 && starts != labels) {
      throw new InvalidInputException(
          "the warm start has %s labels, but the data has %s".formatted(starts, labels));
    }
    for (int label = 0; labels > 1 && label < labels; label++) {
      ColumnSource own = only(label, source, null);
      try {
        LossFunction.of(
            settings.loss(), own.labels(), new WeightedSpace(Fit.rowWeights(own), List.of()));
      } catch (InvalidInputException refusal) {
        throw new InvalidInputException(
            "label %s: %s".formatted(label + 1, refusal.getMessage()), refusal);
      }
    }
  }

  private static Settings startingAt(int label, Settings settings) {
    List<Solution> starts = settings.warmStarts();
    return starts.size() > 1 ? settings.withWarmStart(starts.get(label)) : settings;
  }

  private static List<FitResult> jointStarts(Settings settings, int labels) {
    return IntStream.range(0, labels)
        .mapToObj(label -> startingAt(label, settings).warmStart())
        .flatMap(Optional::stream)
        .filter(FitResult.class::isInstance)
        .map(FitResult.class::cast)
        .toList();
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
