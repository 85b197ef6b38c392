package sparksmop.stress;

import sparksmop.Loss;

/** The kinds of model that are stressed, each with seeds of its own. */
enum Family {
  /** Least squares under l1, SLOPE and the group penalties. */
  NORMS,
  FAR_FROM_ZERO,
  ELASTIC_NET,
  FUSED,
  MULTI_TASK,
  /** This and those below are under any penalty that their loss takes. */
  LOGISTIC,
  POISSON,
  COX,
  MULTINOMIAL;

  Loss loss() {
    return compareTo(LOGISTIC) < 0 ? Loss.SQUARED : Loss.valueOf(name());
  }
}
