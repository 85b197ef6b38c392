package sparksmop.internal.linalg;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ParallelTest {
  @Test
  void aFailedJobIsReportedOnlyAfterTheOthersHaveEnded() {
    AtomicInteger ended = new AtomicInteger();
    assertThrows(
        ArithmeticException.class,
        () ->
            Parallel.sideBySide(
                IntStream.range(0, 8).boxed().toList(),
                job -> {
                  if (job == 4) {
                    throw new ArithmeticException();
                  }
                  LockSupport.parkNanos(20_000_000);
                  ended.incrementAndGet();
                }));
    assertEquals(7, ended.get());
  }
}
