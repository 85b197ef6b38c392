package sparksmop.internal.solver.newton;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import sparksmop.internal.linalg.DesignVector;
import sparksmop.internal.linalg.Subspace;
import sparksmop.internal.linalg.ThinMatrix;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.linalg.newton.PenaltyHessian;
import sparksmop.internal.solver.smop.DualSystem;

/** Every way of solving must satisfy the same equations. */
class NewtonSystemTest {
  private final Random random = new Random(1);

  /** The last case has no memory for a factor, and so iterates. */
  @ParameterizedTest
  @CsvSource({"40, 1, 100000000", "300, 0.05, 100000000", "3000, 0.3, 100000000", "300, 0.05, 0"})
  void followsColumnsThatComeAndGo(int rows, double density, long memory) {
    ThinMatrix all = matrix(rows, 500, density);
    NewtonSystem system = new NewtonSystem(memory);
    for (int step = 0; step < 25; step++) {
      int first = 17 * step;
      ThinMatrix v =
          all.select(
              IntStream.range(first, first + 70).filter(j -> random.nextInt(12) > 0).toArray());
      PenaltyHessian hessian =
          new PenaltyHessian(Vectors.filled(v.size(), step < 20 ? 0.5 : step), List.of());
      double[] rhs = random.doubles(v.size(), -1, 1).toArray();
      double[] w = solve(system, v, hessian, rhs, 1e-12);
      assertArrayEquals(rhs, Vectors.plus(hessian.times(w), 1, v.transposeTimes(v.times(w))), 1e-9);
    }
  }

  @ParameterizedTest
  @CsvSource({"30, 12", "30, 200"})
  void solvesInRowsWithCurvedBlocks(int rows, int columns) {
    ThinMatrix v = matrix(rows, columns, 0.5);
    PenaltyHessian hessian =
        new PenaltyHessian(
            random.doubles(columns, 0.1, 1).toArray(),
            List.of(
                new PenaltyHessian.Block(1, new double[] {0.6, -0.8}, 3),
                new PenaltyHessian.Block(5, new double[] {1 / 3.0, 2 / 3.0, -2 / 3.0}, 40)));
    double[] g = v.times(random.doubles(columns, -1, 1).toArray());
    double[] d = DualSystem.solve(new NewtonSystem(1 << 26), on(v, hessian), g, 0, false);
    assertArrayEquals(g, Vectors.plus(d, 1, v.times(hessian.solve(v.transposeTimes(d)))), 1e-9);
  }

  @Test
  void factorsSystemsLargeEnoughToShareAmongCores() {
    ThinMatrix v = matrix(400, 850, 1);
    PenaltyHessian hessian = new PenaltyHessian(Vectors.filled(850, 0.01), List.of());
    double[] rhs = random.doubles(850, -1, 1).toArray();
    double[] w = solve(new NewtonSystem(1 << 28), v, hessian, rhs, 0);
    assertArrayEquals(rhs, Vectors.plus(hessian.times(w), 1, v.transposeTimes(v.times(w))), 1e-7);
  }

  @Test
  void singularGramMatrixStillGivesASolution() {
    ThinMatrix v = matrix(5, 30, 1);
    double[] y = v.times(random.doubles(30, -1, 1).toArray());
    double[] w =
        solve(
            new NewtonSystem(1 << 26),
            v,
            new PenaltyHessian(Vectors.filled(30, 1e-30), List.of()),
            v.transposeTimes(y),
            0);
    assertTrue(Arrays.stream(w).allMatch(Double::isFinite));
    assertArrayEquals(y, v.times(w), 1e-4);
  }

  /** Large enough that one row for each group costs less than a factor of the whole. */
  @ParameterizedTest
  @ValueSource(ints = {2, 5})
  void followsGroupsThatTurnAndComeAndGo(int size) {
    ThinMatrix all = matrix(900, 800, 1);
    NewtonSystem system = new NewtonSystem(1 << 28);
    double[] directions = random.doubles(800, -1, 1).toArray();
    for (int step = 0; step < 8; step++) {
      Vectors.add(0.05, random.doubles(800, -1, 1).toArray(), directions);
      int first = 10 * step;
      ThinMatrix v = all.select(IntStream.range(first, first + 700).toArray());
      List<PenaltyHessian.Block> groups = new ArrayList<>();
      for (int start = 0; start < 650; start += size) {
        double[] x = Arrays.copyOfRange(directions, first + start, first + start + size);
        groups.add(
            new PenaltyHessian.Block(
                start, Vectors.scaled(1 / Vectors.norm(x), x), random.nextDouble(100, 1e4)));
      }
      PenaltyHessian hessian = new PenaltyHessian(Vectors.filled(700, 1e-6), groups);
      double[] rhs = random.doubles(700, -1, 1).toArray();
      double[] w = solve(system, v, hessian, rhs, 1e-4);
      double[] product = Vectors.plus(hessian.times(w), 1, v.transposeTimes(v.times(w)));
      assertEquals(0, Vectors.norm(Vectors.plus(product, -1, rhs)), 1.5e-4 * Vectors.norm(rhs));
    }
  }

  private static FaceHessian on(ThinMatrix v, PenaltyHessian hessian) {
    return new FaceHessian(v, Vectors.filled(v.size(), 1), Curvature.FLAT, hessian);
  }

  private static double[] solve(
      NewtonSystem system, ThinMatrix v, PenaltyHessian hessian, double[] rhs, double share) {
    return system.solve(
        on(v, hessian), rhs, null, new Tolerance(Vectors::norm, share * Vectors.norm(rhs), 0));
  }

  /** With the constant vector projected out. */
  private ThinMatrix matrix(int rows, int columns, double density) {
    Subspace removed = new Subspace(List.of(Vectors.filled(rows, 1)));
    DesignVector[] vectors = new DesignVector[columns];
    for (int j = 0; j < columns; j++) {
      double share = j % 10 == 0 ? 1 : density;
      int[] stored = IntStream.range(0, rows).filter(i -> random.nextDouble() < share).toArray();
      vectors[j] =
          DesignVector.of(j, rows, stored, random.doubles(stored.length, -1, 2).toArray(), removed);
    }
    return new ThinMatrix(rows, vectors, removed);
  }
}
