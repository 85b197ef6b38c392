package sparksmop.testing;

import sparksmop.internal.linalg.coded.DosageVector;

/** Makes dosage vectors for tests. */
public final class Dosages {
  private Dosages() {}

  /** Entries that are no multiples of the step must be equal, and count as missing. */
  public static DosageVector of(double[] entries) {
    char[] codes = new char[entries.length];
    double other = 0;
    for (int i = 0; i < codes.length; i++) {
      double steps = entries[i] * DosageVector.ONE;
      codes[i] = steps == Math.rint(steps) ? (char) steps : DosageVector.MISSING;
      other = codes[i] == DosageVector.MISSING ? entries[i] : other;
    }
    return new DosageVector(codes, other);
  }
}
