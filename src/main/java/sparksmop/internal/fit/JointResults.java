package sparksmop.internal.fit;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import sparksmop.internal.fit.solve.Model;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.model.FitResult;
import sparksmop.internal.model.LinearModel;
import sparksmop.internal.model.PathResult;
import sparksmop.internal.model.Proof;
import sparksmop.internal.model.RowVector;
import sparksmop.internal.solver.problem.LabelLayout;
import sparksmop.internal.solver.problem.Regression;

/** Turns a result for each label into one of their joint problem, and back. */
public final class JointResults {
  private final LabelLayout layout;
  private final long columns;

  public JointResults(Regression joint) {
    layout = joint.layout();
    columns = joint.columns();
  }

  /** A result for each label as one result of all, without their intercepts and refits. */
  public FitResult join(List<FitResult> parts) {
    FitResult first = parts.get(0);
    double[] dual = LabelLayout.join(parts.stream().map(FitResult::dual).toList());
    double[] tail = LabelLayout.join(parts.stream().map(FitResult::dualTail).toList());
    return new FitResult(
        joinModels(parts.stream().map(FitResult::coefficients).toList()),
        null,
        Arrays.stream(first.warmStartColumns()).map(inputId -> layout.id(inputId, 0)).toArray(),
        first.proof().withDual(RowVector.of(dual), tail),
        first.statistics());
  }

  /** A model for each label as one model of all, without their intercepts. */
  public LinearModel joinModels(List<LinearModel> models) {
    Map<Long, Double> values = new TreeMap<>();
    for (int label = 0; label < models.size(); label++) {
      long[] ids = models.get(label).indices();
      double[] own = models.get(label).values();
      for (int j = 0; j < ids.length; j++) {
        values.put(layout.id(ids[j], label), own[j]);
      }
    }
    return new LinearModel(
        values.keySet().stream().mapToLong(id -> id).toArray(),
        values.values().stream().mapToDouble(value -> value).toArray(),
        0,
        models.get(0).inputColumns(),
        models.get(0).polyDegree());
  }

  /** Each label's coefficients and part of the dual vector, with the figures of the joint proof. */
  List<FitResult> split(FitResult joint) {
    long[] near = layout.inputIds(joint.warmStartColumns());
    return IntStream.range(0, layout.labels()).mapToObj(label -> part(joint, near, label)).toList();
  }

  /** Each label's path, with the joint validation. */
  List<PathResult> split(PathResult joint) {
    List<List<FitResult>> points = joint.results().stream().map(this::split).toList();
    List<FitResult> tails = joint.tail() == null ? null : split(joint.tail());
    return IntStream.range(0, layout.labels())
        .mapToObj(
            label ->
                new PathResult(
                    points.stream().map(point -> point.get(label)).toList(),
                    tails == null ? null : tails.get(label),
                    joint.validated(),
                    joint.foldErrors(),
                    joint.foldTolerance(),
                    joint.stop(),
                    joint.stopReason(),
                    joint.warnings(),
                    joint.fallbacks(),
                    joint.passes(),
                    joint.solveSeconds()))
        .toList();
  }

  private FitResult part(FitResult joint, long[] near, int label) {
    LinearModel refitted = joint.refitted();
    Proof proof = joint.proof();
    double[] tail = proof.dualTail();
    return new FitResult(
        part(joint.coefficients(), label),
        refitted == null ? null : part(refitted, label),
        near,
        proof.withDual(
            new RowVector(layout.rows(), () -> layout.part(joint.dual(), label)),
            tail.length == 0 ? tail : layout.part(tail, label)),
        joint.statistics());
  }

  /** The intercepts follow the last column, as {@link Model} stores them. */
  private LinearModel part(LinearModel joint, int label) {
    long[] ids = joint.indices();
    double[] values = joint.values();
    int[] own =
        IntStream.range(0, ids.length)
            .filter(j -> layout.label(ids[j]) == label && ids[j] < columns)
            .toArray();
    int intercept = Arrays.binarySearch(ids, columns + label);
    return new LinearModel(
        Arrays.stream(own).mapToLong(j -> layout.inputId(ids[j])).toArray(),
        Vectors.gather(values, own),
        intercept >= 0 ? values[intercept] : 0,
        joint.inputColumns(),
        joint.polyDegree());
  }
}
