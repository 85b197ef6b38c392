package sparksmop.internal.solver.continuation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import sparksmop.internal.linalg.DesignVector;
import sparksmop.internal.linalg.Products;
import sparksmop.internal.linalg.Ranking;
import sparksmop.internal.linalg.ThinMatrix;
import sparksmop.internal.linalg.newton.PenaltyHessian;
import sparksmop.internal.penalty.Face;

/** Prunes the directions that have just been added to a face, and have not moved yet. */
final class Entering {
  /** Of entering columns more alike than this only the best enters, as it mostly suffices. */
  private static final double ALIKE = 0.95;

  /**
   * Entering columns are compared in batches of so many neighbours. All pairs would cost too much.
   */
  private static final int COMPARED = 64;

  /** A direction, or a group of them. */
  private record Part(int from, int to) {}

  private Entering() {}

  /**
   * Without the new directions, and the new splits of old ones, that the step would move the wrong
   * way; null if there are none.
   */
  static @Nullable Face withoutOpposed(Face face, double[] step) {
    if (face.curved().isEmpty()) {
      boolean[] reached = new boolean[face.boundaries()];
      boolean any = false;
      for (int b = 0; b < reached.length; b++) {
        reached[b] = face.room(face.levels(), b) == 0 && face.room(step, b) < 0;
        any |= reached[b];
      }
      return any ? face.moved(face.levels(), reached) : null;
    }
    boolean[] dropped = new boolean[face.size()];
    boolean any = false;
    for (Part part : parts(face)) {
      // A group that grows stays, and the search holds any opposed member of it at 0.
      PenaltyHessian.Block group = face.groupAt(part.from);
      boolean opposed = (group == null ? face.room(step, 2 * part.from) : group.along(step)) < 0;
      Arrays.fill(dropped, part.from, part.to, opposed);
      any |= opposed;
    }
    return any ? face.without(dropped) : null;
  }

  /** With only the steepest of those whose images are alike. */
  static Face withoutAlike(Face face, double[] descent, ThinMatrix matrix) {
    List<Part> parts = parts(face);
    // A ridge shares a coefficient among columns that are alike, so it needs all of them. And the
    // slope of a direction that is linked to the one before holds only while that one is there.
    if (parts.size() < 2
        || face.ridge() > 0
        || parts.stream()
            .anyMatch(
                part ->
                    part.from > 0
                        && face.links()[part.from - 1] != 0
                        && face.levels()[part.from - 1] == 0)) {
      return face;
    }
    double[] gains = new double[parts.size()];
    for (int i = 0; i < gains.length; i++) {
      for (int c = parts.get(i).from; c < parts.get(i).to; c++) {
        gains[i] += descent[c] * descent[c];
      }
    }
    boolean[] dropped = new boolean[face.size()];
    boolean any = false;
    int[] byPlace =
        Ranking.above(
            -1,
            parts.stream()
                .mapToDouble(
                    part -> matrix.column(face.members()[face.starts()[part.from]]).place())
                .toArray());
    for (int from = 0; from < byPlace.length; from += COMPARED) {
      int[] near = Arrays.copyOfRange(byPlace, from, Math.min(byPlace.length, from + COMPARED));
      Ranking.sort(near, gains);
      DesignVector[] images =
          Arrays.stream(near)
              .mapToObj(i -> image(parts.get(i), face, matrix))
              .toArray(DesignVector[]::new);
      double[][] gram = Products.lowerGram(images, matrix.height());
      boolean[] alike = new boolean[images.length];
      for (int i = 0; i < images.length; i++) {
        for (int k = 0; k < i && !alike[i]; k++) {
          alike[i] = !alike[k] && gram[i][k] * gram[i][k] > ALIKE * ALIKE * gram[i][i] * gram[k][k];
        }
        Arrays.fill(dropped, parts.get(near[i]).from, parts.get(near[i]).to, alike[i]);
        any |= alike[i];
      }
    }
    return any ? face.without(dropped) : face;
  }

  private static List<Part> parts(Face face) {
    List<Part> parts = new ArrayList<>();
    for (int from = 0, to = 0; from < face.size(); from = to) {
      PenaltyHessian.Block group = face.groupAt(from);
      to = group == null ? from + 1 : group.end();
      boolean atZero = true;
      for (int c = from; c < to; c++) {
        atZero &= face.levels()[c] == 0;
      }
      if (atZero) {
        parts.add(new Part(from, to));
      }
    }
    return parts;
  }

  /** The change of the fit as a part grows. The labels of one column give a multiple of it. */
  private static DesignVector image(Part part, Face face, ThinMatrix matrix) {
    int first = face.starts()[part.from];
    int count = face.starts()[part.to] - first;
    if (count == 1 || matrix.labels() > 1) {
      return matrix.column(face.members()[first]);
    }
    PenaltyHessian.Block group = face.groupAt(part.from);
    DesignVector[] members = new DesignVector[count];
    Arrays.setAll(members, k -> matrix.column(face.members()[first + k]));
    return DesignVector.sum(
        matrix.height(),
        members,
        group == null ? Arrays.copyOfRange(face.signs(), first, first + count) : group.unit());
  }
}
