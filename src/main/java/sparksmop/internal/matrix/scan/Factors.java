package sparksmop.internal.matrix.scan;

import java.io.Serializable;
import java.lang.ref.Reference;
import java.lang.ref.SoftReference;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.matrix.Scaling;
import sparksmop.internal.matrix.block.ColumnBlock;
import sparksmop.internal.matrix.block.Members;

/** The factors of one scaling, kept by each process for the blocks that it has scanned. */
public final class Factors implements Serializable {
  private static final long serialVersionUID = 1L;

  private final @Nullable Scaling scaling;

  /** Held softly, since each fold of a path has a scaling of its own. */
  private final transient Map<Long, Reference<double[]>> byFirstId = new ConcurrentHashMap<>();

  /** Past a fifth of the heap, factors are computed anew in each scan. */
  private final transient AtomicLong spareBytes =
      new AtomicLong(Runtime.getRuntime().maxMemory() / 5);

  private Factors(@Nullable Scaling scaling) {
    this.scaling = scaling;
  }

  public static Factors ones() {
    return new Factors(null);
  }

  public static Factors of(Scaling scaling) {
    return new Factors(scaling.isIdentity() ? null : scaling);
  }

  /** Whether columns far from 0 lose their offsets. */
  boolean centred() {
    return scaling != null && scaling.centred();
  }

  /** The factor of each of the block's columns; null where all are 1. */
  double @Nullable [] of(ColumnBlock block) {
    if (scaling == null || scaling.hasUnitFactors()) {
      return null;
    }
    Members members = block.members();
    Reference<double[]> held = byFirstId.get(members.id(0));
    double[] factors = held == null ? null : held.get();
    if (factors == null) {
      factors = computed(block, scaling);
      if (held != null || spareBytes.addAndGet(-(long) Double.BYTES * factors.length) >= 0) {
        byFirstId.put(members.id(0), new SoftReference<>(factors));
      }
    }
    return factors;
  }

  private static double[] computed(ColumnBlock block, Scaling scaling) {
    Members members = block.members();
    double[] factors = new double[members.size()];
    Map<Scaling, double[]> spreads = new HashMap<>();
    Scaling last = null;
    double[] own = factors;
    for (int j = 0; j < factors.length; j++) {
      Scaling measure = scaling.of(members.id(j));
      if (!measure.equals(last)) {
        last = measure;
        own =
            spreads.computeIfAbsent(
                measure,
                one ->
                    one.spread() == Scaling.Spread.ONE
                        ? Vectors.filled(factors.length, 1)
                        : block.spreads(one));
      }
      factors[j] = scaling.factor(members.id(j), own[j]);
    }
    return factors;
  }

  private Object readResolve() {
    return new Factors(scaling);
  }
}
