package sparksmop.internal.matrix.block;

import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sparksmop.Groups;
import sparksmop.internal.matrix.GroupSpans;
import sparksmop.internal.matrix.Layout;

/** The members of a stored block, listed one by one. */
final class StoredMembers implements Members, Serializable {
  private static final long serialVersionUID = 1L;

  private final int[] ids;
  private final int @Nullable [] starts;
  private final double @Nullable [] weights;
  private final Bucket bucket;

  /** Without groups there are neither starts nor weights. */
  private StoredMembers(
      int[] ids, int @Nullable [] starts, double @Nullable [] weights, Bucket bucket) {
    this.ids = ids;
    this.starts = starts;
    this.weights = weights;
    this.bucket = bucket;
  }

  /** The members with these ids, which come by group, and ascending within one. */
  static StoredMembers of(int[] ids, Layout layout, Bucket bucket) {
    Groups groups = layout.groups();
    if (groups == null) {
      return new StoredMembers(ids, null, null, bucket);
    }
    GroupSpans spans = GroupSpans.of(groups, ids.length, j -> ids[j]);
    return new StoredMembers(ids, spans.starts(), spans.weights(), bucket);
  }

  @Override
  public int size() {
    return ids.length;
  }

  @Override
  public long id(int column) {
    return ids[column];
  }

  @Override
  public int[] locate(long[] wanted) {
    if (bucket.listsGroups()) {
      return IntStream.range(0, ids.length)
          .filter(column -> Arrays.binarySearch(wanted, ids[column]) >= 0)
          .toArray();
    }
    int from = Members.firstAtLeast(wanted, ids[0]);
    int to = Members.firstAtLeast(wanted, ids[ids.length - 1] + 1L);
    int[] places = new int[to - from];
    int count = 0;
    for (int k = from; k < to; k++) {
      int id = (int) wanted[k];
      int place = bucket.mayHold(id) ? Arrays.binarySearch(ids, id) : -1;
      if (place >= 0) {
        places[count++] = place;
      }
    }
    return Arrays.copyOf(places, count);
  }

  @Override
  public boolean grouped() {
    return starts != null;
  }

  @Override
  public int units() {
    return starts == null ? ids.length : starts.length - 1;
  }

  @Override
  public int start(int unit) {
    return starts == null ? unit : starts[unit];
  }

  @Override
  public double weight(int unit) {
    return weights == null ? 1 : weights[unit];
  }
}
