package sparksmop.internal.stage;

import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import sparksmop.InvalidInputException;
import sparksmop.Loss;
import sparksmop.Solution;
import sparksmop.internal.cell.FoldColumn;
import sparksmop.internal.loss.LossFamily;
import sparksmop.internal.model.Explanation;
import sparksmop.internal.options.Choices;
import sparksmop.internal.options.LossColumns;
import sparksmop.internal.options.Option;
import sparksmop.internal.options.Options;
import sparksmop.internal.phrase.TextColumns;
import sparksmop.internal.store.folder.StoragePath;

/**
 * An estimator as a fit sees it: its Params, where its folders are, and where its messages go.
 *
 * @param classifies whether it is a classifier, whose loss follows from its label
 */
public record Stage(
    boolean classifies,
    Choices choices,
    StoragePath.Finder places,
    Consumer<String> info,
    Consumer<String> warn) {
  /** A classifier's loss, for so many classes. */
  public static Loss loss(int classes) {
    return classes > 2 ? Loss.MULTINOMIAL : Loss.LOGISTIC;
  }

  /** The loss of a fit whose label has so many classes. A regression's does not depend on that. */
  public LossFamily lossFor(int classes) {
    return LossFamily.of(classifies ? loss(classes) : regressionLoss());
  }

  private Loss regressionLoss() {
    Loss loss = Loss.valueOf(choices.get(Options.LOSS).toUpperCase(Locale.ROOT));
    if (loss == Loss.LOGISTIC || loss == Loss.MULTINOMIAL) {
      throw new InvalidInputException(
          "the loss of a regression is squared, poisson or cox. For classes, use SmopClassifier");
    }
    return loss;
  }

  /** The name in a column's Param; null where that is unset or empty. */
  public @Nullable String column(Option<String> option) {
    return choices.isGiven(option) && !choices.get(option).isEmpty() ? choices.get(option) : null;
  }

  /** The columns that the loss reads. The default censorCol counts only for survival. */
  public LossColumns lossColumns() {
    boolean survival = lossFor(2).isSurvival() && !choices.isGiven(Options.CENSOR_COL);
    return new LossColumns(
        column(Options.OFFSET_COL),
        survival ? choices.get(Options.CENSOR_COL) : column(Options.CENSOR_COL),
        column(Options.STRATA_COL));
  }

  /** For data in which each row is a feature. */
  public void refuseColumnsOfRows(@Nullable FoldColumn foldBy) {
    if (foldBy != null || texts() != null || column(Options.WEIGHT_COL) != null) {
      throw new InvalidInputException(
          "textCol, weightCol, foldByCol and timeByCol have no meaning where each row of the data is a feature");
    }
    if (lossColumns().names().findAny().isPresent()) {
      throw new InvalidInputException(
          "offsetCol, censorCol and strataCol have no meaning where each row of the data is a feature; Data.ofColumns takes them as arrays");
    }
  }

  /** Null unless it has a textCol. */
  public @Nullable TextColumns texts() {
    String text = column(Options.TEXT_COL);
    return text == null ? null : new TextColumns(List.of(text), choices.text().phrasing());
  }

  /** What to tell the user of an answer that did not converge. */
  public String warning(Solution solution) {
    return "the fit did not converge, and the model is its best iterate. %s %s"
        .formatted(Explanation.distance(solution), choices.advice(solution));
  }
}
