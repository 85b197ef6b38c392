package sparksmop.internal.fit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import sparksmop.Groups;
import sparksmop.InvalidInputException;
import sparksmop.Penalty;
import sparksmop.Settings;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.loss.LossFamily;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.LinearModel;
import sparksmop.internal.model.PathResult;
import sparksmop.internal.solver.problem.JointSource;
import sparksmop.internal.solver.problem.LabelLayout;

/**
 * The multi-task penalty: a group for each column, of its coefficients for all labels. This turns
 * the labels' results into one of the joint problem, and back.
 */
final class MultiTask {
  private final JointSource source;
  private final LabelLayout layout;

  MultiTask(ColumnSource input, LossFamily loss) {
    List<double[]> labels = new ArrayList<>();
    for (double[] label : input.allLabels()) {
      if (Arrays.stream(label).anyMatch(Double::isNaN)) {
        throw new InvalidInputException(
            "the multi-task penalty needs every label in every row, but label %s is missing in some;"
                    .formatted(labels.size() + 1)
                + " drop those rows, or choose another penalty, which fits each label on its own rows");
      }
      labels.add(loss.coded(label));
    }
    source = new JointSource(input, labels, input.weights());
    layout = source.layout();
  }

  ColumnSource source() {
    return source;
  }

  /** The settings of the joint problem, from a start for each label or for none. */
  Settings settings(Settings given, List<FitResult> starts) {
    Settings settings = given.withPenalty(Penalty.group(Groups.ofSize(layout.labels())));
    return starts.isEmpty() ? settings : settings.withWarmStart(join(starts));
  }

  /** The labels' coefficients as a start for the joint problem. */
  FitResult join(List<FitResult> starts) {
    Map<Long, Double> values = new TreeMap<>();
    for (int task = 0; task < starts.size(); task++) {
      long[] ids = starts.get(task).coefficients().indices();
      double[] own = starts.get(task).coefficients().values();
      for (int j = 0; j < ids.length; j++) {
        values.put(layout.id(ids[j], task), own[j]);
      }
    }
    FitResult first = starts.get(0);
    LinearModel model =
        new LinearModel(
            values.keySet().stream().mapToLong(id -> id).toArray(),
            values.values().stream().mapToDouble(value -> value).toArray(),
            0,
            source.inputColumns(),
            first.coefficients().polyDegree());
    long[] near = Arrays.stream(first.warmStartColumns()).map(id -> layout.id(id, 0)).toArray();
    return FitResult.start(model, first.lambda(), near);
  }

  /** Each label's coefficients and part of the dual vector, with the figures of the joint proof. */
  List<FitResult> split(FitResult joint) {
    return IntStream.range(0, layout.labels()).mapToObj(task -> part(joint, task)).toList();
  }

  /** Each label's path, with the joint validation. */
  List<PathResult> split(PathResult joint) {
    FitResult tail = joint.tail();
    return IntStream.range(0, layout.labels())
        .mapToObj(
            task ->
                new PathResult(
                    joint.results().stream().map(point -> part(point, task)).toList(),
                    tail == null ? null : part(tail, task),
                    joint.validated(),
                    joint.foldErrors(),
                    joint.stop(),
                    joint.stopReason(),
                    joint.warnings(),
                    joint.fallbacks(),
                    joint.passes(),
                    joint.solveSeconds()))
        .toList();
  }

  private FitResult part(FitResult joint, int task) {
    LinearModel refitted = joint.refitted();
    double[] tail = joint.proof().dualTail();
    return new FitResult(
        part(joint.coefficients(), task),
        refitted == null ? null : part(refitted, task),
        inputIds(joint.warmStartColumns()),
        joint
            .proof()
            .withDual(
                layout.part(joint.proof().dual(), task),
                tail.length == 0 ? tail : layout.part(tail, task)),
        joint.statistics());
  }

  /** Each input column once, from ids that list a column's copies together. */
  private long[] inputIds(long[] ids) {
    long[] found = new long[ids.length];
    int count = 0;
    for (long id : ids) {
      if (count == 0
          || id < layout.id(found[count - 1], 0)
          || id >= layout.id(found[count - 1] + 1, 0)) {
        found[count++] = layout.inputId(id);
      }
    }
    return Arrays.copyOf(found, count);
  }

  private LinearModel part(LinearModel joint, int task) {
    long[] ids = joint.indices();
    double[] values = joint.values();
    int[] own =
        IntStream.range(0, ids.length)
            .filter(j -> layout.label(ids[j]) == task && ids[j] < source.columns())
            .toArray();
    int intercept = Arrays.binarySearch(ids, source.columns() + task);
    return new LinearModel(
        Arrays.stream(own).mapToLong(j -> layout.inputId(ids[j])).toArray(),
        Vectors.gather(values, own),
        intercept >= 0 ? values[intercept] : 0,
        joint.inputColumns(),
        joint.polyDegree());
  }
}
