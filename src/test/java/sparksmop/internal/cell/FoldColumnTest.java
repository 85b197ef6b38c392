package sparksmop.internal.cell;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FoldColumnTest {
  private static final FoldColumn TIMES = new FoldColumn("when", true);

  @ParameterizedTest
  @ValueSource(
      strings = {
        "-1e9;-2.5;-1;0;1e-300;3;1700000000000",
        "1969-12-31;2024-2;2024/2/9;2024-02-10;2024-02-10 9:05;2024-02-10T09:05:01;2024-02-10 09:05:01.25",
        "2024-02-10T12:00:00+05:30;2024-02-10T07:00:00Z;2024-02-10 03:00:00-05"
      })
  void timesKeepTheirOrder(String ascending) {
    long[] groups = Stream.of(ascending.split(";", -1)).mapToLong(TIMES::group).toArray();
    assertArrayEquals(LongStream.of(groups).sorted().distinct().toArray(), groups);
  }

  @ParameterizedTest
  @ValueSource(strings = {"03/04/2024", "2024-02-30", "Monday", "Infinity", "12:30"})
  void anAmbiguousOrImpossibleTimeIsRefused(String cell) {
    assertTrue(assertThrows(BadValue.class, () -> TIMES.group(cell)).getMessage().contains(cell));
  }
}
