package sparksmop;

/** How the Cox loss counts events that share a time. */
public enum Ties {
  /** Efron's approximation, which is the closer, and the default of R's survival package. */
  EFRON,
  /** Breslow's approximation, in which every tied event faces the whole risk set. */
  BRESLOW
}
