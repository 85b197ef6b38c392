package sparksmop.internal.ml;

import java.util.function.LongFunction;
import sparksmop.internal.model.selection.SelectionResult;

/** A selection as the solver gave it, with the names of its columns. */
public record TrainedSelection(
    SelectionResult selection, String label, LongFunction<String> names) {}
