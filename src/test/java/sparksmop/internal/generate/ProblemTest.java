package sparksmop.internal.generate;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import sparksmop.InvalidInputException;
import sparksmop.internal.matrix.rows.RowBlock;

class ProblemTest {
  static List<Problem> problems() {
    return List.of(
        Problem.dense(2000, 300, 0.7, 5, 0.5, 1), Problem.text(2000, 5000, 600_000, 20, 0.5, 1));
  }

  @ParameterizedTest
  @MethodSource("problems")
  void aRowIsTheSameInAnyRange(Problem problem) {
    RowBlock all = problem.rows(0, 50);
    RowBlock some = problem.rows(37, 41);
    for (int row = 0; row < some.rows(); row++) {
      assertEquals(all.labels()[37 + row], some.labels()[row]);
      assertArrayEquals(dense(all, 37 + row), dense(some, row));
    }
  }

  @ParameterizedTest
  @MethodSource("problems")
  void labelsAreTheTruthPlusNoiseOfTheStatedSize(Problem problem) {
    RowBlock all = problem.rows(0, problem.rows());
    double squares = 0;
    for (int row = 0; row < all.rows(); row++) {
      squares += Math.pow(all.labels()[row] - problem.truth().predict(dense(all, row)), 2);
    }
    assertEquals(0.5, Math.sqrt(squares / all.rows()), 0.03);
  }

  @ParameterizedTest
  @MethodSource("problems")
  void theTextHoldsExactlyTheRows(Problem problem) throws IOException {
    assertTrue(problem.blocks() > 1);
    ByteArrayOutputStream text = new ByteArrayOutputStream();
    RowBlock all = problem.rows(0, problem.rows());
    assertEquals(all.values().length, LibsvmWriter.write(problem, text));
    List<String> lines = text.toString(US_ASCII).lines().toList();
    assertEquals(problem.rows(), lines.size());
    for (int row = 0; row < all.rows(); row += 7) {
      String[] words = lines.get(row).replace(':', ' ').split(" ", -1);
      double[] read = new double[problem.columns()];
      for (int word = 1; word < words.length; word += 2) {
        read[Integer.parseInt(words[word]) - 1] = Double.parseDouble(words[word + 1]);
      }
      assertEquals(all.labels()[row], Double.parseDouble(words[0]));
      assertArrayEquals(dense(all, row), read, 0);
    }
  }

  @Test
  void theSeedMatters() {
    assertNotEquals(
        Problem.dense(1, 3, 0, 1, 0, 1).block(0).values()[0],
        Problem.dense(1, 3, 0, 1, 0, 2).block(0).values()[0]);
  }

  @Test
  void denseCorrelationFallsGeometrically() {
    double[] values = Problem.dense(1, 100_000, 0.7, 0, 0, 3).block(0).values();
    for (int lag = 0; lag < 3; lag++) {
      double sum = 0;
      for (int column = lag; column < values.length; column++) {
        sum += values[column] * values[column - lag];
      }
      assertEquals(Math.pow(0.7, lag), sum / values.length, 0.03);
    }
  }

  @ParameterizedTest
  @CsvSource({"50, 4272227, 300000", "1000, 400, 200000", "3, 2147483647, 200000"})
  void textHasTheShapeAskedFor(int rows, int columns, int entries) {
    int[] found = Problem.text(rows, columns, entries, 3, 1, 5).rows(0, rows).columns();
    assertEquals(entries, found.length, 0.01 * entries);
    assertEquals(columns - 1, Arrays.stream(found).max().orElseThrow());
  }

  @Test
  void everyDecadeOfWordsOccursEquallyOften() {
    RowBlock all = Problem.text(500, 100_000, 200_000, 0, 0, 5).rows(0, 500);
    double[] words = new double[6];
    for (int entry = 0; entry < all.values().length; entry++) {
      words[(int) Math.log10(all.columns()[entry] + 1)] += Math.expm1(all.values()[entry]);
    }
    IntStream.range(1, 5).forEach(decade -> assertEquals(1, words[decade] / words[0], 0.03));
  }

  @Test
  void impossibleShapesAreRefused() {
    assertThrows(InvalidInputException.class, () -> Problem.dense(5, 3, 0, 4, 1, 0));
    assertThrows(InvalidInputException.class, () -> Problem.dense(5, 3, 1, 1, 1, 0));
    assertThrows(InvalidInputException.class, () -> Problem.text(10, 10, 51, 1, 1, 0));
  }

  private static double[] dense(RowBlock block, int row) {
    double[] dense = new double[block.width()];
    for (int entry = block.starts()[row]; entry < block.starts()[row + 1]; entry++) {
      dense[block.columns()[entry]] = block.values()[entry];
    }
    return dense;
  }
}
