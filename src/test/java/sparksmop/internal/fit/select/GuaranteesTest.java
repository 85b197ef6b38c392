package sparksmop.internal.fit.select;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import sparksmop.Loss;
import sparksmop.Settings;
import sparksmop.Smop;
import sparksmop.Status;
import sparksmop.selection.ColumnSelection;
import sparksmop.selection.ColumnSelection.Entry;
import sparksmop.selection.SelectionSettings;

/** On generated problems with known truth. It prints the figures of docs/selection.md. */
@Tag("slow")
class GuaranteesTest {
  private static final double LEVEL = 0.05;

  @ParameterizedTest
  @CsvSource({
    "SQUARED, 200, 100, 0.5",
    "SQUARED, 200, 100, 0.8",
    "SQUARED, 200, 100, 0.9",
    "LOGISTIC, 20, 400, 0.5",
    "POISSON, 20, 200, 0.5",
    "COX, 20, 200, 0.5",
    "MULTINOMIAL, 20, 400, 0.5"
  })
  void falseColumnsStayWithinTheirBounds(Loss loss, int problems, int rows, double correlation) {
    Settings model =
        Settings.defaults().withLoss(loss).withIntercept(loss != Loss.COX).withStandardize(true);
    List<ColumnSelection> all =
        IntStream.range(0, problems)
            .mapToObj(seed -> Planted.of(seed, rows, 500, correlation, 1).data(loss))
            .map(data -> Smop.select(data, SelectionSettings.defaults().withPValues(true), model))
            .toList();
    all.forEach(selection -> assertEquals(Status.OPTIMAL, selection.status()));
    Predicate<Entry> real = column -> Planted.isTrue(column.index());
    Predicate<Entry> significant = column -> column.pValue() <= LEVEL;
    double falseColumns = meanCount(all, real.negate().and(Entry::stable));
    double familyWise =
        all.stream()
                .filter(one -> one.columns().stream().anyMatch(real.negate().and(significant)))
                .count()
            / (double) problems;
    double stablePower = meanCount(all, real.and(Entry::stable)) / Planted.TRUE_COLUMNS;
    double testPower = meanCount(all, real.and(significant)) / Planted.TRUE_COLUMNS;
    System.out.printf(
        "| %s | %s | %s | %s | %.2f | %.2f | %.3f | %.2f |%n",
        loss, problems, rows, correlation, falseColumns, stablePower, familyWise, testPower);

    // At 0.9, a real column's neighbours are chosen too often for the bound's assumption.
    assertTrue(falseColumns <= (correlation < 0.9 ? 1 : 1.5));
    assertTrue(familyWise <= LEVEL);
    // Choosing nothing would meet both bounds.
    assertTrue(stablePower > 0.5 && testPower > 0);
  }

  private static double meanCount(List<ColumnSelection> all, Predicate<Entry> counted) {
    return all.stream().flatMap(one -> one.columns().stream()).filter(counted).count()
        / (double) all.size();
  }
}
