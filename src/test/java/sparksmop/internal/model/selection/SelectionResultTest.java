package sparksmop.internal.model.selection;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import org.junit.jupiter.api.Test;
import sparksmop.Status;
import sparksmop.selection.ColumnSelection.Entry;

class SelectionResultTest {
  @Test
  void aPValueIsTwiceTheMedianOfTheCorrectedOnes() {
    List<HalfChoice> halves =
        List.of(
            half(new long[] {4, 9}, 0.001, 0),
            half(new long[] {4}, 0.2),
            half(new long[] {4}, 0.003),
            half(new long[] {}));
    assertEquals(
        List.of(new Entry(4, 0.75, true, 0.006), new Entry(9, 0.25, false, 1)),
        SelectionResult.tally(halves, new StabilityBound(8, 2, 1), true));
  }

  private static HalfChoice half(long[] columns, double... pValues) {
    return new HalfChoice(0, Status.OPTIMAL, 1, 0, columns, columns, pValues);
  }
}
