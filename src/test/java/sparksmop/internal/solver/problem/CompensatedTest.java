package sparksmop.internal.solver.problem;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.linalg.coded.TwoBitVector;
import sparksmop.internal.matrix.Column;

class CompensatedTest {
  /** The labels are the plain sum, so the residual is that sum's rounding error alone. */
  @Test
  void aResidualOfTwoBitColumnsKeepsTheDigitsThatCancel() {
    Random random = new Random(1);
    int rows = 70;
    double[] coefficients = random.doubles(600, -1, 1).map(u -> u * Math.exp(10 * u)).toArray();
    List<Column> columns = new ArrayList<>();
    double[] labels = new double[rows];
    for (int j = 0; j < coefficients.length; j++) {
      double[] entries =
          random.ints(rows, 0, 3 + j % 2).mapToDouble(code -> code == 3 ? 0.7 : code).toArray();
      columns.add(new Column(j, TwoBitVector.of(entries)));
      Vectors.add(coefficients[j], entries, labels);
    }
    double[] residual =
        Compensated.residual(
            new LabelLayout(1, rows), labels, new double[0], columns, coefficients);
    for (int i = 0; i < rows; i++) {
      BigDecimal exact = new BigDecimal(labels[i]);
      for (int j = 0; j < coefficients.length; j++) {
        exact =
            exact.subtract(
                new BigDecimal(coefficients[j])
                    .multiply(new BigDecimal(columns.get(j).coded().get(i))));
      }
      assertEquals(exact.doubleValue(), residual[i], 1e-20);
    }
  }
}
