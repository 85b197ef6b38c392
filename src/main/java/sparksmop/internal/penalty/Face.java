package sparksmop.internal.penalty;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.linalg.newton.PenaltyHessian;

/**
 * The points x = B·levels near which a penalty is smooth. Each column of B, a direction, moves some
 * coefficients together, each by 1 or −1.
 *
 * @param starts direction c moves members[starts[c]] up to, not including, members[starts[c + 1]]
 * @param signs by member
 * @param sides the sign that a level must keep; 0 in a group, which reaches 0 only as a whole
 * @param slopes the penalty's gradient, by direction
 * @param curved the Hessian of the penalty's group norms
 * @param ridge the weight of the penalty's ‖x‖²/2, which the slopes leave out
 * @param links 1 where a level must stay at or above the next one, −1 at or below it, and else 0
 */
public record Face(
    int[] starts,
    int[] members,
    double[] signs,
    double[] levels,
    double[] sides,
    double[] slopes,
    List<PenaltyHessian.Block> curved,
    double ridge,
    int[] links) {

  public int size() {
    return levels.length;
  }

  /** Bᵀz. */
  public double[] gather(double[] z) {
    double[] sums = new double[size()];
    for (int c = 0; c < sums.length; c++) {
      for (int k = starts[c]; k < starts[c + 1]; k++) {
        sums[c] += signs[k] * z[members[k]];
      }
    }
    return sums;
  }

  /** The sum over each direction's members, without signs. */
  public double[] total(double[] byColumn) {
    double[] sums = new double[size()];
    for (int c = 0; c < sums.length; c++) {
      for (int k = starts[c]; k < starts[c + 1]; k++) {
        sums[c] += byColumn[members[k]];
      }
    }
    return sums;
  }

  /** Bw, as a vector of the given length. */
  public double[] spread(double[] w, int length) {
    double[] x = new double[length];
    for (int c = 0; c < w.length; c++) {
      for (int k = starts[c]; k < starts[c + 1]; k++) {
        x[members[k]] = signs[k] * w[c];
      }
    }
    return x;
  }

  /**
   * M = BᵀEB + lambda·∇²p for a diagonal E. Where E holds the reciprocals of the steps, BM⁻¹BᵀE is
   * a generalised Jacobian of the prox.
   */
  public PenaltyHessian hessian(double[] stiffness, double lambda) {
    List<PenaltyHessian.Block> blocks = new ArrayList<>(curved.size());
    for (PenaltyHessian.Block block : curved) {
      blocks.add(new PenaltyHessian.Block(block.start(), block.unit(), lambda * block.curvature()));
    }
    double[] diagonal = total(stiffness);
    for (int c = 0; c < diagonal.length && ridge > 0; c++) {
      diagonal[c] += lambda * ridge * (starts[c + 1] - starts[c]);
    }
    return new PenaltyHessian(diagonal, blocks);
  }

  /** The same face of weight · p + quadratic · ‖x‖²/2. */
  Face withRidge(double weight, double quadratic) {
    return new Face(
        starts,
        members,
        signs,
        levels,
        sides,
        Vectors.scaled(weight, slopes),
        curved,
        quadratic,
        links);
  }

  /** Direction c has the boundary 2c, where its level is 0, and 2c + 1, where it meets the next. */
  public int boundaries() {
    return 2 * size();
  }

  /**
   * The distance to a boundary, for these levels or for a change in them. It is always 0 for one
   * that does not exist, or lies behind another.
   */
  public double room(double[] values, int boundary) {
    int c = boundary / 2;
    if (boundary % 2 == 1) {
      return links[c] == 0 ? 0 : links[c] * (values[c] - values[c + 1]);
    }
    if (sides[c] == 0) {
      // A group's boundary is where nothing is left of it along its present direction.
      PenaltyHessian.Block group = groupAt(c);
      return group == null ? 0 : group.along(values);
    }
    return links[c] > 0 || (c > 0 && links[c - 1] < 0) ? 0 : sides[c] * values[c];
  }

  /** The group that begins at a direction, if one does. */
  public PenaltyHessian.@Nullable Block groupAt(int direction) {
    int low = 0;
    int high = curved.size();
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (curved.get(middle).start() < direction) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low < curved.size() && curved.get(low).start() == direction ? curved.get(low) : null;
  }

  /** The flat face at new levels, which have reached the marked boundaries. */
  public Face moved(double[] newLevels, boolean[] reached) {
    Builder builder = new Builder(members.length);
    int link = 0;
    for (int from = 0, to = 0; from < size(); from = to) {
      boolean dropped = false;
      double slope = 0;
      do {
        dropped |= reached[2 * to];
        slope += slopes[to];
      } while (reached[2 * to++ + 1]);
      if (!dropped) {
        builder.link(link);
        for (int c = from; c < to; c++) {
          builder.addMembers(this, c);
        }
        builder.endDirection(newLevels[to - 1], slope, sides[to - 1]);
      }
      link = dropped ? 0 : links[to - 1];
    }
    return builder.build().withRidge(1, ridge);
  }

  /** The penalty's gradient by direction, with the ridge's part. */
  public double[] gradient() {
    return ridge == 0 ? slopes : Vectors.plus(slopes, ridge, levels);
  }

  /** The same face without the marked directions: whole groups or lone ones, whose levels are 0. */
  public Face without(boolean[] dropped) {
    Builder builder = new Builder(members.length);
    PenaltyHessian.Block group = null;
    for (int c = 0; c < size(); c++) {
      group = group != null && c < group.end() ? group : groupAt(c);
      if (!dropped[c]) {
        builder.addMembers(this, c);
        builder.endDirection(levels[c], slopes[c], sides[c]);
        builder.link(c + 1 < size() && dropped[c + 1] ? 0 : links[c]);
        if (group != null && c == group.end() - 1) {
          builder.curveLast(group.unit(), group.curvature());
        }
      }
    }
    return builder.build().withRidge(1, ridge);
  }

  /** Collects a face direction by direction. Members after the last direction are dropped. */
  static final class Builder {
    private final int[] starts;
    private final int[] members;
    private final double[] signs;
    private final double[] levels;
    private final double[] sides;
    private final double[] slopes;
    private final int[] links;
    private final List<PenaltyHessian.Block> curved = new ArrayList<>();
    private int memberCount;
    private int size;

    Builder(int mostMembers) {
      starts = new int[mostMembers + 1];
      members = new int[mostMembers];
      signs = new double[mostMembers];
      levels = new double[mostMembers];
      sides = new double[mostMembers];
      slopes = new double[mostMembers];
      links = new int[mostMembers];
    }

    /** Adds a member that moves the way the given number points. */
    void addMember(int position, double towards) {
      members[memberCount] = position;
      signs[memberCount++] = towards < 0 ? -1 : 1;
    }

    void addMembers(Face face, int direction) {
      for (int k = face.starts[direction]; k < face.starts[direction + 1]; k++) {
        addMember(face.members[k], face.signs[k]);
      }
    }

    void endDirection(double level, double slope) {
      endDirection(level, slope, 1);
    }

    void endDirection(double level, double slope, double side) {
      sides[size] = side;
      levels[size] = level;
      slopes[size++] = slope;
      starts[size] = memberCount;
    }

    /** Ties the last direction's level to that of the one that comes next. */
    void link(int order) {
      if (order != 0) {
        links[size - 1] = order;
      }
    }

    /** Makes each level stay at or above the next. */
    Builder chained() {
      Arrays.fill(links, 0, Math.max(0, size - 1), 1);
      return this;
    }

    /**
     * Marks the last directions as one group, with its levels' direction and its weight over their
     * norm.
     */
    void curveLast(double[] unit, double curvature) {
      curved.add(new PenaltyHessian.Block(size - unit.length, unit, curvature));
    }

    Face build() {
      return new Face(
          Arrays.copyOf(starts, size + 1),
          Arrays.copyOf(members, starts[size]),
          signs,
          Arrays.copyOf(levels, size),
          Arrays.copyOf(sides, size),
          Arrays.copyOf(slopes, size),
          curved,
          0,
          Arrays.copyOf(links, size));
    }
  }
}
