package sparksmop.internal.options;

import static sparksmop.internal.cell.BadValue.quote;

import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.lang3.StringUtils;
import org.apache.commons.lang3.math.NumberUtils;
import sparksmop.InvalidInputException;
import sparksmop.Settings;
import sparksmop.Settings.ClassWeights;
import sparksmop.internal.cell.BadValue;
import sparksmop.internal.cell.LevelName;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.loss.LossFamily;
import sparksmop.internal.matrix.ColumnSource;
import sparksmop.internal.matrix.rows.Part;
import sparksmop.internal.matrix.source.RelabelledSource;

/**
 * Turns {@link ClassWeights} into row weights, so that the fit, the folds and every figure go by
 * them.
 */
public final class ClassWeighting {
  private ClassWeighting() {}

  /** From "balanced", or a list such as "sick=5,well=1". */
  static ClassWeights parse(String text) {
    if (text.strip().equalsIgnoreCase("balanced")) {
      return ClassWeights.balanced();
    }
    Map<String, Double> byClass = new HashMap<>();
    for (String entry : text.split(",", -1)) {
      String name = StringUtils.substringBeforeLast(entry, "=").strip();
      double weight = NumberUtils.toDouble(StringUtils.substringAfterLast(entry, "="), Double.NaN);
      if (Double.isNaN(weight) || byClass.put(name, weight) != null) {
        throw new InvalidInputException(
            "class weights must be 'balanced', or name each class once as in 'sick=5,well=1', but have "
                + quote(entry));
      }
    }
    return ClassWeights.of(byClass);
  }

  /**
   * The source itself if there are no class weights. Otherwise a view, which leaves the closing to
   * it.
   */
  public static ColumnSource applied(
      ColumnSource source, Settings settings, DoubleFunction<String> nameOfClass) {
    ClassWeights given = settings.classWeights().orElse(null);
    if (given == null) {
      return source;
    }
    double[] labels = source.labels();
    double[] weights = source.weights().clone();
    // Test rows must not shape the model.
    long[] groups = source.foldGroups();
    double[] fitted =
        groups != null && Part.isSplit(groups) ? Part.fittedWeights(groups, weights) : weights;
    double[] classes = LossFamily.of(settings.loss()).classes(labels, fitted);
    if (classes.length == 0 || source.allLabels().size() > 1) {
      throw new InvalidInputException(
          "class weights need a single label, and the logistic or multinomial loss");
    }
    int[] classOf =
        Arrays.stream(labels)
            .mapToInt(label -> Arrays.binarySearch(classes, label + 0.0))
            .toArray();
    double[] factors =
        given.byClass().isEmpty()
            ? balancing(classOf, classes.length, fitted)
            : listed(given, Arrays.stream(classes).mapToObj(nameOfClass).toList());
    Arrays.setAll(
        weights, row -> classOf[row] < 0 ? weights[row] : weights[row] * factors[classOf[row]]);
    return new RelabelledSource(source, source.allLabels(), weights);
  }

  private static double[] balancing(int[] classOf, int classes, double[] weights) {
    double[] totals = new double[classes];
    IntStream.range(0, classOf.length)
        .filter(row -> classOf[row] >= 0)
        .forEach(row -> totals[classOf[row]] += weights[row]);
    double each = Arrays.stream(totals).average().orElseThrow();
    return Arrays.stream(totals).map(total -> total > 0 ? each / total : 1).toArray();
  }

  private static double[] listed(ClassWeights given, List<String> names) {
    double[] factors = Vectors.filled(names.size(), 1);
    given.byClass().forEach((name, weight) -> factors[placeOf(name, names)] = weight);
    return factors;
  }

  /** Letter case counts only where two classes differ in nothing else. */
  private static int placeOf(String name, List<String> names) {
    return IntStream.range(0, names.size())
        .boxed()
        .filter(k -> LevelName.of(names.get(k)).equalsIgnoreCase(LevelName.of(name)))
        .min(Comparator.comparing(k -> !names.get(k).equals(name)))
        .orElseThrow(
            () ->
                new InvalidInputException(
                    "the class weights name %s, but the classes are %s"
                        .formatted(quote(name), BadValue.listed(names))));
  }
}
