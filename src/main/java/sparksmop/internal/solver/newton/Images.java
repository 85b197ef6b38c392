package sparksmop.internal.solver.newton;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import sparksmop.internal.linalg.DesignVector;
import sparksmop.internal.linalg.ThinMatrix;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.linalg.newton.PenaltyHessian;
import sparksmop.internal.penalty.Face;

/**
 * Makes V = WB, the images of a face's directions. A direction that stays from one face to the next
 * keeps its vector, by which the factor knows it again.
 */
final class Images {
  private Map<Cluster, DesignVector> clusters = Map.of();

  /** Signed columns, in the order of their positions. */
  private record Cluster(List<DesignVector> columns, List<Boolean> negated) {}

  FaceHessian hessian(ThinMatrix matrix, Face face, Curvature curvature, PenaltyHessian penalty) {
    if (face.members().length == face.size()) {
      clusters = Map.of();
      double[] signs = Arrays.copyOf(face.signs(), face.size());
      return new FaceHessian(matrix.select(face.members()), signs, curvature, penalty);
    }
    DesignVector[] images = new DesignVector[face.size()];
    double[] signs = Vectors.filled(images.length, 1);
    Map<Cluster, DesignVector> used = new HashMap<>();
    for (int c = 0; c < images.length; c++) {
      int first = face.starts()[c];
      if (face.starts()[c + 1] == first + 1) {
        images[c] = matrix.column(face.members()[first]);
        signs[c] = face.signs()[first];
      } else {
        Cluster cluster = cluster(matrix, face, c);
        DesignVector known = clusters.get(cluster);
        images[c] = known != null ? known : sum(cluster, matrix.rows());
        used.put(cluster, images[c]);
      }
    }
    clusters = used;
    return new FaceHessian(matrix.with(images), signs, curvature, penalty);
  }

  private static Cluster cluster(ThinMatrix matrix, Face face, int direction) {
    int first = face.starts()[direction];
    int[] signed = new int[face.starts()[direction + 1] - first];
    Arrays.setAll(
        signed, i -> 2 * face.members()[first + i] + (face.signs()[first + i] < 0 ? 1 : 0));
    Arrays.sort(signed);
    Cluster cluster = new Cluster(new ArrayList<>(), new ArrayList<>());
    for (int member : signed) {
      cluster.columns.add(matrix.column(member / 2));
      cluster.negated.add(member % 2 == 1);
    }
    return cluster;
  }

  private static DesignVector sum(Cluster cluster, int rows) {
    return DesignVector.sum(
        rows,
        cluster.columns.toArray(DesignVector[]::new),
        cluster.negated.stream().mapToDouble(negated -> negated ? -1 : 1).toArray());
  }
}
