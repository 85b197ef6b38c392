package sparksmop.internal.linalg.coded;

import org.jspecify.annotations.Nullable;
import sparksmop.internal.linalg.Simd;

/** The loops of {@link RoughProducts}, over four vectors of codes and rows in its order. */
public interface RoughKernels {
  /** Null without the vector module, where single precision gains nothing. */
  @Nullable RoughKernels BEST =
      Simd.AVAILABLE ? Simd.load(RoughKernels.class, "VectorRoughKernels") : null;

  /** How many floats one instruction takes. */
  int lanes();

  void dotFour(TwoBitVector[] vectors, float[] y, double[] out);

  void addFour(TwoBitVector[] vectors, double[] multiples, float[] sum);
}
