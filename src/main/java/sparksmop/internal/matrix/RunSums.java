package sparksmop.internal.matrix;

import java.io.Serializable;
import java.util.List;

/**
 * Sums of ±correlation − level over runs of neighbouring columns, which the fused penalty's polar
 * needs. A scan cuts the columns that are not known into pieces, in no order. Columns in no piece
 * are known or empty.
 */
public record RunSums(double level, List<Piece> positive, List<Piece> negative)
    implements Serializable {
  /** A piece lies within an aligned run of so many columns, which the layout keeps in one block. */
  public static final int NEIGHBOURS = 1024;

  /** The columns from first to last, both included. */
  public record Run(long first, long last, double sum) implements Serializable {
    /** This run and the one that follows it. */
    public Run then(Run next) {
      return new Run(first, next.last, sum + next.sum);
    }

    public Run less(double cost) {
      return new Run(first, last, sum - cost);
    }

    public static Run better(Run one, Run other) {
      return other.sum > one.sum ? other : one;
    }
  }

  /**
   * Some neighbouring columns, with the runs of the largest sum at their start, end and anywhere.
   */
  public record Piece(Run whole, Run prefix, Run suffix, Run inner) implements Serializable {
    /** One column, or several that each add the same value of at most 0. */
    public static Piece constant(long first, long last, double value) {
      Run start = new Run(first, first, value);
      return new Piece(
          new Run(first, last, value * (last - first + 1)),
          start,
          new Run(last, last, value),
          start);
    }
  }

  /** The sums of several parts of one scan. */
  public static RunSums merge(List<RunSums> parts) {
    return new RunSums(
        parts.get(0).level,
        parts.stream().flatMap(part -> part.positive.stream()).toList(),
        parts.stream().flatMap(part -> part.negative.stream()).toList());
  }
}
