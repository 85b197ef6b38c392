package sparksmop.internal.matrix;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;
import sparksmop.Groups;
import sparksmop.Penalty;
import sparksmop.Settings;

/**
 * What a source must know of the model before it loads.
 *
 * @param polyDegree 0 for the columns as they are
 * @param explicit whether to store polynomial columns, and dense ones as doubles, where that is not
 *     the faster way; for comparisons
 * @param neighbours without groups, the length of the aligned runs of columns that no block splits
 * @param dealsByContent whether folds go by what the rows hold, and not by their order
 */
public record Layout(
    @Nullable Groups groups,
    int polyDegree,
    boolean explicit,
    int neighbours,
    boolean dealsByContent)
    implements Serializable {

  public Layout(@Nullable Groups groups, int polyDegree, boolean explicit) {
    this(groups, polyDegree, explicit, 1, false);
  }

  public static Layout of(Settings settings) {
    int neighbours = settings.penalty().kind() == Penalty.Kind.FUSED ? RunSums.NEIGHBOURS : 1;
    return new Layout(
        settings.penalty().groups().orElse(null), settings.polyDegree(), false, neighbours, false);
  }

  public Layout dealingByContent() {
    return new Layout(groups, polyDegree, explicit, neighbours, true);
  }

  /** A number that the columns of a group or of a run share. They are stored together. */
  public int unitOf(int column) {
    return groups != null
        ? (int) groups.groupOf(column)
        : neighbours == 1 ? column : column / neighbours;
  }

  /** Whether a group may hold columns that are not neighbours. */
  public boolean listsGroups() {
    return groups != null && groups.size() == 0;
  }

  /** The length of the runs of columns that stay together; 1 where groups are listed. */
  public int run() {
    return groups == null ? neighbours : Math.max(groups.size(), 1);
  }
}
