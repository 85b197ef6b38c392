package sparksmop.internal.linalg.newton;

import org.jspecify.annotations.Nullable;

/** Solves Newton systems of which each is near the one before, and keeps what they can share. */
public interface SystemSequence {
  /** For a matrix with so many labels, and so much memory for factors. */
  static SystemSequence of(int labels, long bytesAllowed) {
    return labels == 1
        ? new OneLabelSystems(bytesAllowed)
        : new MultiTaskSystems(labels, bytesAllowed);
  }

  /** Fixes H for the solves that follow. Returns false if that takes too much memory. */
  boolean prepare(FaceHessian hessian);

  /**
   * The d with H·d = rhs.
   *
   * @param guess where an iteration may start; null for 0
   * @param errorShare the share of the right-hand side that an iteration may leave
   */
  double[] solve(double[] rhs, double @Nullable [] guess, double errorShare);
}
