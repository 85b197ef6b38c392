package sparksmop.internal.solver.newton;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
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
 *
 * <p>Labels that no group joins are orthogonal, and each has its own block of the factor.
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

  /** A direction's part in a row's move. */
  private record Entry(int row, int direction, double weight) {}

  /** What becomes of the rows that have aged. */
  enum Upkeep {
    KEEP,
    /** Rows are made anew from the first that has changed, still one for each group. */
    RENEW,
    /** The same, but a group gets a row for each of its directions. */
    EXACT
  }

  private final GramMatrix gram;
  private List<Part> parts = List.of();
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
  boolean isAsNewFor(FaceHessian hessian) {
    return curvature.equals(hessian.curvature())
        && parts.stream().mapToInt(part -> part.present.size()).sum() == hessian.images().size()
        && parts.stream().allMatch(Part::isAsStiffAsFactored);
  }

  boolean isExactFor(FaceHessian hessian) {
    return curvature.isDiagonal() && isAsNewFor(hessian);
  }

  /** Deletes the rows that have left the face or no longer serve, and appends the missing ones. */
  void follow(FaceHessian hessian, Upkeep upkeep) {

    boolean wasWhole = whole;
    whole = upkeep == Upkeep.EXACT && !hessian.penalty().blocks().isEmpty();
    // Only a curved loss moves on from one curvature to another that is near it.
    boolean mustMatch = upkeep != Upkeep.KEEP || hessian.curvature().equals(Curvature.FLAT);

    int count = hessian.independentParts();
    if (whole
        || wasWhole
        || count != parts.size()
        || (mustMatch && !curvature.equals(hessian.curvature()))) {
      parts = Stream.generate(Part::new).limit(count).toList();
      curvature = hessian.curvature();
    }
    List<Map<Key, Row>> wanted = rowsOf(hessian);
    gram.admit(curvature.scale(hessian.images()));
    int[] groupOf = hessian.penalty().blockOfEntry();
    for (int p = 0; p < count; p++) {
      parts.get(p).sortOut(wanted.get(p), upkeep);
      parts.get(p).extend(hessian, groupOf);
    }
  }

  /** By part. */
  private List<Map<Key, Row>> rowsOf(FaceHessian hessian) {
    ThinMatrix images = hessian.images();
    PenaltyHessian penalty = hessian.penalty();
    Iterator<Block> groups = (whole ? List.<Block>of() : penalty.blocks()).iterator();
    Block group = groups.hasNext() ? groups.next() : null;
    List<Map<Key, Row>> rows =
        Stream.<Map<Key, Row>>generate(() -> new LinkedHashMap<>(2 * images.size() / parts.size()))
            .limit(parts.size())
            .toList();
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
      rows.get(key.label % parts.size()).put(key, new Row(key, start, unit, stiffness));
      start += unit.length;
    }
    return rows;
  }

  /** The step along the rows' moves that leaves no residual along them. */
  double[] solve(double[] rhs) {
    return solve(rhs, 0);
  }

  /** The same, less the step that so many of the first directions would give alone. */
  double[] solve(double[] rhs, int given) {
    double[] step = new double[rhs.length];
    parts.forEach(part -> part.solve(rhs, given, step));
    return step;
  }

  /** One block on the diagonal. */
  private final class Part {
    private final Cholesky cholesky = new Cholesky();

    /**
     * The rows as they were factored and as they are now. The oldest, which seldom leave, first.
     */
    private List<Row> factored = List.of();

    private List<Row> present = List.of();

    boolean isAsStiffAsFactored() {
      return IntStream.range(0, present.size())
          .allMatch(i -> present.get(i).isAsStiffAs(factored.get(i)));
    }

    /** Keeps the rows that still serve, and lists the other wanted ones after them. */
    void sortOut(Map<Key, Row> wanted, Upkeep upkeep) {
      if (upkeep == Upkeep.RENEW) {
        factored = factored.subList(0, unchanged(wanted.values()));
      }
      present = new ArrayList<>();
      List<Row> kept = new ArrayList<>();
      boolean[] leaving = new boolean[factored.size()];
      for (int i = 0; i < leaving.length; i++) {
        Row old = factored.get(i);
        Row row = wanted.get(old.key);
        leaving[i] =
            row == null || (upkeep == Upkeep.EXACT ? !row.isAsStiffAs(old) : !row.pointsAs(old));
        if (!leaving[i]) {
          present.add(wanted.remove(old.key));
          kept.add(old);
        }
      }
      present.addAll(wanted.values());
      cholesky.delete(leaving);
      factored = new ArrayList<>(kept.subList(0, cholesky.size()));
      factored.addAll(present.subList(cholesky.size(), present.size()));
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

    /** Old rows take part as they were factored, which keeps the matrix positive definite. */
    void extend(FaceHessian hessian, int[] groupOf) {
      if (cholesky.size() == present.size()) {
        return;
      }
      Map<Integer, List<Entry>> byLabel = new HashMap<>();
      for (int i = 0; i < present.size(); i++) {
        double[] unit = factored.get(i).unit;
        for (int k = 0, c = present.get(i).start; k < unit.length; k++, c++) {
          byLabel
              .computeIfAbsent(hessian.images().labelOf(c), label -> new ArrayList<>())
              .add(new Entry(i, c, unit[k]));
        }
      }
      cholesky.extend(
          present.size(),
          (i, entries) -> {
            Row row = present.get(i);
            Arrays.fill(entries, 0, i + 1, 0);
            for (int k = 0, c = row.start; k < row.unit.length; k++, c++) {
              double weight = factored.get(i).unit[k];
              for (Entry other : byLabel.getOrDefault(hessian.images().labelOf(c), List.of())) {
                if (other.row > i) {
                  break;
                }
                entries[other.row] += weight * other.weight * gram.product(c, other.direction);
              }
            }
            entries[i] += row.stiffness;
            if (whole && groupOf[row.start] >= 0) {
              hessian.penalty().blocks().get(groupOf[row.start]).addRow(row.start, entries, i);
            }
          });
    }

    void solve(double[] rhs, int given, double[] step) {
      double[] along = new double[present.size()];
      for (int i = 0; i < along.length; i++) {
        Row row = present.get(i);
        for (int k = 0; k < row.unit.length; k++) {
          along[i] += row.unit[k] * rhs[row.start + k];
        }
      }
      int givenRows = 0;
      while (givenRows < along.length && present.get(givenRows).start < given) {
        givenRows++;
      }
      along = cholesky.solve(along, givenRows);
      for (int i = 0; i < along.length; i++) {
        Row row = present.get(i);
        for (int k = 0; k < row.unit.length; k++) {
          step[row.start + k] = row.unit[k] * along[i];
        }
      }
    }
  }
}
