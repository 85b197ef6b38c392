package sparksmop.internal.solver.newton;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import sparksmop.internal.linalg.DesignVector;
import sparksmop.internal.linalg.Subspace;
import sparksmop.internal.linalg.ThinMatrix;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.linalg.newton.PenaltyHessian;

class NeighbourFactorsTest {
  private static final int COLUMNS = 500;

  private final Random random = new Random(1);

  /**
   * Column j is 0.9 times the one before, plus a unit vector. So the inverse of the Gram matrix is
   * tridiagonal, and the preconditioner is exact in whatever order the columns come and go.
   */
  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void invertsAChainOfLinkedColumnsExactly(int classes) {
    DesignVector[] chain = new DesignVector[COLUMNS];
    Subspace none = new Subspace(List.of());
    double[] entries = new double[COLUMNS];
    for (int j = 0; j < COLUMNS; j++) {
      entries = Vectors.scaled(0.9, entries);
      entries[j] = 1;
      chain[j] = DesignVector.of(j, COLUMNS, null, entries, none);
    }
    NeighbourFactors factors = new NeighbourFactors();
    for (double share : new double[] {0.1, 0.3, 0.9, 0.02, 1}) {
      List<DesignVector> some =
          new ArrayList<>(Stream.of(chain).filter(column -> random.nextDouble() < share).toList());
      Collections.shuffle(some, random);
      DesignVector[] ofEachClass = new DesignVector[classes * some.size()];
      Arrays.setAll(ofEachClass, j -> some.get(j / classes));
      ThinMatrix v =
          ThinMatrix.of(COLUMNS, ofEachClass, j -> j % classes, Collections.nCopies(classes, none));
      PenaltyHessian nothing = new PenaltyHessian(new double[v.size()], List.of());
      factors.follow(new FaceHessian(v, Vectors.filled(v.size(), 1), Curvature.FLAT, nothing));
      double[] rhs = random.doubles(v.size(), -1, 1).toArray();
      assertArrayEquals(rhs, v.transposeTimes(v.times(factors.solve(rhs))), 1e-9);
    }
  }
}
