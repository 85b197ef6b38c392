package sparksmop.internal.io.plink.calls;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import sparksmop.internal.io.plink.calls.Calls.Tally;
import sparksmop.internal.spark.SparkSources;
import sparksmop.internal.spark.job.Cleanup;
import sparksmop.internal.spark.wire.SerializedValue;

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
    double bytes = files.callBytes() * people.all.count() * variants.count();
    int parts = SparkSources.partitions(context, bytes);
    Broadcast<SerializedValue<Pass>> pass =
        SerializedValue.broadcast(context, new Pass(this, files, variants, parts));
    List<byte[]> outcomes;
    try {
      outcomes =
          JavaSparkContext.fromSparkContext(context)
              .parallelize(new ArrayList<>(IntStream.range(0, parts).boxed().toList()), parts)
              .map(part -> pass.value().open().outcomes(part))
              .collect();
    } finally {
      Cleanup.release(context, pass);
    }
    Failures failures = new Failures(new BitSet(), new BitSet());
    Outcome[] kinds = Outcome.values();
    int column = 0;
    for (byte[] part : outcomes) {
      for (byte outcome : part) {
        int number = variants.numberOf(column++);
        failures.oftenMissing.set(number, kinds[outcome] == Outcome.OFTEN_MISSING);
        failures.rare.set(number, kinds[outcome] == Outcome.RARE);
      }
    }
    return failures;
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

  private record Pass(FrequencyFilter filter, CallFiles files, VariantSubset variants, int parts)
      implements Serializable {

    @SuppressWarnings("EnumOrdinal") // The bytes last no longer than the job.
    byte[] outcomes(int part) {
      int first = start(part);
      byte[] outcomes = new byte[start(part + 1) - first];
      try (CallFiles.Reader reader = files.open()) {
        for (int k = 0; k < outcomes.length; k++) {
          int number = variants.numberOf(first + k);
          outcomes[k] = (byte) filter.outcome(number, reader.read(number)).ordinal();
        }
      }
      return outcomes;
    }

    private int start(int part) {
      return (int) ((long) variants.count() * part / parts);
    }
  }
}
