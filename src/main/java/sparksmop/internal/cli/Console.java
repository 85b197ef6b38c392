package sparksmop.internal.cli;

import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import java.io.PrintWriter;
import java.util.Locale;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import sparksmop.Pass;
import sparksmop.PathProgress;

/** Results go to standard output; progress, notes and errors to standard error. */
final class Console {
  /** The seconds without a line after which the user is told how far the work is. */
  private static final long SHORTEST_WAIT = 10;

  /** As a silence goes on, the wait grows to this, so that an hour's pass does not fill a log. */
  private static final long LONGEST_WAIT = 60;

  private final PrintWriter out;
  private final PrintWriter err;
  private final LongSupplier nanos;

  /** When the work itself last printed a line, and when {@link #stillWorking} may print next. */
  private long silentSince;

  private long due;

  Console(PrintWriter out, PrintWriter err) {
    this(out, err, System::nanoTime);
  }

  Console(PrintWriter out, PrintWriter err, LongSupplier nanos) {
    this.out = out;
    this.err = err;
    this.nanos = nanos;
    endSilence();
  }

  PrintWriter out() {
    return out;
  }

  /** A line of the result, from a format string. */
  @SuppressWarnings("AnnotateFormatMethod") // The annotation would be a runtime dependency.
  synchronized void result(String format, Object... values) {
    endSilence();
    out.println(printable(String.format(Locale.ROOT, format, values)));
    out.flush();
  }

  /** Sentences of the result, broken at blanks to fit a terminal. */
  void paragraph(String text) {
    result("%s", text.replaceAll("(.{1,96})(?: +|$)", "$1\n  ").strip());
  }

  synchronized void status(String line) {
    endSilence();
    err.println(printable(line));
    err.flush();
  }

  /** Shows what is going on, but only if nothing has been printed for a while. */
  synchronized void stillWorking(String activity) {
    long now = nanos.getAsLong();
    if (now - due >= 0) {
      long seconds = NANOSECONDS.toSeconds(now - silentSince);
      due = now + SECONDS.toNanos(Math.max(SHORTEST_WAIT, Math.min(LONGEST_WAIT, seconds / 4)));
      err.println(printable("still working after " + seconds + " s: " + activity));
      err.flush();
    }
  }

  /** Counts the silence from now on. */
  synchronized void endSilence() {
    silentSince = nanos.getAsLong();
    due = silentSince + SECONDS.toNanos(SHORTEST_WAIT);
  }

  void note(String note) {
    status("note: " + note);
  }

  void error(String message, @Nullable Throwable unexpected) {
    status("error: " + message);
    if (unexpected != null) {
      unexpected.printStackTrace(err);
      err.flush();
    }
  }

  void progress(Pass pass) {
    status(
        String.format(
            Locale.ROOT,
            "pass %3d  lambda %.3e  residual %.6e / rho %.6e  gap %8.1e  working set %5d  %.2f s",
            pass.number(),
            pass.lambda(),
            pass.residualNorm(),
            pass.rho(),
            pass.relativeGap(),
            pass.workingSet(),
            pass.seconds()));
  }

  void progress(PathProgress done) {
    status(
        String.format(
            Locale.ROOT,
            "pass %3d  points %3d%s  rho ratio %.4f  non-zeros %5d%s  %.2f s",
            done.passes(),
            done.points(),
            done.folds() < 2 ? "" : " in all " + done.folds() + " folds",
            done.rhoRatio(),
            done.nonZeros(),
            Double.isNaN(done.validationError())
                ? ""
                : String.format(Locale.ROOT, "  validation error %.5g", done.validationError()),
            done.seconds()));
  }

  /** Names come from users' files, and must not steer the terminal. */
  private static String printable(String line) {
    return line.replaceAll("[\\p{Cc}&&[^\\n]]", "?");
  }
}
