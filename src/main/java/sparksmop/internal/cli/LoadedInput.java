package sparksmop.internal.cli;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import sparksmop.internal.io.source.ColumnNames;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.model.FitQuality;
import sparksmop.internal.model.LinearModel;
import sparksmop.internal.options.Choices;

/**
 * A matrix on the executors, with the options that it was loaded under.
 *
 * @param labels the name of each label
 * @param classWords what each label of words calls 0 and 1; empty for a label of numbers
 */
record LoadedInput(
    ColumnSource source,
    ColumnNames names,
    List<String> labels,
    List<List<String>> classWords,
    Choices choices,
    double seconds) {
  FitQuality quality(int label, LinearModel model) {
    return FitQuality.of(
            source,
            source.allLabels().get(label),
            List.of(model),
            choices.settings().loss(),
            labels.get(label))
        .get(0);
  }

  /** The negative and the positive class of a label, as the input spells them. */
  List<String> classes(int label) {
    return Arrays.stream(FitQuality.classes(source.allLabels().get(label), source.rowWeights()))
        .mapToObj(
            value ->
                classWords.get(label).isEmpty()
                    ? BigDecimal.valueOf(value).stripTrailingZeros().toPlainString()
                    : classWords.get(label).get((int) value))
        .toList();
  }
}
