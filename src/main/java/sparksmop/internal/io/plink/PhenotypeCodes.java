package sparksmop.internal.io.plink;

import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import sparksmop.internal.io.source.Encoding;

/** PLINK's codes for a missing value: -9 anywhere, and 0 where 1 is a control and 2 a case. */
final class PhenotypeCodes {
  static final int MISSING = -9;

  private PhenotypeCodes() {}

  /** Whether a label that is to be fitted is one of controls and cases. NaN is missing. */
  static boolean isCaseControl(double[] values) {
    Set<Double> seen = distinct(values);
    seen.remove(0.0);
    return seen.equals(Set.of(1.0, 2.0));
  }

  /** The same for new values of a model's label, among which a class may be absent. */
  static boolean isCaseControl(double[] values, Encoding model, int label) {
    Set<Double> seen = distinct(values);
    if (model.genotypes().caseControl().contains(model.labels().get(label).name())) {
      return Set.of(0.0, 1.0, 2.0).containsAll(seen);
    }
    return model.rules() == Encoding.FIRST_RULES && isCaseControl(values);
  }

  /** Says how many values are codes, if any are. The subject is what holds them. */
  static void note(String subject, double[] values, boolean caseControl, Consumer<String> notes) {
    long nines = Arrays.stream(values).filter(value -> value == MISSING).count();
    long zeros = Arrays.stream(values).filter(value -> value == 0).count();
    if (nines > 0) {
      notes.accept(
          "%s: -9 is missing, as in PLINK (%s of %s values)"
              .formatted(subject, nines, values.length));
    }
    if (caseControl && zeros > 0) {
      notes.accept(
          "%s: 1 is a control, 2 a case, and 0 is missing, as in PLINK (%s of %s values). If 0 is a value, add 1 to each"
              .formatted(subject, zeros, values.length));
    }
  }

  static boolean isMissing(double value, boolean caseControl) {
    return value == MISSING || (caseControl && value == 0);
  }

  /** Adding 0 turns -0.0 into 0.0. */
  private static Set<Double> distinct(double[] values) {
    return Arrays.stream(values)
        .filter(value -> !Double.isNaN(value) && value != MISSING)
        .mapToObj(value -> value + 0.0)
        .collect(Collectors.toCollection(HashSet::new));
  }
}
