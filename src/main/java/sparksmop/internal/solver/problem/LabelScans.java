package sparksmop.internal.solver.problem;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import sparksmop.internal.matrix.Column;
import sparksmop.internal.matrix.ScanRequest;
import sparksmop.internal.matrix.ScanResult;
import sparksmop.internal.matrix.Scoring;

/**
 * Turns a scan of the solver's coefficients into scans of the input's columns, and their results
 * back into one.
 *
 * @param together whether one scan scores a column by the norm of its labels' correlations.
 *     Otherwise each label has its own scan, and takes only the columns that it needs
 */
record LabelScans(LabelLayout layout, boolean together) {

  List<ScanRequest> split(ScanRequest request) {
    int labels = layout.labels();
    if (labels == 1) {
      return List.of(request);
    }
    int limit = Math.max(1, request.limit() / labels);
    if (!together) {
      return IntStream.range(0, labels).mapToObj(label -> ofLabel(request, label, limit)).toList();
    }
    double[][] residuals = new double[labels * request.residuals().length][];
    Arrays.setAll(residuals, r -> layout.part(request.residuals()[r / labels], r % labels));
    Scoring rowNorms = new Scoring(request.scoring().nonNegative(), 0, true, labels);
    return List.of(
        ScanRequest.of(
            residuals, request.floors(), rowNorms, layout.inputIds(request.known()), limit));
  }

  private ScanRequest ofLabel(ScanRequest request, int label, int limit) {
    double[][] residuals =
        Stream.of(request.residuals()).map(y -> layout.part(y, label)).toArray(double[][]::new);
    long[] known =
        Arrays.stream(request.known())
            .filter(id -> layout.label(id) == label)
            .map(layout::inputId)
            .toArray();
    return ScanRequest.of(residuals, request.floors(), request.scoring(), known, limit)
        .withDistinct(request.distinct());
  }

  /**
   * From the results of {@link #split}. The function gives the copy of a column that is to be kept.
   */
  ScanResult join(List<ScanResult> found, UnaryOperator<Column> kept) {
    ScanResult first = found.get(0);
    if (found.size() == 1) {
      return new ScanResult(
          layout.forEachLabel(first.candidates().stream().map(kept).toList()),
          first.largest(),
          first.histograms(),
          first.runs());
    }
    Map<Long, Column> inputs = new HashMap<>();
    List<Column> candidates = new ArrayList<>();
    double[] largest = new double[first.largest().length];
    for (int label = 0; label < found.size(); label++) {
      for (Column input : found.get(label).candidates()) {
        candidates.add(
            inputs
                .computeIfAbsent(input.id(), id -> kept.apply(input))
                .withId(layout.id(input.id(), label)));
      }
      double[] own = found.get(label).largest();
      Arrays.setAll(largest, r -> Math.max(largest[r], own[r]));
    }
    // Neighbours that have one column share its vector.
    candidates.sort(Comparator.comparingLong(Column::id));
    return new ScanResult(candidates, largest, List.of(), List.of());
  }
}
