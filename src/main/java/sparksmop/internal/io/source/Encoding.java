package sparksmop.internal.io.source;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.phrase.TextColumns;

/**
 * How an input became numbers. A model remembers it, so that new data is read in the same way.
 *
 * @param levels those of each categorical column; empty where there were too many to remember
 * @param means what a missing cell of each column was given
 * @param covariates the table's columns that were not penalised
 * @param rules the edition of the rules by which it was read: {@link #FIRST_RULES} or later
 */
public record Encoding(
    List<Label> labels,
    Missing missing,
    boolean transposed,
    Map<String, List<String>> levels,
    Map<String, Double> means,
    List<String> covariates,
    Genotypes genotypes,
    @Nullable TextColumns texts,
    int rules) {

  /**
   * Under these, pandas' index was a feature and "3 449" was text. In a table of phenotypes, only a
   * label's -9 was missing.
   */
  public static final int FIRST_RULES = 1;

  /** Raised whenever an input that was read before comes to give other numbers. */
  public static final int CURRENT_RULES = 2;

  /** Numbers that were taken as they are. */
  public static final Encoding PLAIN = of(List.of(Label.numeric(Label.DEFAULT_NAME)), false);

  /**
   * What a model of PLINK files remembers besides. It is empty under the first rules.
   *
   * @param otherAlleles the allele that each variant's column does not count, by the column's name
   * @param caseControl the labels that held only 1 and 2, so that 0 is a missing one
   */
  public record Genotypes(Map<String, String> otherAlleles, List<String> caseControl) {
    public static final Genotypes NONE = new Genotypes(Map.of(), List.of());
  }

  /** What the current rules make of an input that is not genotypes. */
  public Encoding(
      List<Label> labels,
      Missing missing,
      boolean transposed,
      Map<String, List<String>> levels,
      Map<String, Double> means,
      List<String> covariates) {
    this(
        labels,
        missing,
        transposed,
        levels,
        means,
        covariates,
        Genotypes.NONE,
        null,
        CURRENT_RULES);
  }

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

  /** The text column that this column of A counts a phrase of, or null. */
  public @Nullable String textOf(String column) {
    int text = texts == null ? -1 : texts.textOf(column);
    return texts == null || text < 0 ? null : texts.columns().get(text);
  }

  public List<String> textNames() {
    return texts == null ? List.of() : texts.columns();
  }

  /** The table's column that this column of A was made from. */
  public String sourceOf(String column) {
    return Objects.requireNonNullElse(
        textOf(column), Objects.requireNonNullElse(categoryOf(column), column));
  }

  public boolean isCovariate(String column) {
    return covariates.contains(sourceOf(column));
  }

  public Encoding withMeans(Map<String, Double> others) {
    return new Encoding(
        labels, missing, transposed, levels, others, covariates, genotypes, texts, rules);
  }

  public Encoding withGenotypes(Genotypes others) {
    return new Encoding(
        labels, missing, transposed, levels, means, covariates, others, texts, rules);
  }

  public Encoding withTexts(@Nullable TextColumns others) {
    return new Encoding(
        labels, missing, transposed, levels, means, covariates, genotypes, others, rules);
  }

  public Encoding withRules(int others) {
    return new Encoding(
        labels, missing, transposed, levels, means, covariates, genotypes, texts, others);
  }

  public Encoding withLabels(List<Label> others) {
    return new Encoding(
        others, missing, transposed, levels, means, covariates, genotypes, texts, rules);
  }

  /** This, with what another knows of other columns. */
  public Encoding plus(Encoding other) {
    Map<String, List<String>> allLevels = new TreeMap<>(other.levels);
    allLevels.putAll(levels);
    Map<String, Double> allMeans = new TreeMap<>(other.means);
    allMeans.putAll(means);
    Map<String, String> allAlleles = new TreeMap<>(other.genotypes.otherAlleles);
    allAlleles.putAll(genotypes.otherAlleles);
    return new Encoding(
        labels,
        missing,
        transposed || other.transposed,
        allLevels,
        allMeans,
        covariates,
        new Genotypes(allAlleles, genotypes.caseControl),
        texts == null ? other.texts : texts,
        rules);
  }
}
