package sparksmop.internal.cli;

import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Objects;
import org.apache.hadoop.fs.FSError;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Help;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.UsageMessageSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.UnmatchedArgumentException;
import sparksmop.internal.cli.session.Session;
import sparksmop.internal.run.FitRun;

/** The command line: parses it, runs one job, and turns how that ended into an exit code. */
@Command(
    name = "submit.sh",
    scope = ScopeType.INHERIT,
    mixinStandardHelpOptions = true,
    versionProvider = Cli.Version.class,
    sortOptions = false,
    abbreviateSynopsis = true,
    usageHelpWidth = 100,
    description = "Certified sparse regression on Spark: min p(x) subject to ||Ax - b|| <= rho.",
    exitCodeListHeading = "%nExit codes:%n",
    exitCodeList = {
      "0:Done; for fit, solve, path and select, proved optimal",
      "1:Any other failure",
      "2:Bad input or usage; nothing was written",
      "3:Infeasible: no coefficients reach rho",
      "4:Not converged: a limit was reached, and the best iterate was written",
      "5:For verify: the data does not bear the result out"
    },
    subcommands = {
      DefaultFitJob.class,
      SolveJob.class,
      PathJob.class,
      SelectJob.class,
      PredictJob.class,
      VerifyJob.class,
      GenerateJob.class
    })
public final class Cli {
  /** A subcommand, with its flags set. */
  interface Job {
    ExitStatus run(Session session, Console console) throws IOException;
  }

  static final class Version implements IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {"spark-smop " + FitRun.release()};
    }
  }

  /** What the user typed to start us: the installed command names itself in this variable. */
  static final String LAUNCHER =
      Objects.requireNonNullElse(System.getenv("SMOP_COMMAND"), "./submit.sh");

  private Cli() {}

  /** See {@link sparksmop.Main#main}. */
  public static void launch(String[] args) {
    if (!Session.sparkIsRunning()) {
      Session.quietenLogging();
    }
    ExitStatus outcome = execute(args, new Console(writer(System.out), writer(System.err)));
    if (outcome.code() == 0) {
      return;
    }
    // Our own Spark has stopped by now, unless a signal is still stopping it. Any other belongs to
    // a host that must live on.
    boolean isGuest =
        Session.sparkIsRunning() || System.getenv("DATABRICKS_RUNTIME_VERSION") != null;
    if (isGuest && !ExitStatus.isShuttingDown()) {
      throw new IllegalStateException(
          "spark-smop ended with exit code " + outcome.code() + ": " + outcome.message(),
          outcome.cause());
    }
    System.exit(outcome.code());
  }

  /** Runs a command and returns its exit code. */
  public static int run(PrintWriter out, PrintWriter err, String... args) {
    return execute(args, new Console(out, err)).code();
  }

  /** The parser, with all commands and flags. */
  static CommandLine commands() {
    CommandLine root = new CommandLine(new Cli());
    for (CommandLine command : root.getSubcommands().values()) {
      UsageMessageSpec usage = command.getCommandSpec().usageMessage();
      usage.footer(String.join("%n", usage.footer()).replace("./submit.sh", LAUNCHER));
      if (command.getCommand() instanceof FitJob job) {
        OptionFlags.declare(command.getCommandSpec(), job.scope());
        job.hiddenFlags().forEach(flag -> hide(command.getCommandSpec(), flag));
      }
    }
    root.getCommandSpec()
        .name(LAUNCHER)
        .usageMessage()
        .customSynopsis(LAUNCHER + " [SPARK-SUBMIT OPTIONS --] COMMAND [OPTIONS]");
    return root.setExpandAtFiles(false)
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setColorScheme(Help.defaultColorScheme(Help.Ansi.OFF));
  }

  /** The flag stays, so that its refusal can say where it belongs. */
  private static void hide(CommandSpec command, String flag) {
    OptionSpec option = command.findOption(flag);
    command.remove(option).addOption(option.toBuilder().hidden(true).build());
  }

  private static ExitStatus execute(String[] args, Console console) {
    ExitStatus outcome;
    // Spark's start is no pass, so even a slow one adds no line to a short run.
    try (Session session = new Session(console::endSilence, console::stillWorking)) {
      outcome = dispatch(args, session, console);
    } catch (ParameterException e) {
      outcome = new ExitStatus(ExitStatus.BAD_INPUT, usageError(e), null);
    } catch (UncheckedIOException e) {
      outcome = ExitStatus.of(Objects.requireNonNull(e.getCause()));
    } catch (Exception | OutOfMemoryError | FSError e) {
      outcome = ExitStatus.of(e);
    }
    if (outcome.code() == ExitStatus.FAILED || outcome.code() == ExitStatus.BAD_INPUT) {
      console.error(outcome.message(), outcome.cause());
    }
    return outcome;
  }

  private static ExitStatus dispatch(String[] args, Session session, Console console)
      throws IOException {
    CommandLine commandLine = commands().setOut(console.out());
    ParseResult parsed = commandLine.parseArgs(args);
    if (CommandLine.printHelpIfRequested(parsed)) {
      return ExitStatus.SUCCESS;
    }
    if (!parsed.hasSubcommand()) {
      throw new ParameterException(
          commandLine, "name a command: fit, solve, path, select, predict, verify or generate");
    }
    return ((Job) parsed.subcommand().commandSpec().userObject()).run(session, console);
  }

  private static String usageError(ParameterException e) {
    List<String> similar =
        e instanceof UnmatchedArgumentException unknown ? unknown.getSuggestions() : List.of();
    return "%s.%s See %s --help"
        .formatted(
            String.valueOf(e.getMessage()).replaceFirst("^Error: ", ""),
            similar.isEmpty() ? "" : " Did you mean " + String.join(" or ", similar) + "?",
            e.getCommandLine().getCommandSpec().qualifiedName());
  }

  private static PrintWriter writer(OutputStream stream) {
    return new PrintWriter(stream, true, Charset.defaultCharset());
  }
}
