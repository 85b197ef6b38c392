package sparksmop.internal.io.table;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import sparksmop.InvalidInputException;
import sparksmop.internal.io.names.ColumnNames;
import sparksmop.internal.io.names.NumberedNames;

/** The columns of a table's features, laid side by side. */
public final class FeatureNames implements ColumnNames {
  private final List<Feature> features;
  private final int[] offsets;
  private final List<Integer> unnamed = new ArrayList<>();
  private final Header named;
  private final int[] columnOfNamed;

  public FeatureNames(String owner, List<Feature> features) {
    this.features = features;
    this.offsets = new int[features.size() + 1];
    List<String> names = new ArrayList<>();
    IntStream.Builder columns = IntStream.builder();
    for (int index = 0; index < features.size(); index++) {
      Feature feature = features.get(index);
      offsets[index + 1] = offsets[index] + feature.width();
      if (offsets[index + 1] < 0) {
        throw new InvalidInputException(
            "%s has more than %s columns, the limit. Choose some with --features"
                .formatted(owner, Integer.MAX_VALUE));
      }
      if (feature.names().isEmpty()) {
        unnamed.add(index);
      }
      names.addAll(feature.names());
      IntStream.range(offsets[index], offsets[index] + feature.names().size()).forEach(columns);
    }
    this.named = new Header(owner, names);
    this.columnOfNamed = columns.build().toArray();
  }

  /** Refuses a name that two columns share, since predictions match columns by name. */
  public void requireDistinct() {
    named.names().forEach(named::find);
  }

  List<Feature> features() {
    return features;
  }

  int offset(int feature) {
    return offsets[feature];
  }

  /** The place in {@link #features} of the one that holds a column. */
  public int featureOf(int column) {
    int found = Arrays.binarySearch(offsets, column);
    return found >= 0 ? found : -found - 2;
  }

  public boolean hasNames() {
    return columnOfNamed.length > 0;
  }

  @Override
  public String name(int column) {
    int feature = featureOf(column);
    return features.get(feature).name(column - offsets[feature]);
  }

  @Override
  public int[] indices(List<String> names) {
    return names.stream().mapToInt(this::index).toArray();
  }

  @Override
  public int count() {
    return offsets[features.size()];
  }

  private int index(String name) {
    for (int index : unnamed) {
      Feature feature = features.get(index);
      String prefix = feature.fieldName() + "[";
      if (name.startsWith(prefix) && name.endsWith("]")) {
        int element = NumberedNames.position(name.substring(prefix.length(), name.length() - 1), 0);
        return element >= 0 && element < feature.width() ? offsets[index] + element : -1;
      }
    }
    int found = named.find(name);
    return found == Header.ABSENT ? -1 : columnOfNamed[found];
  }
}
