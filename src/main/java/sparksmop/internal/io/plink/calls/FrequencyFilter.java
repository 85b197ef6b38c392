package sparksmop.internal.io.plink.calls;

import java.io.Serializable;
import java.nio.ByteBuffer;
import java.util.BitSet;
import org.apache.spark.SparkContext;
import sparksmop.internal.io.plink.calls.Calls.Tally;

/**
 * PLINK 2's --geno and --maf. Males have one copy of X, and only they have Y.
 *
 * @param mostMissing the largest share of the people who may lack a hard call
 * @param leastFrequency that of the rarer allele, among the founders
 * @param onX the variants on chromosome X, by their numbers
 */
public record FrequencyFilter(
    double mostMissing, double leastFrequency, Group people, Group founders, BitSet onX, BitSet onY)
    implements Serializable {

  /** Keeps a variant that is exactly at a threshold, however the decimal was rounded. */
  private static final double ROUNDING = 0x1p-44;

  /** Some people, and the males among them. */
  public record Group(PeopleSubset all, PeopleSubset males) implements Serializable {}

  /** The numbers of the variants that fail. One that fails both counts as often missing. */
  public record Failures(BitSet oftenMissing, BitSet rare) {}

  private enum Outcome {
    PASSES,
    OFTEN_MISSING,
    RARE
  }

  /** Has the executors read these variants, each its own range. */
  public Failures apply(SparkContext context, CallFiles files, VariantSubset variants) {
    ByteBuffer outcomes =
        new VariantPass(files, variants, 1, this::putOutcome)
            .run(context, "filter the variants", people.all.count());
    Failures failures = new Failures(new BitSet(), new BitSet());
    Outcome[] kinds = Outcome.values();
    for (int column = 0; column < variants.count(); column++) {
      Outcome outcome = kinds[outcomes.get()];
      failures.oftenMissing.set(variants.numberOf(column), outcome == Outcome.OFTEN_MISSING);
      failures.rare.set(variants.numberOf(column), outcome == Outcome.RARE);
    }
    return failures;
  }

  @SuppressWarnings("EnumOrdinal") // The bytes last no longer than the job.
  private void putOutcome(int variant, Calls calls, ByteBuffer out) {
    out.put((byte) outcome(variant, calls).ordinal());
  }

  private Outcome outcome(int variant, Calls calls) {
    PeopleSubset expected = onY.get(variant) ? people.males : people.all;
    int missing = expected.count() - calls.tally(expected).hardCalled();
    if (missing > mostMissing * (1 + ROUNDING) * expected.count()) {
      return Outcome.OFTEN_MISSING;
    }
    return leastFrequency > 0 && minorFrequency(variant, calls) < leastFrequency * (1 - ROUNDING)
        ? Outcome.RARE
        : Outcome.PASSES;
  }

  /** One half if no founder has a call, as in PLINK 2. */
  private double minorFrequency(int variant, Calls calls) {
    Tally tally = calls.tally(onY.get(variant) ? founders.males : founders.all);
    double copies = tally.copies();
    double chromosomes = 2.0 * tally.called();
    if (onX.get(variant)) {
      Tally males = calls.tally(founders.males);
      copies -= males.copies() / 2;
      chromosomes -= males.called();
    }
    return chromosomes == 0 ? 0.5 : Math.min(copies, chromosomes - copies) / chromosomes;
  }
}
