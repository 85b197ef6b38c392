package sparksmop;

/** Which methods may solve the problem on the columns that the driver holds. */
public enum Solver {
  /**
   * Newton continuation where a solution nearby is known, as on a path, and the penalty has one.
   * SMOP for the rest, and wherever continuation does not finish.
   */
  AUTO,

  /** The paper's method alone: secant steps on lambda, adaptive sieving and SSNAL. */
  SMOP
}
