package sparksmop.internal.solver.problem;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import sparksmop.internal.linalg.Vectors;
import sparksmop.internal.linalg.coded.TwoBitVector;
import sparksmop.internal.matrix.Column;
import sparksmop.testing.Dosages;

class CompensatedTest {
  /** The labels are the plain sum, so the residual is that sum's rounding error alone. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aResidualOfCodedColumnsKeepsTheDigitsThatCancel(boolean withDosages) {
    Random random = new Random(1);
    int rows = 70;
    double[] coefficients = random.doubles(600, -1, 1).map(u -> u * Math.exp(10 * u)).toArray();
    List<Column> columns = new ArrayList<>();
    double[] labels = new double[rows];
    for (int j = 0; j < coefficients.length; j++) {
      double[] entries =
          random.ints(rows, 0, 3 + j % 2).mapToDouble(code -> code == 3 ? 0.7 : code).toArray();
      boolean dosages = withDosages && j % 3 > 0;
      for (int i = 0; dosages && i < rows; i++) {
        entries[i] = entries[i] == 1 ? random.nextInt(32768) / 16384.0 : entries[i];
      }
      columns.add(new Column(j, dosages ? Dosages.of(entries) : TwoBitVector.of(entries)));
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
      assertEquals(exact.doubleValue(), residual[i], withDosages ? 1e-18 : 1e-20);
    }
  }
}
