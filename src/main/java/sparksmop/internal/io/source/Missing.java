package sparksmop.internal.io.source;

import sparksmop.InvalidInputException;

/** What becomes of a table's missing numbers. */
public enum Missing {
  REFUSE,
  /** Their rows are left out. */
  DROP,
  /** They take their column's mean, and rows without a label are left out. */
  MEAN;

  public static Missing named(String name) {
    for (Missing rule : values()) {
      if (rule.name().equalsIgnoreCase(name)) {
        return rule;
      }
    }
    throw new InvalidInputException("--missing must be refuse, drop or mean, but is " + name);
  }
}
