package sparksmop.internal.model.selection;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;

class MultiSplitTest {
  private static final double PRICE = 1 - Math.log(0.05);

  @Test
  void theBestQuantileFromATwentiethUpCounts() {
    assertEquals(
        PRICE * 0.003 * 40 / 3,
        MultiSplit.pValue(DoubleStream.of(0.5, 0.003, 1e-9, 0.0025), 40),
        1e-12);
  }

  @Test
  void aColumnThatFewerSplitsChoseIsNotSignificant() {
    assertEquals(1, MultiSplit.pValue(DoubleStream.of(0, 0, 0, 0), 100));
    assertEquals(0, MultiSplit.pValue(DoubleStream.of(0, 0, 0, 0, 0), 100));
  }
}
