package sparksmop.internal.fit;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import sparksmop.Groups;
import sparksmop.InvalidInputException;
import sparksmop.Pass;
import sparksmop.Penalty;
import sparksmop.Settings;
import sparksmop.Solution;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.source.RelabelledSource;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.PathResult;
import sparksmop.internal.solver.problem.Budget;
import sparksmop.internal.solver.problem.Regression;

/**
 * A source's labels as problems for the solver. Under the multi-task penalty they are one problem.
 * Otherwise each is its own, on the rows where it is present.
 */
public final class Problems {
  private final Regression all;
  private final int labels;
  private final boolean joint;
  private final Consumer<Pass> progress;

  /** Refuses warm starts that do not fit the data, and names a label that the loss cannot take. */
  public Problems(Regression all) {
    this.all = all;
    labels = all.source().allLabels().size();
    joint = labels > 1 && isJoint(all.settings());
    progress = furthest(all.settings().progress(), Pass::number);
    checkWarmStarts();
    if (labels > 1 && all.loss().isSurvival()) {
      throw new InvalidInputException(
          "the %s loss takes one label, the time, but there are %s"
              .formatted(all.loss().name(), labels));
    }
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
    List<Solution> starts = all.settings().warmStarts();
    if (starts.size() > 1 && starts.size() != labels) {
      throw new InvalidInputException(
          "the warm start has %s labels, but the data has %s".formatted(starts.size(), labels));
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

  /** One problem, with its own warm start. */
  public Regression get(int problem) {
    if (joint) {
      // The multi-task penalty has a group for each column, of its coefficients for all labels.
      Penalty groups = Penalty.group(Groups.ofSize(labels));
      return all.with(all.settings().withPenalty(groups).withWarmStarts(jointStart()));
    }
    return labels == 1 ? all : new Regression(only(problem), all.loss(), startingAt(problem));
  }

  /** The labels' warm starts as one, or none. */
  private List<FitResult> jointStart() {
    List<FitResult> starts =
        IntStream.range(0, labels)
            .mapToObj(label -> startingAt(label).warmStart())
            .flatMap(Optional::stream)
            .filter(FitResult.class::isInstance)
            .map(FitResult.class::cast)
            .toList();
    return starts.isEmpty() ? starts : List.of(new JointResults(all).join(starts));
  }

  /** Sets up a problem's fit, with its share of the budget. A refusal names its label. */
  <T> T setUp(int problem, Budget whole, BiFunction<Regression, Budget, T> newFit) {
    Regression own = get(problem);
    Supplier<T> fit =
        () ->
            newFit.apply(own.with(own.settings().withProgress(progress)), whole.forLabel(count()));
    return count() == 1 ? fit.get() : naming(problem, fit);
  }

  /** Of several problems, a listener hears only of the first one to reach each pass or point. */
  <T> Consumer<T> furthest(Consumer<T> listener, ToIntFunction<T> position) {
    AtomicInteger reached = new AtomicInteger(-1);
    return event -> {
      int now = position.applyAsInt(event);
      if (reached.getAndAccumulate(now, Math::max) < now || count() == 1) {
        listener.accept(event);
      }
    };
  }

  /** A result for each label, from one for each problem. */
  List<FitResult> byLabel(List<FitResult> results) {
    return joint ? new JointResults(all).split(results.get(0)) : results;
  }

  List<PathResult> pathsByLabel(List<PathResult> paths) {
    return joint ? new JointResults(all).split(paths.get(0)) : paths;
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
    List<Solution> starts = settings.warmStarts();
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
