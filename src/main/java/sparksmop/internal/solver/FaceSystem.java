package sparksmop.internal.solver;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import sparksmop.internal.linalg.DesignVector;
import sparksmop.internal.linalg.ThinMatrix;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.linalg.newton.NewtonSystem;
import sparksmop.internal.linalg.newton.PenaltyHessian;
import sparksmop.internal.penalty.Face;

/**
 * Newton systems in V = WB, the images of a face's directions. A direction that stays keeps its
 * vector, and a lone column is its own vector whatever its sign, so that factors can be reused.
 */
public final class FaceSystem {
  /** Just above a Gram matrix's rounding. Along dependent columns a step comes out very long. */
  private static final double RIDGE = 1e-13;

  private final NewtonSystem system;
  private Map<Cluster, DesignVector> clusters = new HashMap<>();

  public FaceSystem(long memoryBytes) {
    system = new NewtonSystem(memoryBytes);
  }

  /** The d with (I + VM⁻¹Vᵀ)d = g. */
  public double[] solveInRows(
      ThinMatrix matrix,
      Face face,
      PenaltyHessian hessian,
      double[] g,
      double error,
      boolean stiff) {
    return face.size() == 0
        ? g.clone()
        : system.solveInRows(images(matrix, face), hessian, g, error, stiff);
  }

  /** The w with (M + VᵀV)w = rhs. */
  public double[] solveInColumns(
      ThinMatrix matrix, Face face, PenaltyHessian hessian, double[] rhs, double share) {
    double[] flips = flips(face);
    return Vectors.times(
        flips,
        system.solveInColumns(images(matrix, face), hessian, Vectors.times(flips, rhs), share));
  }

  /** The w with (lambda · ∇²p + VᵀV)w = rhs, as far as rounding determines it. */
  public double[] solveOnFace(
      ThinMatrix matrix, Face face, double lambda, double[] rhs, double share) {
    return solveInColumns(matrix, face, face.hessian(ridge(matrix), lambda), rhs, share);
  }

  /**
   * The least that is added to each column's diagonal entry. An empty one, which a fused run may
   * hold, gets some too.
   */
  public static double[] ridge(ThinMatrix matrix) {
    double least = Arrays.stream(matrix.squaredNorms()).filter(norm -> norm > 0).min().orElse(1);
    return Arrays.stream(matrix.squaredNorms())
        .map(norm -> RIDGE * Math.max(norm, least))
        .toArray();
  }

  /** The sign by which each direction's image differs from its vector. */
  public static double[] flips(Face face) {
    double[] flips = new double[face.size()];
    for (int c = 0; c < flips.length; c++) {
      flips[c] = isLone(face, c) ? face.signs()[face.starts()[c]] : 1;
    }
    return flips;
  }

  private static boolean isLone(Face face, int direction) {
    return face.starts()[direction + 1] - face.starts()[direction] == 1;
  }

  /** Each direction's vector. */
  public ThinMatrix images(ThinMatrix matrix, Face face) {
    if (face.members().length == face.size()) {
      clusters = Map.of();
      return matrix.select(face.members());
    }
    DesignVector[] images = new DesignVector[face.size()];
    Map<Cluster, DesignVector> used = new HashMap<>();
    for (int c = 0; c < images.length; c++) {
      if (isLone(face, c)) {
        images[c] = matrix.column(face.members()[face.starts()[c]]);
      } else {
        Cluster cluster = new Cluster(matrix, face, c);
        DesignVector known = clusters.get(cluster);
        images[c] =
            known != null ? known : DesignVector.sum(matrix.rows(), cluster.columns, cluster.signs);
        used.put(cluster, images[c]);
      }
    }
    clusters = used;
    return matrix.with(images);
  }

  /** Signed columns, equal whatever their order. */
  private static final class Cluster {
    private final DesignVector[] columns;
    private final double[] signs;

    Cluster(ThinMatrix matrix, Face face, int direction) {
      int from = face.starts()[direction];
      long[] sorted = new long[face.starts()[direction + 1] - from];
      Arrays.setAll(
          sorted, i -> 2L * face.members()[from + i] + (face.signs()[from + i] < 0 ? 1 : 0));
      Arrays.sort(sorted);
      columns = new DesignVector[sorted.length];
      signs = new double[sorted.length];
      for (int i = 0; i < sorted.length; i++) {
        columns[i] = matrix.column((int) (sorted[i] / 2));
        signs[i] = 1 - 2 * (sorted[i] % 2);
      }
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Cluster that
          && Arrays.equals(columns, that.columns)
          && Arrays.equals(signs, that.signs);
    }

    @Override
    public int hashCode() {
      return Arrays.hashCode(columns);
    }
  }
}
