package sparksmop.internal.fit.path;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Says which points and folds of a path are missing or unproved. Both count from 0. */
public final class PathWarnings {
  private record Unvalidated(BitSet points, BitSet folds) {}

  private final Map<String, BitSet> unproved = new LinkedHashMap<>();
  private final Map<String, Unvalidated> unvalidated = new TreeMap<>();
  private final List<String> missing = new ArrayList<>();
  private final boolean isSplit;
  private int firstPoint = Integer.MAX_VALUE;

  PathWarnings(boolean isSplit) {
    this.isSplit = isSplit;
  }

  void unproved(int point, String cause) {
    unproved.computeIfAbsent(cause, key -> new BitSet()).set(point);
    firstPoint = Math.min(firstPoint, point);
  }

  void unvalidated(int point, int fold, String cause) {
    Unvalidated failed =
        unvalidated.computeIfAbsent(cause, key -> new Unvalidated(new BitSet(), new BitSet()));
    failed.points.set(point);
    failed.folds.set(fold);
    firstPoint = Math.min(firstPoint, point);
  }

  /** Notes the points that have no model. The last is −1 on a default path, whose end is open. */
  void missing(int first, int last, String cause) {
    BitSet points = new BitSet();
    points.set(first, Math.max(first, last + 1));
    missing.add(
        last < 0
            ? "the path ends early, before point %s: %s. A better model may lie beyond"
                .formatted(first, cause)
            : "no model for %s: %s".formatted(listed("point", points), cause));
  }

  /** The first point of the path that has a warning. */
  int firstPoint() {
    return firstPoint;
  }

  List<String> sentences() {
    List<String> all = new ArrayList<>();
    unproved.forEach(
        (cause, points) ->
            all.add("no proof for %s: %s".formatted(listed("point", points), cause)));
    unvalidated.forEach(
        (cause, failed) ->
            all.add(
                "no validation error for %s, for want of %s: %s"
                    .formatted(
                        listed("point", failed.points),
                        isSplit ? "the fit on the train rows" : listed("fold", failed.folds),
                        cause)));
    all.addAll(missing);
    return List.copyOf(all);
  }

  /** Such as "points 3, 7 to 9". */
  public static String listed(String noun, BitSet numbers) {
    List<String> runs = new ArrayList<>();
    for (int from = numbers.nextSetBit(0);
        from >= 0;
        from = numbers.nextSetBit(numbers.nextClearBit(from))) {
      int to = numbers.nextClearBit(from) - 1;
      runs.add(from == to ? String.valueOf(from) : from + " to " + to);
    }
    return noun + (numbers.cardinality() == 1 ? " " : "s ") + String.join(", ", runs);
  }

  /** Why a fit has no proof. */
  public static String cause(boolean timeIsUp) {
    return timeIsUp
        ? "the time limit was reached"
        : "the solver met its iteration limit, or rounding";
  }
}
