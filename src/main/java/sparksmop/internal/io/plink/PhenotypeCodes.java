package sparksmop.internal.io.plink;

import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import sparksmop.internal.io.source.Encoding;

/** Which numbers of a label or a covariate stand for a missing value. */
enum PhenotypeCodes {
  /** Only -9 is missing. */
  QUANTITATIVE,

  /** 1 is a control and 2 a case, and 0 is missing as well as -9. */
  CASE_CONTROL,

  /**
   * New labels of 0 and 1 for a model of 1 and 2. A 1 may be a control or a case, so all are taken
   * for missing.
   */
  AMBIGUOUS;

  private static final int MISSING = -9;

  /** Those of a label that is to be fitted. NaN is missing. */
  static PhenotypeCodes forFitting(double[] values) {
    Set<Double> seen = distinct(values);
    seen.remove(0.0);
    return seen.equals(Set.of(1.0, 2.0)) ? CASE_CONTROL : QUANTITATIVE;
  }

  /** Those of new values of a model's label, among which a class may be absent. */
  static PhenotypeCodes forPrediction(double[] values, Encoding model, int label) {
    if (!model.genotypes().caseControl().contains(model.labels().get(label).name())) {
      // The first rules did not store the label's coding.
      return model.rules() == Encoding.FIRST_RULES ? forFitting(values) : QUANTITATIVE;
    }
    Set<Double> seen = distinct(values);
    if (seen.equals(Set.of(0.0, 1.0))) {
      return AMBIGUOUS;
    }
    return Set.of(0.0, 1.0, 2.0).containsAll(seen) ? CASE_CONTROL : QUANTITATIVE;
  }

  boolean isMissing(double value) {
    return value == MISSING || this == AMBIGUOUS || (this == CASE_CONTROL && value == 0);
  }

  /** Says how many values are codes, if any are. The subject is what holds them. */
  void note(String subject, double[] values, Consumer<String> notes) {
    if (this == AMBIGUOUS) {
      notes.accept(
          subject
              + ": no row is scored, since the labels are 0 and 1 and the model's were 1 (control) and 2 (case). If 1 is a case here, add 1 to each. If 0 is missing, write -9 for it");
      return;
    }
    long nines = Arrays.stream(values).filter(value -> value == MISSING).count();
    long zeros = Arrays.stream(values).filter(value -> value == 0).count();
    if (nines > 0) {
      notes.accept(
          "%s: -9 is missing, as in PLINK (%s of %s values)"
              .formatted(subject, nines, values.length));
    }
    if (this == CASE_CONTROL && zeros > 0) {
      notes.accept(
          "%s: 1 is a control, 2 a case, and 0 is missing, as in PLINK (%s of %s values). If 0 is a value, add 1 to each. If it means censored, code the event as 1 and all else as 0"
              .formatted(subject, zeros, values.length));
    }
  }

  /** Adding 0 turns -0.0 into 0.0. */
  private static Set<Double> distinct(double[] values) {
    return Arrays.stream(values)
        .filter(value -> !Double.isNaN(value) && value != MISSING)
        .mapToObj(value -> value + 0.0)
        .collect(Collectors.toCollection(HashSet::new));
  }
}
