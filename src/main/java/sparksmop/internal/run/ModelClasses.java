package sparksmop.internal.run;

import java.util.List;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.commons.lang3.math.NumberUtils;
import sparksmop.internal.io.source.Label;
import sparksmop.internal.store.folder.Draft;

/**
 * A model's classes.
 *
 * @param codes the number that reading the input gives for each
 */
public record ModelClasses(List<String> names, double[] codes) {
  /** A label of words is read as their places among the label's classes. */
  public static ModelClasses of(List<String> names, Label label) {
    return new ModelClasses(
        names,
        names.stream()
            .mapToDouble(
                name ->
                    label.classes().isEmpty()
                        ? NumberUtils.toDouble(name, Double.NaN)
                        : label.valueOf(name))
            .toArray());
  }

  /** The number of the class that a label stands for, or −1. */
  public int numberOf(double label) {
    return ArrayUtils.indexOf(codes, label);
  }

  String cell(int number) {
    String name = names.get(number);
    return name.matches("-?[\\d.]+") ? name : Draft.textCell(name);
  }
}
