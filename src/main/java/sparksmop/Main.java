package sparksmop;

import sparksmop.internal.cli.Cli;
import sparksmop.internal.cli.session.ConnectSessions;

/** The main class for spark-submit and for a Databricks JAR task. */
public final class Main {
  private Main() {}

  /**
   * Runs fit, solve, path, select, predict, verify or generate, and returns on success. Otherwise
   * it exits with the documented code; or, in a JVM that already runs Spark, throws and names that
   * code.
   */
  public static void main(String[] args) {
    if (ConnectSessions.isClientAlone()) {
      throw new InvalidInputException(ConnectSessions.REFUSAL);
    }
    Cli.launch(args);
  }
}
