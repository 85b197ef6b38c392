package sparksmop.stress;

/** The kinds of model that are stressed, each with seeds of its own. */
enum Family {
  /** Least squares under l1, SLOPE and the group penalties. */
  NORMS,
  FAR_FROM_ZERO,
  ELASTIC_NET,
  FUSED,
  MULTI_TASK,
  /** Under any penalty. */
  LOGISTIC
}
