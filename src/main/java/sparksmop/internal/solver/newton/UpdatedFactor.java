package sparksmop.internal.solver.newton;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import sparksmop.internal.linalg.DesignVector;
import sparksmop.internal.linalg.ThinMatrix;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.linalg.newton.Cholesky;
import sparksmop.internal.linalg.newton.GramMatrix;
import sparksmop.internal.linalg.newton.PenaltyHessian;
import sparksmop.internal.linalg.newton.PenaltyHessian.Block;

/**
 * A Cholesky factor that follows a face's Hessian H as directions come and go.
 *
 * <p>Unless it must be exact, a group has only one row, for the move that changes its length. The
 * penalty is linear along that move, so the row hardly ages, while the curvature across a new group
 * changes severalfold in each step. A row is not changed once made. Where H has moved since, the
 * factor is only a preconditioner.
 */
final class UpdatedFactor {
  /** A group whose cosine with the direction of its row falls below this gets a new row. */
  private static final double SAME_DIRECTION = 0.98;

  /** A cluster's stiffness is a sum, whose order may change. */
  private static final double ROUNDING = 1e-12;

  private static final double[] LONE = {1};

  /** What a row is known by: its first vector and label, and a digest of all of them. */
  private record Key(DesignVector first, int label, int size, int digest) {}

  /**
   * A move of length 1 along the directions from a start on.
   *
   * @param stiffness the penalty's part of its diagonal entry
   */
  private record Row(Key key, int start, double[] unit, double stiffness) {
    boolean isAsStiffAs(Row other) {
      return Math.abs(stiffness - other.stiffness) <= ROUNDING * stiffness;
    }

    boolean isSameAs(Row other) {
      return key.equals(other.key) && Arrays.equals(unit, other.unit) && isAsStiffAs(other);
    }

    boolean pointsAs(Row other) {
      return unit.length == 1 || Vectors.dot(unit, other.unit) >= SAME_DIRECTION;
    }
  }

  /** What becomes of the rows that have aged. */
  enum Upkeep {
    KEEP,
    /** Rows are made anew from the first that has changed, still one for each group. */
    RENEW,
    /** The same, but a group gets a row for each of its directions. */
    EXACT
  }

  private final Cholesky cholesky = new Cholesky();
  private final GramMatrix gram;

  /** The rows as they were factored and as they are now. The oldest, which seldom leave, first. */
  private List<Row> factored = List.of();

  private List<Row> present = List.of();
  private Curvature curvature = Curvature.FLAT;

  /** Whether groups have a row for each direction. Such rows serve only one system. */
  private boolean whole;

  UpdatedFactor(GramMatrix gram) {
    this.gram = gram;
  }

  /** The curvature that the rows were made under. */
  Curvature curvature() {
    return curvature;
  }

  /** The same, unless the Hessian is flat. Its columns may then be of another space altogether. */
  Curvature curvatureFor(FaceHessian hessian) {
    return hessian.curvature().equals(Curvature.FLAT) ? Curvature.FLAT : curvature;
  }

  /** Whether the rows span the face, and the Hessian has not moved since any was made. */
  boolean isExactFor(FaceHessian hessian) {
    return curvature.equals(hessian.curvature())
        && curvature.isDiagonal()
        && present.size() == hessian.images().size()
        && IntStream.range(0, present.size())
            .allMatch(i -> present.get(i).isAsStiffAs(factored.get(i)));
  }

  /** Deletes the rows that have left the face or no longer serve, and appends the missing ones. */
  void follow(FaceHessian hessian, Upkeep upkeep) {
    boolean exact = upkeep == Upkeep.EXACT;
    boolean wasWhole = whole;
    whole = exact && !hessian.penalty().blocks().isEmpty();
    // Only a curved loss moves on from one curvature to another that is near it.
    boolean mustMatch = upkeep != Upkeep.KEEP || hessian.curvature().equals(Curvature.FLAT);

    Map<Key, Row> wanted = rowsOf(hessian);
    if (whole || wasWhole || (mustMatch && !curvature.equals(hessian.curvature()))) {
      factored = List.of();
      curvature = hessian.curvature();
    } else if (upkeep == Upkeep.RENEW) {
      factored = factored.subList(0, unchanged(wanted.values()));
    }
    present = new ArrayList<>();
    List<Row> kept = new ArrayList<>();
    boolean[] leaving = new boolean[factored.size()];
    for (int i = 0; i < leaving.length; i++) {
      Row old = factored.get(i);
      Row row = wanted.get(old.key);
      leaving[i] = row == null || (exact ? !row.isAsStiffAs(old) : !row.pointsAs(old));
      if (!leaving[i]) {
        present.add(wanted.remove(old.key));
        kept.add(old);
      }
    }
    present.addAll(wanted.values());
    cholesky.delete(leaving);
    factored = new ArrayList<>(kept.subList(0, cholesky.size()));
    factored.addAll(present.subList(cholesky.size(), present.size()));
    gram.admit(curvature.scale(hessian.images()));
    if (cholesky.size() < present.size()) {
      extend(hessian);
    }
  }

