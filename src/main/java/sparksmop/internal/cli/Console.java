package sparksmop.internal.cli;

import java.io.PrintWriter;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import sparksmop.Pass;
import sparksmop.PathProgress;

/** Results go to standard output; progress, notes and errors to standard error. */
record Console(PrintWriter out, PrintWriter err) {

  /** A line of the result, from a format string. */
  @SuppressWarnings("AnnotateFormatMethod") // The annotation would be a runtime dependency.
  void result(String format, Object... values) {
    out.println(printable(String.format(Locale.ROOT, format, values)));
    out.flush();
  }

  /** Sentences of the result, broken at blanks to fit a terminal. */
  void paragraph(String text) {
    result("%s", text.replaceAll("(.{1,96})(?: +|$)", "$1\n  ").strip());
  }

  void status(String line) {
    err.println(printable(line));
    err.flush();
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
