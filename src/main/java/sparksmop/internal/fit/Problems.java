package sparksmop.internal.fit;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import sparksmop.InvalidInputException;
import sparksmop.Pass;
import sparksmop.Penalty;
import sparksmop.Settings;
import sparksmop.Solution;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.source.RelabelledSource;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.PathResult;
import sparksmop.internal.solver.problem.Regression;

/**
 * A source's labels as problems for the solver. Under the multi-task penalty they are one problem.
 * Otherwise each is its own, on the rows where it is present. A label's classes are always one.
 */
public final class Problems {
  private final Regression all;
  private final int labels;
  private final boolean joint;

  /** One for each label or class, one for all, or none. */
  private final List<Solution> starts;

  private final Consumer<Pass> progress;

  /** Refuses warm starts that do not fit the data, and names a label that the loss cannot take. */
  public Problems(Regression all) {
    this.all = all;
    labels = all.source().allLabels().size();
    joint = labels > 1 && isJoint(all.settings());
    starts =
        all.settings().warmStarts().stream()
            .<Solution>flatMap(
                start ->
                    start instanceof FitResult fit ? fit.byOutput().stream() : Stream.of(start))
            .toList();
    progress = furthest(all.settings().progress(), Pass::number);
    if (labels > 1 && (all.loss().isSurvival() || all.loss().scoresEachClass())) {
      throw new InvalidInputException(
          "the %s loss takes one label, but there are %s".formatted(all.loss().name(), labels));
    }
    checkWarmStarts();
    for (int label = 0; labels > 1 && label < labels; label++) {
      double[] own = only(label).labels();
      naming(label, () -> all.loss().coded(own));
    }
    for (int label = 0; joint && label < labels; label++) {
      if (Arrays.stream(all.source().allLabels().get(label)).anyMatch(Double::isNaN)) {
        throw new InvalidInputException(
            "the multi-task penalty needs every label in every row, but label %s is missing in some;"
                    .formatted(label + 1)
                + " drop those rows, or choose another penalty, which fits each label on its own rows");
      }
    }
  }

  private void checkWarmStarts() {
    int needed = all.layout().labels();
    if (starts.size() > 1 && starts.size() != needed) {
      throw new InvalidInputException(
          "the warm start has %s %s, but the data has %s"
              .formatted(
                  starts.size(), all.loss().scoresEachClass() ? "classes" : "labels", needed));
    }
    for (Solution start : starts) {
      long last = Arrays.stream(start.coefficients().indices()).max().orElse(-1);
      if (last >= all.source().columns()) {
        throw new InvalidInputException(
            "the warm start uses column index %s, but the data has %s columns"
                .formatted(last, all.source().columns()));
      }
    }
  }

  /** Whether the labels are one problem, with one proof and one validation error. */
  public static boolean isJoint(Settings settings) {
    return settings.penalty().kind() == Penalty.Kind.MULTI_TASK;
  }

  public int count() {
    return joint ? 1 : labels;
  }

  /** How many labels or classes each problem has. */
  int outputs() {
    return all.layout().labels() / count();
  }

  /** One problem, with its own warm start. */
  public Regression get(int problem) {
    if (outputs() > 1) {
      return all.with(all.settings().withWarmStarts(jointStart()));
    }
    return labels == 1
        ? all
        : new Regression(only(problem), all.loss(), startingAt(problem).withProgress(progress));
  }

  /** The outputs' warm starts as one, or none. */
  private List<FitResult> jointStart() {
    List<FitResult> parts =
        IntStream.range(0, outputs())
            .mapToObj(label -> startingAt(label).warmStart())
            .flatMap(Optional::stream)
            .filter(FitResult.class::isInstance)
            .map(FitResult.class::cast)
            .toList();
    return parts.size() < outputs() ? List.of() : List.of(FitResult.joined(parts));
  }

  /** Sets up a problem's fit. A refusal names its label. */
  <T> T setUp(int problem, Supplier<T> newFit) {
    return count() == 1 ? newFit.get() : naming(problem, newFit);
  }

  /** Of several fits, a listener hears only of the first one to reach each pass or point. */
  static <T> Consumer<T> furthest(Consumer<T> listener, ToIntFunction<T> position) {
    AtomicInteger reached = new AtomicInteger(-1);
    return event -> {
      int now = position.applyAsInt(event);
      if (reached.getAndAccumulate(now, Math::max) < now) {
        listener.accept(event);
      }
    };
  }

  /** A result for each label, from one for each problem. */
  List<FitResult> byLabel(List<FitResult> results) {
    return joint ? results.get(0).byOutput() : results;
  }

  List<PathResult> pathsByLabel(List<PathResult> paths) {
    return joint ? paths.get(0).byOutput(labels) : paths;
  }

  private static <T> T naming(int label, Supplier<T> work) {
    try {
      return work.get();
    } catch (InvalidInputException refusal) {
      throw new InvalidInputException(
          "label %s: %s".formatted(label + 1, refusal.getMessage()), refusal);
    }
  }

  private Settings startingAt(int label) {
    Settings settings = all.settings();
    return starts.size() > 1 ? settings.withWarmStart(starts.get(label)) : settings;
  }

  /** One label alone. A row that lacks it gets the weight 0, and a value in the place of NaN. */
  private ColumnSource only(int label) {
    ColumnSource source = all.source();
    double[] values = source.allLabels().get(label).clone();
    double[] weights = source.weights().clone();
    int used =
        IntStream.range(0, values.length)
            .filter(i -> weights[i] > 0 && !Double.isNaN(values[i]))
            .findFirst()
            .orElseThrow(
                () ->
                    new InvalidInputException(
                        "label %s is missing in every row used".formatted(label + 1)));
    for (int i = 0; i < values.length; i++) {
      if (Double.isNaN(values[i])) {
        values[i] = values[used];
        weights[i] = 0;
      }
    }
    return new RelabelledSource(source, List.of(values), weights);
  }
}
