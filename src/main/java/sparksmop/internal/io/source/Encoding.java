package sparksmop.internal.io.source;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * How an input became numbers. A model remembers it, so that new data is read in the same way.
 *
 * @param levels those of each categorical column; empty where there were too many to remember
 * @param means what a missing cell of each column was given
 * @param covariates the table's columns that were not penalised
 */
public record Encoding(
    List<Label> labels,
    Missing missing,
    boolean transposed,
    Map<String, List<String>> levels,
    Map<String, Double> means,
    List<String> covariates) {
  /** Numbers that were taken as they are. */
  public static final Encoding PLAIN = of(List.of(Label.numeric(Label.DEFAULT_NAME)), false);

  public static Encoding of(List<Label> labels, boolean transposed) {
    return new Encoding(labels, Missing.REFUSE, transposed, Map.of(), Map.of(), List.of());
  }

  /** What the names of a categorical column's indicators start with. */
  public static String prefix(String category) {
    return category + "=";
  }

  /** The categorical column that this column of A is an indicator of, or null. */
  public @Nullable String categoryOf(String column) {
    for (int at = column.indexOf('='); at >= 0; at = column.indexOf('=', at + 1)) {
      if (levels.containsKey(column.substring(0, at))) {
        return column.substring(0, at);
      }
    }
    return null;
  }

  public boolean isCovariate(String column) {
    return covariates.contains(Objects.requireNonNullElse(categoryOf(column), column));
  }

  public Encoding withMeans(Map<String, Double> others) {
    return new Encoding(labels, missing, transposed, levels, others, covariates);
  }

  /** This, with what another knows of other columns. */
  public Encoding plus(Encoding other) {
    Map<String, List<String>> allLevels = new TreeMap<>(other.levels);
    allLevels.putAll(levels);
    Map<String, Double> allMeans = new TreeMap<>(other.means);
    allMeans.putAll(means);
    return new Encoding(
        labels, missing, transposed || other.transposed, allLevels, allMeans, covariates);
  }
}
