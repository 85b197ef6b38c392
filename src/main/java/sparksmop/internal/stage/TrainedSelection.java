package sparksmop.internal.stage;

import java.util.List;
import java.util.Map;
import java.util.function.LongFunction;
import sparksmop.internal.model.selection.SelectionResult;
import sparksmop.internal.report.SelectionReport;

/** A selection as the solver gave it, with the names of its columns. */
public record TrainedSelection(
    SelectionResult selection, String label, LongFunction<String> names) {
  public String reportHtml() {
    return SelectionReport.of(label, selection, List.of(), names, Map.of());
  }

  public String describe() {
    return "SmopSelection: %s stable. %s"
        .formatted(selection.stable().length, selection.guarantee());
  }
}
