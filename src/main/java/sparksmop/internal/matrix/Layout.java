package sparksmop.internal.matrix;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;
import sparksmop.Groups;
import sparksmop.Settings;

/**
 * What a source must know of the model before it loads.
 *
 * @param polyDegree 0 for the columns as they are
 * @param explicit whether to store the polynomial columns even where that is not the faster way
 */
public record Layout(@Nullable Groups groups, int polyDegree, boolean explicit)
    implements Serializable {

  public static Layout of(Settings settings) {
    return new Layout(settings.penalty().groups().orElse(null), settings.polyDegree(), false);
  }

  /** Whether a group may hold columns that are not neighbours. */
  public boolean listsGroups() {
    return groups != null && groups.size() == 0;
  }

  /** The length of the runs of columns that stay together; 1 where groups are listed. */
  public int run() {
    return groups == null ? 1 : Math.max(groups.size(), 1);
  }
}