  /** How many of the first rows would be made anew just as they are. */
  private int unchanged(Collection<Row> wanted) {
    int count = 0;
    for (Row row : wanted) {
      if (count == factored.size() || !row.isSameAs(factored.get(count))) {
        break;
      }
      count++;
    }
    return count;
  }

  private Map<Key, Row> rowsOf(FaceHessian hessian) {
    ThinMatrix images = hessian.images();
    PenaltyHessian penalty = hessian.penalty();
    Iterator<Block> groups = (whole ? List.<Block>of() : penalty.blocks()).iterator();
    Block group = groups.hasNext() ? groups.next() : null;
    Map<Key, Row> rows = new LinkedHashMap<>(2 * images.size());
    for (int start = 0; start < images.size(); ) {
      double[] unit = LONE;
      if (group != null && group.start() == start) {
        unit = group.unit();
        group = groups.hasNext() ? groups.next() : null;
      }
      int digest = 0;
      double stiffness = 0;
      for (int i = 0; i < unit.length; i++) {
        digest = 31 * digest + images.column(start + i).hashCode() + images.labelOf(start + i);
        stiffness += unit[i] * unit[i] * penalty.diagonal()[start + i];
      }
      Key key = new Key(images.column(start), images.labelOf(start), unit.length, digest);
      rows.put(key, new Row(key, start, unit, stiffness));
      start += unit.length;
    }
    return rows;
  }

  /** Old rows take part as they were factored, which keeps the matrix positive definite. */
  private void extend(FaceHessian hessian) {
    ThinMatrix images = hessian.images();
    int[] rowOf = new int[images.size()];
    double[] weights = new double[images.size()];
    int[][] byLabel = new int[images.labels()][];
    int[] counts = new int[images.labels()];
    Arrays.setAll(byLabel, label -> new int[images.block(label).size()]);
    for (int i = 0; i < present.size(); i++) {
      double[] unit = factored.get(i).unit;
      for (int k = 0, c = present.get(i).start; k < unit.length; k++, c++) {
        rowOf[c] = i;
        weights[c] = unit[k];
        byLabel[images.labelOf(c)][counts[images.labelOf(c)]++] = c;
      }
    }
    int[] groupOf = hessian.penalty().blockOfEntry();
    cholesky.extend(
        present.size(),
        (i, entries) -> {
          Row row = present.get(i);
          Arrays.fill(entries, 0, i + 1, 0);
          for (int c = row.start; c < row.start + row.unit.length; c++) {
            for (int other : byLabel[images.labelOf(c)]) {
              if (rowOf[other] > i) {
                break;
              }
              entries[rowOf[other]] += weights[c] * weights[other] * gram.product(c, other);
            }
          }
          entries[i] += row.stiffness;
          if (whole && groupOf[i] >= 0) {
            hessian.penalty().blocks().get(groupOf[i]).addRow(i, entries);
          }
        });
  }

  /** The step along the rows' moves that leaves no residual along them. */
  double[] solve(double[] rhs) {
    return solve(rhs, 0);
  }

  /** The same, less the step that so many of the first rows would give alone. */
  double[] solve(double[] rhs, int given) {
    double[] along = new double[present.size()];
    for (int i = 0; i < along.length; i++) {
      Row row = present.get(i);
      for (int k = 0; k < row.unit.length; k++) {
        along[i] += row.unit[k] * rhs[row.start + k];
      }
    }
    along = cholesky.solve(along, given);
    double[] step = new double[rhs.length];
    for (int i = 0; i < along.length; i++) {
      Row row = present.get(i);
      for (int k = 0; k < row.unit.length; k++) {
        step[row.start + k] = row.unit[k] * along[i];
      }
    }
    return step;
  }
}
