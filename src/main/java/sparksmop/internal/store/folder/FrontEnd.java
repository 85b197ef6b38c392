package sparksmop.internal.store.folder;

import java.util.Locale;

/** A way to call the solver. A folder says which wrote it, and messages use its words. */
public enum FrontEnd {
  COMMAND_LINE("--output", "--overwrite", "--restart"),
  JAVA("folder", "Output.overwriting()", "Output.restarting()"),
  SPARK_ML("resultFolder", "setOverwrite(true)", "setRestart(true)"),
  SCIKIT_LEARN("result_folder", "overwrite=True", "restart=True");

  /** The field of a summary. The folders of earlier releases lack it. */
  public static final String FIELD = "frontEnd";

  public final String output;
  final String overwrite;
  public final String restart;

  FrontEnd(String output, String overwrite, String restart) {
    this.output = output;
    this.overwrite = overwrite;
    this.restart = restart;
  }

  /** As a summary spells it. */
  public String word() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  public static boolean isCommandLine(Json summary) {
    return summary.node().path(FIELD).asText(COMMAND_LINE.word()).equals(COMMAND_LINE.word());
  }
}
