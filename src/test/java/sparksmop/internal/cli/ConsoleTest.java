package sparksmop.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

/** When the console breaks a silence, by a clock that the test moves. */
class ConsoleTest {
  private final StringWriter out = new StringWriter();
  private final StringWriter err = new StringWriter();
  private Duration now = Duration.ofDays(-1);
  private final Console console =
      new Console(new PrintWriter(out), new PrintWriter(err), () -> now.toNanos());

  @Test
  void shortPassesGetNoExtraLine() {
    work(9);
    console.status("pass 1");
    work(9);
    console.result("done");
    work(9);
    assertEquals(List.of("pass 1"), lines());
  }

  @Test
  void aLongPassIsShownEveryTenSecondsFromItsStart() {
    work(5);
    console.status("pass 1");
    work(25);
    assertEquals(
        List.of("pass 1", "still working after 10 s: scan", "still working after 20 s: scan"),
        lines());
    assertEquals("", out.toString());
  }

  @Test
  void aVeryLongPassIsShownOnceAMinuteAndTheNextOneSoonerAgain() {
    work(600);
    int before = lines().size();
    work(3600);
    assertEquals(before + 60, lines().size());
    console.status("pass 1");
    work(10);
    assertEquals("still working after 10 s: scan", lines().get(before + 61));
  }

  private void work(int seconds) {
    for (int second = 0; second < seconds; second++) {
      now = now.plusSeconds(1);
      console.stillWorking("scan");
    }
  }

  private List<String> lines() {
    return err.toString().lines().toList();
  }
}
