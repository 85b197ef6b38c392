package sparksmop.internal.linalg.coded;

import sparksmop.internal.linalg.Kernels;
import sparksmop.internal.linalg.Simd;

/**
 * The loops of {@link DosageVector}, each over the rows [from, to). They count an entry in steps,
 * as {@link DosageVector#steps} does, and leave it to the caller to multiply by the step.
 */
public interface DosageKernels {
  /** Takes any rows. */
  DosageKernels SCALAR = new ScalarDosageKernels();

  /** Takes a multiple of 32 rows. No register is so small as to hold only two codes. */
  DosageKernels BEST =
      Kernels.BEST.lanes() < 4
          ? SCALAR
          : Simd.load(DosageKernels.class, "VectorDosageKernels", () -> SCALAR);

  /** Σ entry · y. */
  double dot(DosageVector x, int from, int to, double[] y);

  /** Σ entry · scale · y. */
  double dot(DosageVector x, int from, int to, double[] scales, double[] y);

  /** Σ entry² · weight. */
  double squares(DosageVector x, int from, int to, double[] weights);

  /** sum += multiple · scale · entry. */
  void add(DosageVector x, int from, int to, double multiple, double[] scales, double[] sum);

  /** sum += Σ multiple · entry over two vectors. */
  void addTwo(DosageVector x, DosageVector y, int from, int to, double a, double b, double[] sum);

  /** out[shift + row] = multiple · entry. */
  void expand(DosageVector x, int from, int to, double multiple, double[] out, int shift);
}
