package sparksmop.internal.run;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.loss.LossFamily;
import sparksmop.internal.loss.multinomial.Softmax;

/** What a table says of one row's prediction. A survival model gives its risk. */
public record PredictionCells(LossFamily loss, ModelClasses classes) {
  /** With a label's name where there are several. */
  public List<String> titles(@Nullable String label) {
    if (loss.scoresEachClass()) {
      return Stream.concat(
              Stream.of("class"), classes.names().stream().map(name -> "probability of " + name))
          .toList();
    }
    if (!classes.names().isEmpty()) {
      return label == null ? List.of("prediction", "class") : List.of(label, label + " class");
    }
    return loss.isSurvival()
        ? List.of("prediction", "log risk")
        : List.of(label == null ? "prediction" : label);
  }

  /** From the row's linear predictors. */
  public List<?> of(double[] scores) {
    if (loss.scoresEachClass()) {
      return Stream.concat(
              Stream.of(classes.cell(Softmax.likeliest(scores, scores.length)[0])),
              Arrays.stream(Softmax.probabilities(scores)).boxed())
          .toList();
    }
    if (!classes.names().isEmpty()) {
      return List.of(loss.mean(scores[0]), classes.cell(scores[0] > 0 ? 1 : 0));
    }
    return loss.isSurvival()
        ? List.of(Math.exp(scores[0]), scores[0])
        : List.of(loss.mean(scores[0]));
  }
}
