package sparksmop.internal.fit;

import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;
import sparksmop.Settings;
import sparksmop.Solution;
import sparksmop.internal.loss.LossFamily;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.source.RelabelledSource;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.PathResult;
import sparksmop.internal.solver.problem.Regression;

/**
 * A source's labels as problems for the solver. Under the multi-task penalty they are one problem.
 * Otherwise each is its own, on the rows where it is present.
 */
public final class Problems {
  private final ColumnSource source;
  private final LossFamily loss;
  private final Settings settings;
  private final int labels;
  private final @Nullable MultiTask joint;

  /** Refuses warm starts of the wrong number, and names a label that the loss cannot take. */
  public Problems(Regression all) {
    source = all.source();
    loss = all.loss();
    settings = all.settings();
    labels = source.allLabels().size();
    int starts = settings.warmStarts().size();
    if (starts > 1 && starts != labels) {
      throw new InvalidInputException(
          "the warm start has %s labels, but the data has %s".formatted(starts, labels));
    }
    for (int label = 0; labels > 1 && label < labels; label++) {
      double[] own = only(label).labels();
      naming(label, () -> loss.coded(own));
    }
    joint = labels > 1 && Fit.isJoint(settings) ? new MultiTask(source, loss) : null;
  }

  public int count() {
    return joint == null ? labels : 1;
  }

  /** One problem, with its own warm start. */
  public Regression get(int problem) {
    if (joint == null) {
      return new Regression(labels == 1 ? source : only(problem), loss, startingAt(problem));
    }
    List<FitResult> starts =
        IntStream.range(0, labels)
            .mapToObj(label -> startingAt(label).warmStart())
            .flatMap(Optional::stream)
            .filter(FitResult.class::isInstance)
            .map(FitResult.class::cast)
            .toList();
    return new Regression(joint.source(), loss, joint.settings(settings, starts));
  }

  /** Sets a problem up, and names its label in a refusal. */
  <T> T prepare(int problem, Supplier<T> setUp) {
    return count() == 1 ? setUp.get() : naming(problem, setUp);
  }

  /** A result for each label, from one for each problem. */
  List<FitResult> byLabel(List<FitResult> results) {
    return joint == null ? results : joint.split(results.get(0));
  }

  List<PathResult> pathsByLabel(List<PathResult> paths) {
    return joint == null ? paths : joint.split(paths.get(0));
  }

  /** A problem's part of a list that has an entry for each label. */
  public <T> List<T> parts(int problem, List<T> byLabel) {
    return joint == null ? byLabel.subList(problem, problem + 1) : byLabel;
  }

  /**
   * A problem's result from its {@link #parts}, without any intercepts of jointly fitted labels.
   */
  public FitResult joined(List<FitResult> parts) {
    return joint == null ? parts.get(0) : joint.join(parts);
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
    List<Solution> starts = settings.warmStarts();
    return starts.size() > 1 ? settings.withWarmStart(starts.get(label)) : settings;
  }

  /**
   * One label. A row that lacks it gets the weight 0, and another row's label to hold its place.
   */
  private ColumnSource only(int label) {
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
