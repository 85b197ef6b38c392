package sparksmop.internal.fit.select;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.fit.path.PathWarnings;
import sparksmop.internal.model.selection.HalfChoice;
import sparksmop.internal.model.selection.StabilityBound;
import sparksmop.selection.ColumnSelection.Entry;
import sparksmop.selection.SelectionSettings;

/** Says what weakens a selection. */
record SelectionWarnings(
    SelectionSettings settings, StabilityBound bound, long @Nullable [] groups) {
  /** With fewer groups of rows, the halves are much alike. */
  private static final int FEW_GROUPS = 10;

  /** Stable columns that take this share of a half's places have probably kept others out. */
  private static final double CROWDED = 0.8;

  List<String> of(List<HalfChoice> halves, List<Entry> columns) {
    List<String> warnings = new ArrayList<>();
    if (halves.size() < settings.subsamples()) {
      warnings.add(
          "the time limit was reached, so the frequencies are those of only %s of the %s halves"
              .formatted(halves.size(), settings.subsamples()));
    }
    BitSet unproved = new BitSet();
    halves.stream()
        .filter(half -> !half.isProved())
        .forEach(half -> unproved.set(half.subsample()));
    if (!unproved.isEmpty()) {
      warnings.add(
          "there is no proof for %s, since %s. Each counts with the columns that it had by then"
              .formatted(PathWarnings.listed("subsample", unproved), PathWarnings.cause(false)));
    }
    long empty =
        halves.stream()
            .filter(half -> half.isProved() && half.lambda() > 0 && half.columns().length == 0)
            .count();
    if (2 * empty > halves.size()) {
      warnings.add(
          "most halves chose nothing, since more than %s columns enter at once, as those of a group do. Allow more columns per fit"
              .formatted(bound.columnsPerFit()));
    }
    if (columns.stream().filter(Entry::stable).count() >= CROWDED * bound.columnsPerFit()) {
      warnings.add(
          "the stable columns take nearly all of a half's %s places, so further real ones may be missed, and a relative may stand in for them. Allow more columns per fit, and if need be more false columns"
              .formatted(bound.columnsPerFit()));
    }
    if (groups != null && Arrays.stream(groups).distinct().count() < FEW_GROUPS) {
      warnings.add(
          "the rows form fewer than %s groups, so the halves are much alike and the frequencies are too high"
              .formatted(FEW_GROUPS));
    }
    if (groups != null && settings.pValues()) {
      warnings.add(
          "the p-values take the rows for independent. Where those of a group are alike, they are too small");
    }
    return warnings;
  }
}
