package sparksmop.internal.model.validation;

import java.io.Serializable;
import java.util.Map;
import sparksmop.internal.model.ScoredRows;

/**
 * What the folds say of one point of a path.
 *
 * @param comparisons of the penalised model with each rival that it has
 */
public record HeldOutQuality(ScoredRows outOfFold, Map<Rival, Comparison> comparisons)
    implements Serializable {

  /** A model that a point is compared with. */
  public enum Rival {
    COVARIATES("covariatesAlone", "covariates"),
    REFIT("validatedRefit", "refit");

    private final String key;
    private final String title;

    Rival(String key, String title) {
      this.key = key;
      this.title = title;
    }

    /** Its name in a summary. */
    public String key() {
      return key;
    }

    public String title() {
      return title;
    }
  }
}
